// The builder's rules and components.
import { all, eq, exists, forall, ite } from '../../logic/build.js';
import { substitute, variablesAvoiding } from '../../logic/substitute.js';
import { apply, type Sym, type Term, type Variable } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import type { Property, Rule, StateVariable, TransitionSystem } from '../../model/system.js';
import { isLtlOperation } from '../../model/temporal/operators.js';
import { groupBy } from '../../support/groups.js';
import { InputError, sourceOfText } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { handleFor, type ModelHandle } from '../models.js';
import { binding, expression, type Binders, type BoundTo, type Operand } from './expressions.js';
import { Change, ROLES } from './symbols.js';
import { Bool, validName, type BoolType } from './types.js';

/** All changes read the state before the step. What they leave alone keeps its value. */
export interface GuardedChanges {
  readonly when?: Operand<BoolType>;
  readonly set?: readonly Change[];
}

/** From `rule`. */
export class ParameterisedRule {
  /** @internal */
  constructor(
    /** @internal */ readonly parameters: readonly Variable[],
    /** @internal */ readonly body: GuardedChanges,
  ) {}

  /** Keeps TypeScript from taking any object for such a rule. */
  declare private readonly brand: never;
}

export interface ComponentParts {
  readonly init?: Operand<BoolType>;
  /** Assumed of every state. */
  readonly constraints?: readonly Operand<BoolType>[];
  readonly rules?: Readonly<Record<string, GuardedChanges | ParameterisedRule>>;
  /** Invariants, or with the operators of `ltl` properties of infinite runs. They are numbered in order. */
  readonly properties?: Readonly<Record<string, Operand<BoolType>>>;
}

/** A rule that fires for some values of its parameters: `rule({ i: Job }, ({ i }) => ({ when, set }))`. */
export function rule<B extends Binders>(
  parameters: B,
  body: (parameters: BoundTo<B>) => GuardedChanges,
): ParameterisedRule {
  return new ParameterisedRule(...binding(parameters, body));
}

/** A model, to check alone or to `compose` with others. Throws `InputError` on what makes no sense. */
export function component(name: string, parts: ComponentParts): ModelHandle {
  requireKeys(`the component ${validName(name)}`, parts, ['init', 'constraints', 'rules', 'properties']);
  const { init = true, constraints = [], rules = {}, properties = {} } = parts;
  const formulas = {
    init: stateFormula('init', init),
    constraints: constraints.map((constraint) => stateFormula('a constraint', constraint)),
    rules: Object.entries(rules).map(([ruleName, given]) => ruleOf(validName(ruleName), given)),
    properties: Object.entries(properties).map(([propertyName, given], index): Property => {
      const formula = stateFormula(`the property ${validName(propertyName)}`, given, true);
      return { index, name: propertyName, kind: isTemporal(formula) ? 'ltl' : 'invariant', formula };
    }),
  };
  const used = [
    formulas.init,
    ...formulas.constraints,
    ...[...formulas.rules, ...formulas.properties].map(({ formula }) => formula),
  ];
  const system = { ...symbolsUsedIn(used), ...formulas };
  return handleFor(name, { model: modelOfSystem(system), format: 'vmt', source: sourceOfText(name, '') });
}

/** A misspelt key would drop a guard or a property in silence. */
function requireKeys(subject: string, given: object, keys: readonly string[]): void {
  if (typeof given !== 'object' || given === null)
    throw new InputError('usage', `${subject} must be an object`);
  const odd = Object.keys(given).find((key) => !keys.includes(key));
  if (odd !== undefined)
    throw new InputError(
      'usage',
      `${subject} has no part ${odd}${didYouMean(odd, keys) || `; its parts are ${keys.join(', ')}`}`,
    );
}

function isTemporal(formula: Term): boolean {
  return subterms(formula).some(isLtlOperation);
}

function closed(subject: string, formula: Term, mayBeTemporal: boolean = false): Term {
  const [free] = formula.freeVariables;
  if (free) throw new InputError('usage', `${subject} uses ${free.name} outside the callback that binds it`);
  if (!mayBeTemporal && isTemporal(formula))
    throw new InputError('usage', `${subject} has an operator of LTL`);
  return formula;
}

function variableWithNext(symbol: Sym): StateVariable | undefined {
  const role = ROLES.get(symbol);
  return typeof role === 'object' && role.next === symbol ? role : undefined;
}

function stateFormula(subject: string, given: Operand<BoolType>, mayBeTemporal?: boolean): Term {
  const formula = closed(subject, expression(Bool, given).term, mayBeTemporal);
  const next = [...symbolsIn(formula)].find(variableWithNext);
  if (next) throw new InputError('usage', `${subject} mentions ${next.name}, but speaks of one state`);
  return formula;
}

function ruleOf(name: string, given: GuardedChanges | ParameterisedRule): Rule {
  const { parameters, body } = given instanceof ParameterisedRule ? given : { parameters: [], body: given };
  requireKeys(`the rule ${name}`, body, ['when', 'set']);
  const { when = true, set = [] } = body;
  if (!Array.isArray(set) || !set.every((change) => change instanceof Change))
    throw new InputError('usage', `the rule ${name} must set a list of changes, such as [x.becomes(0)]`);
  const updates = [...groupBy(set, ({ variable }) => variable).values()].map((changes) =>
    updateOf(name, changes),
  );
  const formula = closed(
    `the rule ${name}`,
    exists(parameters, all([expression(Bool, when).term, ...updates])),
  );
  const written = [...symbolsIn(formula)].flatMap((symbol) => variableWithNext(symbol)?.current ?? []);
  return { name, formula, owned: new Set(written) };
}

/** The next value of every cell of one variable. Where two changes may hit one cell, the later one wins. */
function updateOf(rule: string, changes: readonly Change[]): Term {
  const { current, next } = changes[0].variable;
  if (current.parameters.length === 0 && changes.length > 1)
    throw new InputError('duplicate-name', `the rule ${rule} sets ${current.name} twice`);
  const wanted = current.parameters.map((sort) => ({ name: 'j', sort }));
  const used = changes.flatMap(({ args, value }) => [...args, value]);
  const indices = variablesAvoiding(wanted, used);
  const value = changes.reduce<Term>(
    (before, { args, value, isEverywhere }) =>
      isEverywhere
        ? substitute(value, new Map(args.map((arg, position) => [arg, indices[position]])))
        : ite(all(args.map((arg, position) => eq(indices[position], arg))), value, before),
    apply(current, indices),
  );
  return forall(indices, eq(apply(next, indices), value));
}

function symbolsUsedIn(formulas: readonly Term[]): Pick<TransitionSystem, 'state' | 'inputs' | 'rigid'> {
  const used = [...symbolsIn(formulas)].sort((a, b) => a.id - b.id);
  const state = [
    ...new Set(used.map((symbol) => ROLES.get(symbol)).filter((role) => typeof role === 'object')),
  ];
  const [inputs, rigid] = ['input', 'constant'].map((role) =>
    used.filter((symbol) => ROLES.get(symbol) === role),
  );
  const symbols = [...state.flatMap(({ current, next }) => [current, next]), ...inputs, ...rigid];
  for (const [name, { length }] of groupBy(symbols, (symbol) => symbol.name))
    if (length > 1) throw new InputError('duplicate-name', `two symbols are named ${name}`);
  return { state, inputs, rigid };
}
