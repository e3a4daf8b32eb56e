// What a tableau adds to a system: variables, constraints on them, and the conditions that must recur.
import { all, and, implies, not, or } from '../../logic/build.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { TRUE, apply, constant, type Sym, type Term } from '../../logic/term.js';
import { mentions } from '../../logic/walk.js';
import { UniqueNames } from '../../support/unique-names.js';
import {
  currentSymbols,
  symbolsOf,
  unchangedBut,
  type StateVariable,
  type TransitionSystem,
} from '../system.js';

/** Variables that are added to a system, and take a step with each of its rules. */
export interface Extension {
  readonly state: readonly StateVariable[];
  readonly init: Term;
  /** Holds on every step. It may mention any next-state symbol. */
  readonly step: Term;
}

export function extended(system: TransitionSystem, { state, init, step }: Extension): TransitionSystem {
  const readsNext = mentions(step, (symbol) => currentSymbols(system.state).has(symbol));
  const rules = system.rules.map(({ owned, formula, ...rule }) => {
    if (!owned) return { ...rule, formula: step === TRUE ? formula : and(formula, step) };
    return {
      ...rule,
      formula: and(formula, readsNext ? symbolSubstitution(unchangedBut(system.state, owned))(step) : step),
      owned: new Set([...owned, ...state.map(({ current }) => current)]),
    };
  });
  return { ...system, state: [...system.state, ...state], init: and(system.init, init), rules };
}

/** A run falsifies the property just if the monitor can follow it, with `bad` true infinitely often. */
export interface Monitor extends Extension {
  readonly rigid: readonly Sym[];
  readonly bad: Term;
  /** For a product with other properties, where it says that the monitor is switched on. */
  readonly active: StateVariable;
}

/** A state variable of the monitor, as terms. */
export interface MonitorVariable {
  readonly now: Term;
  readonly next: Term;
}

export class MonitorBuilder {
  readonly init: Term[] = [];
  readonly steps: Term[] = [];
  /** Each must hold on infinitely many steps. */
  readonly recurring: Term[] = [];
  /** Each must come to hold, and then stays true by itself. */
  readonly lasting: Term[] = [];
  private readonly state: StateVariable[] = [];
  private readonly rigid: Sym[] = [];
  private readonly names: UniqueNames;
  private readonly nextSymbols: Set<Sym>;

  constructor(
    system: TransitionSystem,
    private readonly prefix: string,
  ) {
    this.nextSymbols = new Set(system.state.map(({ next }) => next));
    this.names = new UniqueNames([...symbolsOf(system), ...this.nextSymbols].map(({ name }) => name));
  }

  variable(role: string, sort: Sort = BOOL): MonitorVariable {
    const pair = this.pair(role, sort);
    this.state.push(pair);
    this.nextSymbols.add(pair.next);
    return { now: apply(pair.current), next: apply(pair.next) };
  }

  flag(role: string, atFirst: boolean): MonitorVariable {
    const flag = this.variable(role);
    this.init.push(atFirst ? flag.now : not(flag.now));
    return flag;
  }

  constant(role: string, sort: Sort): Term {
    const symbol = this.symbol(role, sort);
    this.rigid.push(symbol);
    return apply(symbol);
  }

  readsNext(term: Term): boolean {
    return mentions(term, (symbol) => this.nextSymbols.has(symbol));
  }

  finish(): Monitor {
    const bad = all([...this.lasting, this.mergedCondition()]);
    const { state, rigid, init, steps } = this;
    return { state, rigid, init: all(init), step: all(steps), bad, active: this.pair('active', BOOL) };
  }

  /**
   * A flag remembers each condition, and all are cleared once all are met. A flag may also forget, which
   * adds no fair run, and lets the flags come back after one round of any loop.
   */
  private mergedCondition(): Term {
    const conditions = [...new Set(this.recurring)];
    if (conditions.length <= 1 && !conditions.some((one) => this.readsNext(one))) return all(conditions);
    const parts = conditions.map((condition) => {
      const seen = this.flag('seen', false);
      // What speaks of a step is known only in the state after it.
      const isLate = this.readsNext(condition);
      return { condition, seen, isLate, met: isLate ? seen.now : or(seen.now, condition) };
    });
    const allMet = all(parts.map(({ met }) => met));
    for (const { condition, seen, isLate, met } of parts) {
      const kept = and(met, not(allMet));
      this.steps.push(implies(seen.next, isLate ? or(kept, condition) : kept));
    }
    return allMet;
  }

  private pair(role: string, sort: Sort): StateVariable {
    const current = this.symbol(role, sort);
    return { current, next: constant(this.names.take(`${current.name}.next`), sort) };
  }

  private symbol(role: string, sort: Sort): Sym {
    return constant(this.names.take(`${this.prefix}.${role}`), sort);
  }
}
