// What a complete trace does, in the author's words: each step's rule and parameters, and what fails in the end.
import { not } from '../../logic/build.js';
import { TRUE, FALSE, binder, type Sym, type Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { ruleRelation, type Rule, type TransitionSystem } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import { namedAlternatives } from '../../transforms/named-rules.js';
import { Witnesses, type WitnessBinding } from './witnesses.js';

export interface TakenRule {
  readonly rule: Rule;
  readonly parameters: readonly WitnessBinding[];
}

/** The conjunct of a formula that is false in a state, and the values for which it is. */
export interface FalseConjunct {
  readonly conjunct: Term;
  readonly witnesses: readonly WitnessBinding[];
}

export class TraceExplanation {
  private readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly rules: ReadonlyMap<string, Rule>;
  private readonly alternatives = new Map<Rule, readonly Rule[]>();
  private readonly symbols = new Map<Term, ReadonlySet<Sym>>();

  constructor(
    readonly system: TransitionSystem,
    readonly trace: Trace,
  ) {
    this.currentOf = new Map(system.state.map(({ current, next }) => [next, current]));
    this.rules = new Map(system.rules.map((rule) => [rule.name, rule]));
  }

  /** The rule that leads from this state to the next, where the trace names one. */
  ruleAt(step: number): TakenRule | undefined {
    const whole = this.rules.get(this.trace.steps[step].rule ?? '');
    if (!whole) return undefined;
    const alternatives = cached(this.alternatives, whole, () => namedAlternatives(this.system, whole));
    if (alternatives.length === 1 && !whole.formula.hasBinder) return { rule: whole, parameters: [] };
    const evaluate = this.evaluatorAt(step);
    for (const rule of alternatives) {
      if (evaluate(ruleRelation(this.system, { ...rule, formula: TRUE })) === FALSE) continue;
      const parameters = new Witnesses(evaluate, this.trace.universe).of(rule.formula);
      if (parameters) return { rule, parameters };
    }
    return { rule: whole, parameters: [] };
  }

  /** The inputs that matter in this state: to `formulas`, the constraints, or at first to the initial condition. */
  inputsAt(step: number, formulas: readonly Term[]): Sym[] {
    const { inputs, constraints, init } = this.system;
    const read = [...formulas, ...constraints, ...(step === 0 ? [init] : [])].map((formula) =>
      cached(this.symbols, formula, () => symbolsIn(formula)),
    );
    return inputs.filter((input) => read.some((symbols) => symbols.has(input)));
  }

  /** Undefined where evaluation alone cannot tell. */
  falseConjunct(formula: Term, step: number = this.trace.steps.length - 1): FalseConjunct | undefined {
    const evaluate = this.evaluatorAt(step);
    for (const conjunct of conjuncts(formula).flatMap(underQuantifier)) {
      const witnesses = new Witnesses(evaluate, this.trace.universe).of(not(conjunct));
      if (witnesses) return { conjunct, witnesses };
    }
    return undefined;
  }

  private evaluatorAt(step: number): (term: Term) => Term {
    const { steps, rigid, universe, tail } = this.trace;
    const after = (steps.at(step + 1) ?? (tail?.kind === 'loop' ? steps[tail.start] : undefined))?.values;
    return evaluator((symbol) => {
      const current = this.currentOf.get(symbol);
      return current ? after?.get(current) : (rigid.get(symbol) ?? steps[step].values.get(symbol));
    }, universe);
  }
}

/** ∀x. A ∧ B has the conjuncts ∀x. A and ∀x. B. */
function underQuantifier(formula: Term): Term[] {
  if (formula.op !== 'forall') return [formula];
  return conjuncts(formula.args[0]).map((part) => {
    const bound = formula.bound.filter((variable) => part.freeVariables.includes(variable));
    return bound.length === 0 ? part : binder('forall', bound, part);
  });
}
