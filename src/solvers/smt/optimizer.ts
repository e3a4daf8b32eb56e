import type { Term } from '../../logic/term.js';
import { Assertions, type AssertionOptions } from './assertions.js';
import { decider } from './solver.js';

/** Max-SMT. After `sat`, the model meets all assertions, and soft ones of the greatest total weight. */
export class Optimizer extends Assertions {
  constructor(options: AssertionOptions) {
    super('optimize', ({ z3, handle }) => z3.mk_optimize(handle), decider(options.deadline), options);
  }

  assertSoft(formula: Term, weight: number | bigint = 1): void {
    const { z3, handle, encoder } = this.session;
    this.log?.line(`(assert-soft ${this.log.term(formula)} :weight ${weight})`);
    const group = this.session.symbol('soft');
    z3.optimize_assert_soft(handle, this.handle, encoder.encode(formula), String(weight), group);
    this.session.checkError();
  }
}
