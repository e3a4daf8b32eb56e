import { not } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import { smallestConjuncts } from '../../logic/smallest-conjuncts.js';
import { copyOf, type Sym, type Term } from '../../logic/term.js';
import { evaluator, type Universe } from '../../logic/values.js';
import { mentions, symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { currentSymbols, safetyOf, sortsOf, type Rule, type TransitionSystem } from '../../model/system.js';
import type { SolverModel } from '../../solvers/smt/index.js';
import { universeIn } from '../../analysis/structure.js';

export interface Fact {
  readonly formula: Term;
  /** The current-state symbols that it speaks of. */
  readonly variables: readonly Sym[];
}

/** The concrete system along given rules, with a new copy of a variable only where a rule writes it. */
export class AbstractPath {
  private readonly states: ReadonlyMap<Sym, Sym>[];
  private readonly currentOf: ReadonlyMap<Sym, Sym>;

  constructor(
    private readonly system: TransitionSystem,
    private readonly rules: readonly Rule[],
    private readonly universe: Universe,
  ) {
    this.currentOf = currentSymbols(system.state);
    this.states = [new Map([...this.currentOf.values(), ...system.inputs].map((symbol) => [symbol, symbol]))];
    rules.forEach((rule, step) => {
      const renewed = [...rule.owned!, ...system.inputs].map(
        (symbol) => [symbol, copyOf(symbol, `${symbol.name}@${step + 1}`)] as const,
      );
      this.states.push(new Map([...this.states[step], ...renewed]));
    });
  }

  /** The steps and the bad state at their end, with the part of the initial condition that speaks of the same symbols. */
  nearFacts(): Fact[] {
    const { system, rules } = this;
    const steps = [...rules.map(({ formula }) => formula), not(safetyOf(system))];
    const near = symbolsIn([...steps, ...system.constraints]);
    const initial = smallestConjuncts(system.init).filter((part) =>
      mentions(part, (symbol) => near.has(symbol)),
    );
    return [
      ...this.factsAt(0, initial),
      ...steps.flatMap((formula, step) => this.factsAt(step, [...system.constraints, formula])),
    ];
  }

  initialFacts(): Fact[] {
    return this.factsAt(0, [this.system.init]);
  }

  traceIn(model: SolverModel): Trace {
    const { system } = this;
    const values = new Map<Sym, Term>();
    const valueOf = (symbol: Sym): Term => cached(values, symbol, () => model.valueOf(symbol));
    const steps = this.states.map((copies, step) => ({
      values: new Map([...copies].map(([symbol, copy]) => [symbol, valueOf(copy)])),
      rule: this.rules[step]?.name,
    }));
    const rigid = new Map(system.rigid.map((symbol) => [symbol, valueOf(symbol)]));
    return { kind: 'trace', universe: universeIn(model, sortsOf(system)), rigid, steps };
  }

  private factsAt(step: number, formulas: readonly Term[]): Fact[] {
    const { currentOf, states } = this;
    const atStep = evaluator(
      (symbol) =>
        currentOf.has(symbol) ? states[step + 1].get(currentOf.get(symbol)!) : states[step].get(symbol),
      this.universe,
    );
    return formulas.flatMap(smallestConjuncts).map((part) => ({
      formula: atStep(part),
      variables: [...symbolsIn(part)].map((symbol) => currentOf.get(symbol) ?? symbol),
    }));
  }
}
