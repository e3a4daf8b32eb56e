// All queries of a file as the properties of one transition system.
//
// What only some queries ask for (a system, its initial condition, an assumption, a `:current`) is put
// under a rigid Boolean switch, and a query's bad states are those where its switches are on.
// The last state of a MoXI trace needs a successor, so a bad state also says that some next values fit.
import { all, and, any, eq, fold, implies, not, or } from '../../logic/build.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { substituteSymbols, symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, constant, type Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { UniqueNames } from '../../support/unique-names.js';
import { disjuncts, mentions, symbolsIn } from '../../logic/walk.js';
import { recoverFunctions, type Functions } from '../../model/functional.js';
import {
  stateVariable,
  type Property,
  type StateVariable,
  type TransitionSystem,
} from '../../model/system.js';
import type { QueryCondition, MoxiQuery } from './queries.js';
import { VARIABLE_KEYS, type Behaviour, type MoxiSystem } from './systems.js';

export interface EncodedQueries {
  readonly system: TransitionSystem;
  /** The state variables that remember which conditions have been met. */
  readonly flags: readonly Sym[];
  /** The system's symbol for a variable of a `define-system`. */
  symbolOf(variable: StateVariable): Sym;
  /** The position of each switch, for the query at this index. */
  switchesFor(index: number): Map<Sym, boolean>;
}

interface Requirement extends Partial<Behaviour> {
  readonly name: string;
  /** The indices of the queries that ask for it. */
  readonly queries: Set<number>;
}

function variablesOf({ declared, hidden }: MoxiSystem): StateVariable[] {
  return [...VARIABLE_KEYS.flatMap((key) => declared[key]), ...hidden];
}

export function encodeQueries(
  queries: readonly MoxiQuery[],
  globals: readonly Sym[],
  axioms: readonly Term[],
): EncodedQueries {
  return new Encoder(queries, globals).encode(axioms);
}

class Encoder {
  private readonly names: UniqueNames;
  private readonly renamed = new Map<Sym, Sym>();
  private readonly variables: StateVariable[] = [];
  /** For each primed symbol of a `define-system`, the name of its variable. */
  private readonly primed = new Map<Sym, string>();
  private readonly ahead = new Map<Sym, Sym>();
  private readonly lookAhead = symbolSubstitution((symbol) =>
    this.primed.has(symbol) ? this.valueAhead(symbol) : undefined,
  );
  private readonly parts: Record<keyof Behaviour, Term[]> = { init: [], trans: [], inv: [] };
  private readonly switches = new Map<Sym, Requirement>();
  private readonly steps = new Map<MoxiSystem, Functions[]>();
  private readonly flags: Sym[] = [];
  private readonly memories = new Map<QueryCondition, Term>();

  constructor(
    private readonly queries: readonly MoxiQuery[],
    private readonly globals: readonly Sym[],
  ) {
    this.names = new UniqueNames(globals.map(({ name }) => name));
    const checked = new Set<MoxiSystem>();
    for (const { system, variables } of queries) {
      if (checked.has(system)) continue;
      checked.add(system);
      const nameOf = new Map([...variables].map(([name, variable]) => [variable, name]));
      for (const variable of variablesOf(system)) {
        const { current, next } = this.newVariable(
          nameOf.get(variable) ?? variable.current.name,
          variable.current.sort,
        );
        this.renamed.set(variable.current, current).set(variable.next, next);
        this.primed.set(variable.next, current.name);
      }
    }
  }

  encode(axioms: readonly Term[]): EncodedQueries {
    const { queries, parts, switches, renamed } = this;
    const guards = this.impose(this.requirements());
    const rename = symbolSubstitution((symbol) => renamed.get(symbol));
    const propertyNames = new UniqueNames();
    const properties = queries.map((query, index): Property => {
      const fairness = query.conditions.filter(({ kind }) => kind === 'fairness');
      const bad = all([
        ...guards[index],
        fairness.length > 0
          ? and(this.reachedEver(query), this.roundCompleted(fairness))
          : this.mayEnd(query),
      ]);
      const kind = fairness.length > 0 ? 'live' : 'invariant';
      return {
        index,
        name: propertyNames.take(query.name),
        kind,
        formula: rename(not(bad)),
        location: query.location,
      };
    });
    const trans = rename(all(parts.trans));
    // A variable that is never primed is free in every state, which is what an input is.
    const used = symbolsIn(trans);
    const system: TransitionSystem = {
      state: this.variables.filter(({ next }) => used.has(next)),
      inputs: this.variables.filter(({ next }) => !used.has(next)).map(({ current }) => current),
      rigid: [...this.globals, ...switches.keys()],
      init: rename(all(parts.init)),
      constraints: [...axioms, ...parts.inv.map(rename)].filter((constraint) => constraint !== TRUE),
      rules: [{ name: 'trans', formula: trans, location: queries.at(0)?.location }],
      properties,
    };
    return {
      system,
      flags: this.flags,
      symbolOf: ({ current }) => renamed.get(current)!,
      switchesFor: (index) =>
        new Map([...switches].map(([symbol, requirement]) => [symbol, requirement.queries.has(index)])),
    };
  }

  private newVariable(name: string, sort: Sort): StateVariable {
    const variable = stateVariable(constant(this.names.take(name), sort));
    this.variables.push(variable);
    return variable;
  }

  private isPrimed(formula: Term): boolean {
    return mentions(formula, (symbol) => this.primed.has(symbol));
  }

  private requirements(): Requirement[] {
    const found = new Map<object | string, Requirement>();
    this.queries.forEach(({ system, conditions }, index) => {
      const ask = (key: object | string, name: string, behaviour: () => Partial<Behaviour>): void => {
        if (!found.has(key)) found.set(key, { ...behaviour(), name, queries: new Set() });
        found.get(key)!.queries.add(index);
      };
      ask(system, `runs.${system.name}`, () => ({ trans: system.trans, inv: system.inv }));
      if (!conditions.some(({ kind }) => kind === 'current'))
        ask(system.name, `starts.${system.name}`, () => ({ init: system.init }));
      for (const condition of conditions) {
        const { kind, name, formula } = condition;
        if (kind === 'current') ask(condition, `starts.${name}`, () => ({ init: formula }));
        if (kind === 'assumption')
          ask(condition, `assumes.${name}`, () =>
            this.isPrimed(formula) ? { trans: formula } : { inv: formula },
          );
      }
    });
    return [...found.values()];
  }

  /** Gives each query's switches. */
  private impose(requirements: readonly Requirement[]): Term[][] {
    const guards = this.queries.map((): Term[] => []);
    for (const requirement of requirements) {
      let guard = TRUE;
      if (requirement.queries.size < this.queries.length) {
        const symbol = constant(this.names.take(requirement.name), BOOL);
        this.switches.set(symbol, requirement);
        guard = apply(symbol);
      }
      for (const index of requirement.queries) guards[index].push(guard);
      for (const key of ['init', 'trans', 'inv'] as const)
        this.parts[key].push(implies(guard, requirement[key] ?? TRUE));
    }
    return guards;
  }

  /** For infinite runs, where a primed condition may as well count one step late. */
  private reachedEver({ conditions }: MoxiQuery): Term {
    const goals = conditions.filter(({ kind }) => kind === 'reachable');
    return all(
      goals.map((goal) => or(this.memoryOf(goal), this.isPrimed(goal.formula) ? FALSE : goal.formula)),
    );
  }

  /** That the goals are met, at the latest by a step from this state. The state after that step is bound by nothing else. */
  private mayEnd({ system, conditions }: MoxiQuery): Term {
    const goals = conditions.filter(({ kind }) => kind === 'reachable');
    const remembers = goals.length > 1 || goals.some(({ formula }) => this.isPrimed(formula));
    const met = goals.map((goal) => or(remembers ? this.memoryOf(goal) : FALSE, goal.formula));
    const assumed = conditions.flatMap(({ kind, formula }) =>
      kind === 'assumption' && this.isPrimed(formula) ? [formula] : [],
    );
    const wanted = all([...met.filter((goal) => this.isPrimed(goal)), ...assumed]);
    const steps = this.stepsOf(system, symbolsIn(assumed)).map(({ values, guard }) =>
      and(guard, substituteSymbols(wanted, values, fold)),
    );
    const now = and(all(met.filter((goal) => !this.isPrimed(goal))), this.lookAhead(any(steps)));
    // A run that has met all its goals earlier has already gone one step past its last state.
    const hasEnded = all(goals.map((goal) => (remembers ? this.memoryOf(goal) : FALSE)));
    return or(now, goals.some(({ formula }) => this.isPrimed(formula)) ? hasEnded : FALSE);
  }

  /**
   * The system's alternatives, solved for as many next values as can be. For one that can always move on, the guards
   * mostly fold to true. Those in `kept` stay, since certificates name their inputs.
   */
  private stepsOf(system: MoxiSystem, kept: ReadonlySet<Sym>): Functions[] {
    const unknowns = new Set(variablesOf(system).flatMap(({ next }) => (kept.has(next) ? [] : [next])));
    const solve = (): Functions[] =>
      disjuncts(system.trans).map((alternative) => recoverFunctions(alternative, [unknowns], 0));
    return kept.size > 0 ? solve() : cached(this.steps, system, solve);
  }

  /** An input that stands for the value of a primed variable after the last state. */
  private valueAhead(next: Sym): Sym {
    return cached(
      this.ahead,
      next,
      () => this.newVariable(`ahead.${this.primed.get(next)}`, next.sort).current,
    );
  }

  private memoryOf(goal: QueryCondition): Term {
    return cached(this.memories, goal, () => {
      const flag = this.newVariable(`reached.${goal.name}`, BOOL);
      this.drive(flag, or(apply(flag.current), goal.formula));
      return apply(flag.current);
    });
  }

  /** Holds infinitely often exactly if each of the conditions does. */
  private roundCompleted(fairness: readonly QueryCondition[]): Term {
    if (fairness.length === 1 && !this.isPrimed(fairness[0].formula)) return fairness[0].formula;
    const flags = fairness.map(({ name }) => this.newVariable(`seen.${name}`, BOOL));
    const completed = all(flags.map(({ current }) => apply(current)));
    flags.forEach((flag, i) =>
      this.drive(flag, or(fairness[i].formula, and(apply(flag.current), not(completed)))),
    );
    return completed;
  }

  /** The flag starts as false. */
  private drive({ current, next }: StateVariable, value: Term): void {
    this.flags.push(current);
    this.parts.init.push(not(apply(current)));
    this.parts.trans.push(eq(apply(next), value));
  }
}
