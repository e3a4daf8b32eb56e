// `define-system`: each system is flattened as it is read, so an instance is one substitution.
import { all, symbolsAgree } from '../../logic/build.js';
import { LIMITS } from '../../support/limits.js';
import { BOOL, describeSort } from '../../logic/sort.js';
import type { Source } from '../../support/source.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, constant, withArguments, type Sym, type Term } from '../../logic/term.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import { expectList, expectSymbol, type List, type SExpression } from '../../smtlib/sexpr.js';
import type { TermReader } from '../../smtlib/terms.js';
import { Attributes } from './attributes.js';

export const VARIABLE_KEYS = [':input', ':output', ':local'] as const;
type VariableKey = (typeof VARIABLE_KEYS)[number];

export interface Behaviour {
  readonly init: Term;
  readonly trans: Term;
  readonly inv: Term;
}

export interface MoxiSystem extends Behaviour {
  readonly name: string;
  readonly declared: Readonly<Record<VariableKey, readonly StateVariable[]>>;
  /** The locals of its subsystems, named by their path. */
  readonly hidden: readonly StateVariable[];
}

/** What the names of these variables mean in a formula, the primed ones too if `primed`. */
export function bindingsOf(variables: ReadonlyMap<string, StateVariable>, primed: boolean): [string, Term][] {
  return [...variables].flatMap(([name, { current, next }]): [string, Term][] =>
    primed
      ? [
          [name, apply(current)],
          [`${name}'`, apply(next)],
        ]
      : [[name, apply(current)]],
  );
}

export function addVariable(
  source: Source,
  variables: Map<string, StateVariable>,
  name: string,
  variable: StateVariable,
  offset: number,
): void {
  if (variables.has(name)) throw source.error('duplicate-name', `${name} is already declared`, offset);
  if (name.endsWith("'")) throw source.error('syntax', `the name ${name} ends in a prime`, offset);
  variables.set(name, variable);
}

export class Systems {
  private readonly defined = new Map<string, MoxiSystem>();
  private expansion = 0;
  /** The variables of the system whose `:trans` is being read. */
  private moving: Pick<MoxiSystem, 'declared' | 'hidden'> | undefined;

  constructor(
    private readonly source: Source,
    private readonly terms: TermReader,
  ) {}

  named(expression: SExpression): MoxiSystem {
    const name = expectSymbol(this.source, expression, 'the name of a system');
    return this.source.lookUp(this.defined, 'system', name, expression.offset);
  }

  define(command: List): void {
    const { source, terms } = this;
    const name = expectSymbol(source, command.items[1] ?? command, 'the name of the system');
    if (this.defined.has(name))
      throw source.error('duplicate-name', `the system ${name} is already defined`, command.items[1].offset);
    const attributes = new Attributes(source, command, [
      ...VARIABLE_KEYS,
      ':init',
      ':trans',
      ':inv',
      ':subsys',
    ]);

    const variables = new Map<string, StateVariable>();
    const declare = (key: VariableKey): StateVariable[] => {
      const list = attributes.one(key);
      return (list ? terms.readVariables(list) : []).map((declaration) => {
        const variable = stateVariable(constant(declaration.name, declaration.sort));
        addVariable(source, variables, declaration.name, variable, list!.offset);
        return variable;
      });
    };
    const declared = {
      ':input': declare(':input'),
      ':output': declare(':output'),
      ':local': declare(':local'),
    };

    const hidden: StateVariable[] = [];
    const instances = attributes
      .all(':subsys')
      .map((subsystem) => this.instance(subsystem, variables, hidden));
    const part = (key: keyof Behaviour): Term => {
      const own = attributes
        .all(`:${key}`)
        .map((formula) =>
          terms.within(bindingsOf(variables, key === 'trans'), () => terms.read(formula, BOOL)),
        );
      return all([...own, ...instances.map((instance) => instance[key])]);
    };
    const init = part('init');
    this.moving = { declared, hidden };
    const trans = part('trans');
    this.moving = undefined;
    this.defined.set(name, { name, declared, hidden, init, trans, inv: part('inv') });
  }

  /** `(OnlyChange x ...)`: all other outputs and locals keep their values. */
  onlyChange(args: readonly Term[], offset: number): Term {
    const { source, moving } = this;
    if (!moving) throw source.error('syntax', 'OnlyChange may stand only in :trans', offset);
    if (moving.hidden.length > 0)
      throw source.error(
        'unsupported',
        'OnlyChange is not supported beside subsystems with locals, since it is unclear whether it holds those still',
        offset,
      );
    const variables = [...moving.declared[':output'], ...moving.declared[':local']];
    this.count(variables.length, offset);
    const byName = new Map<Term, StateVariable>();
    for (const variable of variables)
      byName.set(apply(variable.current), variable).set(apply(variable.next), variable);
    const changing = new Set(args.map((argument) => byName.get(argument)));
    if (changing.has(undefined))
      throw source.error('syntax', 'OnlyChange takes outputs and locals of the system', offset);
    const kept = variables.filter((variable) => !changing.has(variable));
    return all(kept.map(({ current, next }) => symbolsAgree(next, current)));
  }

  /** Reads `(name (system variable ...))`, and adds the instance's own variables to `hidden`. */
  private instance(
    expression: SExpression,
    variables: ReadonlyMap<string, StateVariable>,
    hidden: StateVariable[],
  ): Behaviour {
    const { source } = this;
    const [label, call] = expectList(source, expression, '(name (system variables))', 2);
    const [systemName, ...args] = call.kind === 'list' ? call.items : [call];
    const system = this.named(systemName ?? call);
    const formals = [...system.declared[':input'], ...system.declared[':output']];
    source.requireArguments(system.name, formals.length, args.length, call.offset);

    const renamed = new Map<Sym, Sym>();
    const connect = (inner: StateVariable, outer: StateVariable): void =>
      void renamed.set(inner.current, outer.current).set(inner.next, outer.next);
    formals.forEach((formal, i) => connect(formal, this.actual(args[i], formal, variables)));
    const prefix = expectSymbol(source, label);
    for (const local of [...system.declared[':local'], ...system.hidden]) {
      this.count(prefix.length + local.current.name.length, expression.offset);
      const copy = stateVariable(constant(`${prefix}.${local.current.name}`, local.current.sort));
      connect(local, copy);
      hidden.push(copy);
    }
    const rename = symbolSubstitution(
      (symbol) => renamed.get(symbol),
      (term, parts) => {
        this.count(1 + parts.length, expression.offset);
        return withArguments(term, parts);
      },
    );
    return { init: rename(system.init), trans: rename(system.trans), inv: rename(system.inv) };
  }

  private actual(
    argument: SExpression,
    formal: StateVariable,
    variables: ReadonlyMap<string, StateVariable>,
  ): StateVariable {
    const name = expectSymbol(this.source, argument, 'a variable');
    const variable = this.source.lookUp(variables, 'variable', name, argument.offset);
    if (variable.current.sort === formal.current.sort) return variable;
    throw this.source.error(
      'sort',
      `${name} stands for ${formal.current.name}, whose sort is ${describeSort(formal.current.sort)}`,
      argument.offset,
    );
  }

  private count(size: number, offset: number): void {
    this.expansion += size;
    if (this.expansion > 5 * LIMITS.expansion)
      throw this.source.error('limit', 'the systems expand to too large a model', offset);
  }
}
