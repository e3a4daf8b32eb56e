// Evaluates a system along given values, step by step, in time linear in the trace's length.
// What the values do not settle is left over as formulas for a solver.
import { all, any, symbolsAgree } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { FALSE, TRUE, type Sym, type Term } from '../logic/term.js';
import { evaluator } from '../logic/values.js';
import type { Trace } from '../model/evidence.js';
import type { Rule, StateVariable, TransitionSystem } from '../model/system.js';
import { Unrolling } from '../model/unrolling.js';

export class Replay {
  /** Its copies stand for the values that the trace leaves out. */
  readonly unrolling: Unrolling;
  /** Must be satisfiable for the trace to be a run. */
  readonly leftOver: Term[] = [];
  /** For each step but the last, a rule that takes it, where the values tell. */
  readonly rules: (string | undefined)[] = [];
  /** Why the trace is no run, if the values alone show that. */
  readonly failure: string | null;
  private readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly rulesByName: ReadonlyMap<string, Rule>;

  constructor(
    private readonly system: TransitionSystem,
    private readonly trace: Trace,
    deadline: Deadline,
  ) {
    this.unrolling = new Unrolling(system);
    this.currentOf = new Map(system.state.map(({ current, next }) => [next, current]));
    this.rulesByName = new Map(system.rules.map((rule) => [rule.name, rule]));
    this.failure = this.run(deadline);
  }

  evaluatorAt(step: number): (term: Term) => Term {
    const { steps, rigid, universe } = this.trace;
    return evaluator((symbol) => {
      const current = this.currentOf.get(symbol);
      const value = current
        ? steps[step + 1].values.get(current)
        : (rigid.get(symbol) ?? steps[step].values.get(symbol));
      return value ?? this.unrolling.symbolAt(symbol, step);
    }, universe);
  }

  private run(deadline: Deadline): string | null {
    const { init, constraints } = this.system;
    const last = this.trace.steps.length - 1;
    for (let step = 0; step <= last; step++) {
      deadline.check();
      const evaluate = this.evaluatorAt(step);
      if (step === 0 && !this.mayHold(evaluate(init))) return 'the first state is not initial';
      if (!constraints.every((constraint) => this.mayHold(evaluate(constraint))))
        return `step ${step} breaks a constraint`;
      if (step < last && !this.mayHold(this.transition(step, evaluate)))
        return `no rule leads from step ${step} to step ${step + 1}`;
    }
    return null;
  }

  private mayHold(formula: Term): boolean {
    if (formula !== TRUE) this.leftOver.push(formula);
    return formula !== FALSE;
  }

  private transition(step: number, evaluate: (term: Term) => Term): Term {
    const { values, rule: hint } = this.trace.steps[step];
    const after = this.trace.steps[step + 1].values;
    const mayDiffer = ({ current }: StateVariable): boolean =>
      !values.has(current) || values.get(current) !== after.get(current);
    const unsettled = this.system.state.filter(mayDiffer);
    const hinted = this.rulesByName.get(hint ?? '');
    const open: Term[] = [];
    for (const rule of hinted ? [hinted, ...this.system.rules] : this.system.rules) {
      const framed = unsettled.filter(({ current }) => rule.owned?.has(current) === false);
      const frame = all(framed.map(({ current, next }) => evaluate(symbolsAgree(next, current))));
      const taken = frame === FALSE ? FALSE : all([frame, evaluate(rule.formula)]);
      if (taken === TRUE) {
        this.rules[step] = rule.name;
        return TRUE;
      }
      if (taken !== FALSE && open.length === 0) this.rules[step] = rule.name;
      if (taken !== FALSE) open.push(taken);
    }
    return any(open);
  }
}
