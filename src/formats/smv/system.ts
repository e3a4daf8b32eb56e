// The transition system of a flattened model: one rule for each process, and updates as functions where they can be.
import { all, and, eq, fold } from '../../logic/build.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import type { Property, Rule, TransitionSystem } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import { groupBy } from '../../support/groups.js';
import type { Location } from '../../support/source.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { SmvDeclarations } from './declarations.js';
import { isMember } from './membership.js';
import { AS_WRITTEN, representable, type SmvEncoding } from './narrowing.js';
import type { SmvProperty } from './specifications.js';
import type { FlatAssignment, FlatConstraint } from './statements.js';
import { stored, type SetChooser } from './storing.js';
import { BOOLEAN, withinType, type SmvType } from './types.js';
import { isSet, scalar, termsOf } from './values.js';
import type { SmvVariable } from './variables.js';

export interface FlatSmvModel {
  readonly declarations: SmvDeclarations;
  /** Those that the user declared. */
  readonly variables: readonly SmvVariable[];
  readonly assignments: readonly FlatAssignment[];
  readonly constraints: readonly FlatConstraint[];
  readonly properties: readonly SmvProperty[];
}

/** The assignment gives its variable exactly one value. */
export function isFunctional({ value, fits }: FlatAssignment): boolean {
  return fits && !isSet(value);
}

export class SmvTranslation {
  readonly encoding: SmvEncoding;
  readonly system: TransitionSystem;
  /** A variable with `x := e` is no part of the state. Its encoded symbols are replaced by these terms. */
  private readonly definitions = new Map<Sym, Term>();
  private readonly inlined = symbolSubstitution((symbol) => this.definitions.get(symbol));
  /** The inputs that choose from sets, and the monitors of invariants over steps. */
  private readonly added: SmvVariable[] = [];
  private readonly names: UniqueNames;

  constructor(private readonly flat: FlatSmvModel) {
    const { declarations, variables, assignments, constraints, properties } = flat;
    const { narrowing, functions } = declarations;
    const terms = [
      ...variables.map(({ value }) => value.term),
      ...assignments.flatMap(({ value }) => termsOf(value)),
      ...constraints.flatMap(({ formulas }) => formulas),
      ...properties.map(({ formula }) => formula),
    ];
    this.encoding =
      functions.size === 0 && terms.every((term) => narrowing.takes(term)) ? narrowing : AS_WRITTEN;
    this.names = new UniqueNames(variables.map(({ current }) => current.name));
    for (const assignment of assignments)
      if (assignment.time === 'always' && isFunctional(assignment)) this.define(assignment);
    this.system = this.assembled();
  }

  /** A term of the model, over the system's symbols. */
  readonly term = (term: Term): Term => this.inlined(this.encoding.term(term));

  private define({ variable: { current, next, type }, value }: FlatAssignment): void {
    const { encoding } = this;
    const now = stored(value, type);
    this.definitions.set(encoding.symbol(current), this.inlined(encoding.fitted(now, current)));
    this.definitions.set(
      encoding.symbol(next),
      this.inlined(encoding.fitted(this.flat.declarations.variables.primed(now), next)),
    );
  }

  private assembled(): TransitionSystem {
    const { declarations, assignments } = this.flat;
    const { selector, source, functions } = declarations;
    const { encoding } = this;
    const variables = this.flat.variables.filter(
      ({ current }) => !this.definitions.has(encoding.symbol(current)),
    );
    const places = new Map<Term, Location>();
    const stated = (role: FlatConstraint['role'], time?: FlatAssignment['time']): Term[] => {
      const assigned = assignments.filter(
        (one) => one.time === time && !this.definitions.has(encoding.symbol(one.variable.current)),
      );
      const parts = [
        ...assigned.map((one) => [this.formulaOf(one), one.at] as const),
        ...this.flat.constraints
          .filter((one) => one.role === role)
          .map(({ formulas, at }) => [this.term(formulas[0]), at] as const),
      ];
      for (const [formula, at] of role === 'TRANS' ? [] : parts) places.set(formula, source.locate(at));
      return parts.map(([formula]) => formula);
    };
    const [init, always, steps] = [stated('INIT', 'init'), stated('INVAR', 'always'), stated('TRANS')];
    const properties = this.flat.properties.map(({ logic: _logic, text: _text, ...property }): Property => {
      if (property.kind !== 'invariant' || declarations.variables.readingOf(property.formula) === 0)
        return { ...property, formula: this.term(property.formula) };
      // It is about steps, so a monitor remembers whether the last one kept it.
      const { current, next } = this.add(`invarspec${property.index}.holds`, 'VAR', BOOLEAN);
      init.push(apply(current));
      steps.push(eq(apply(next), this.term(property.formula)));
      return { ...property, formula: apply(current) };
    });
    const rules = this.rules(variables, all(steps));
    const ranges = variables.map(({ current, type }) =>
      and(encoding.validity(current), encoding.term(withinType(apply(current), type))),
    );
    const withRole = (role: SmvVariable['role']): SmvVariable[] =>
      [...variables, ...this.added, ...(selector ? [selector] : [])].filter((one) => one.role === role);
    return {
      state: withRole('VAR').map(({ current, next }) => ({
        current: encoding.symbol(current),
        next: encoding.symbol(next),
      })),
      inputs: withRole('IVAR').map(({ current }) => encoding.symbol(current)),
      rigid: [
        ...withRole('FROZENVAR').map(({ current }) => encoding.symbol(current)),
        ...[...functions.values()].map(({ symbol }) => symbol),
      ],
      init: all(init),
      constraints: [...ranges, ...always].filter((constraint) => constraint !== TRUE),
      rules,
      properties,
      hints: {
        places,
        notes: properties.flatMap(({ index, negates }) =>
          negates ? [`Property ${index} is the negation of what the SMV file claims.`] : [],
        ),
      },
    };
  }

  private rules(variables: readonly SmvVariable[], everyStep: Term): Rule[] {
    const { hierarchy, selector, turns, source } = this.flat.declarations;
    const { encoding } = this;
    const updates = this.flat.assignments.filter(({ time }) => time === 'next');
    const byProcess = groupBy(updates, ({ process }) => process);
    const assigned = new Set(updates.map(({ variable }) => variable));
    const free = [...variables, ...this.added].filter((one) => one.role === 'VAR' && !assigned.has(one));
    const currentOf = new Map(
      [...assigned].map(({ current, next }) => [encoding.symbol(next), encoding.symbol(current)]),
    );
    return hierarchy.processes.map((process): Rule => {
      const own = byProcess.get(process) ?? [];
      const formula = all([...own.map((update) => this.formulaOf(update)), everyStep]);
      const rule = { name: process.name || 'main', formula, location: source.locate(process.at) };
      if (!selector) return rule;
      const owned = new Set(
        [...own.map(({ variable }) => variable), ...free].map(({ current }) => encoding.symbol(current)),
      );
      const [chosen, turn] = [encoding.symbol(selector.current), encoding.term(turns.get(process)!)];
      const framed = symbolSubstitution((symbol) => {
        const current = currentOf.get(symbol);
        return symbol === chosen ? turn : current && !owned.has(current) ? current : undefined;
      }, fold);
      return { ...rule, formula: and(eq(apply(chosen), turn), framed(formula)), owned, component: rule.name };
    });
  }

  private formulaOf(assignment: FlatAssignment): Term {
    const { time, variable, value, fits } = assignment;
    const { encoding } = this;
    const symbol = time === 'next' ? variable.next : variable.current;
    // The engines on bits generalise far better over a function of inputs than over a relation.
    const isChosenByInputs = fits && time === 'next' && encoding !== AS_WRITTEN;
    if (!isFunctional(assignment) && !isChosenByInputs)
      return this.term(isMember(scalar(variable.type, apply(symbol)), value));
    const term = stored(value, variable.type, this.chooserFor(variable));
    return eq(apply(encoding.symbol(symbol)), this.inlined(encoding.fitted(term, symbol)));
  }

  private chooserFor({ current, type }: SmvVariable): SetChooser {
    const inputs = new Map<number | '', SmvVariable>();
    const input = (suffix: number | '', own: SmvType): SmvVariable =>
      cached(inputs, suffix, () => this.add(`${current.name}.choice${suffix}`, 'IVAR', own));
    // No constraint keeps the wish within the variable's range, so it has all values that its bits can spell.
    const wide =
      type.kind === 'integer' && type.bounds ? { kind: type.kind, bounds: representable(type.bounds) } : type;
    return { bit: (position) => input(position, BOOLEAN).value.term, wish: () => input('', wide).value };
  }

  private add(name: string, role: SmvVariable['role'], type: SmvType): SmvVariable {
    const variable = this.flat.declarations.variables.declare(this.names.take(name), role, type, 0);
    this.added.push(variable);
    return variable;
  }
}
