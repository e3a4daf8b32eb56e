// What a complete trace does, in the author's words: each step's rule and parameters, and what fails in the end.
import { not } from '../../logic/build.js';
import { separated } from '../../logic/smallest-conjuncts.js';
import { TRUE, FALSE, type Sym, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { evaluatorAt, type Trace } from '../../model/evidence.js';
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
  private readonly rules: ReadonlyMap<string, Rule>;
  private readonly alternatives = new Map<Rule, readonly Rule[]>();
  private readonly symbols = new Map<Term, ReadonlySet<Sym>>();

  constructor(
    readonly system: TransitionSystem,
    readonly trace: Trace,
  ) {
    this.rules = new Map(system.rules.map((rule) => [rule.name, rule]));
  }

  /** The rule that leads from this state to the next, where the trace names one. */
  ruleAt(step: number): TakenRule | undefined {
    const whole = this.rules.get(this.trace.steps[step].rule ?? '');
    if (!whole) return undefined;
    const alternatives = cached(this.alternatives, whole, () => namedAlternatives(this.system, whole));
    if (alternatives.length === 1 && !whole.formula.hasBinder) return { rule: whole, parameters: [] };
    const evaluate = evaluatorAt(this.system, this.trace, step);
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
    const evaluate = evaluatorAt(this.system, this.trace, step);
    for (const conjunct of separated(formula)) {
      const witnesses = new Witnesses(evaluate, this.trace.universe).of(not(conjunct));
      if (witnesses) return { conjunct, witnesses };
    }
    return undefined;
  }
}
