// What a solver and an optimiser have in common: a stack of assertions that can be checked.
import { Interrupted, type Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { SolverError, type Handle } from './api.js';
import type { Budget, Parameters } from './context.js';
import { SolverModel, type Decide } from './model.js';
import type { QueryLog } from './query-log.js';
import { currentSession, startLog, type Session } from './session.js';

export type Answer = 'sat' | 'unsat' | 'unknown';

export interface AssertionOptions {
  readonly deadline: Deadline;
  /** Names the query log. */
  readonly name?: string;
  /** Z3's own, such as `{ 'smt.mbqi': false }`. */
  readonly parameters?: Parameters;
}

/** From Z3's three-valued Boolean. */
export function answerOf(status: number | undefined): Answer {
  return status === 1 ? 'sat' : status === -1 ? 'unsat' : 'unknown';
}

export abstract class Assertions implements Disposable {
  protected readonly session: Session = currentSession();
  protected readonly deadline: Deadline;
  protected readonly log: QueryLog | undefined;
  protected answer: Answer | undefined;
  protected assumptions: readonly Term[] = [];
  private address: Handle;
  private depth = 0;
  private wasCancelled = false;
  private lastModel: SolverModel | undefined;

  /** `family` is the prefix of Z3's functions for the object that `create` makes. */
  protected constructor(
    private readonly family: 'solver' | 'optimize',
    create: (session: Session) => Handle,
    private readonly decide: Decide,
    { deadline, name, parameters }: AssertionOptions,
  ) {
    const { session } = this;
    this.deadline = deadline;
    this.log = startLog(name ?? family);
    this.address = session.checked(create(session));
    session.z3[`${family}_inc_ref`](session.handle, this.address);
    if (!parameters) return;
    session.configure(this.address, session.z3[`${family}_set_params`], parameters);
    this.log?.line(`; parameters: ${JSON.stringify(parameters)}`);
  }

  assert(formula: Term): void {
    const { z3, handle, encoder } = this.session;
    this.log?.line(`(assert ${this.log.term(formula)})`);
    encoder.trim();
    const assert = this.family === 'solver' ? z3.solver_assert : z3.optimize_assert;
    assert(handle, this.handle, encoder.encode(formula));
    this.session.checkError();
  }

  push(): void {
    const { z3, handle } = this.session;
    const push = this.family === 'solver' ? z3.solver_push : z3.optimize_push;
    this.log?.line('(push 1)');
    // A push digests the assertions so far, which can take long.
    const depth = this.session.run(this.deadline, {}, () => {
      push(handle, this.handle);
      return this.depth + 1;
    });
    if (depth === undefined) throw new Interrupted(this.deadline);
    this.depth = depth;
  }

  pop(count: number = 1): void {
    const { z3, handle } = this.session;
    if (count > this.depth) throw new SolverError('more pops than pushes');
    this.log?.line(`(pop ${count})`);
    this.depth -= count;
    if (this.family === 'solver') z3.solver_pop(handle, this.handle, count);
    else for (let i = 0; i < count; i++) z3.optimize_pop(handle, this.handle);
    this.session.checkError();
  }

  /** Does the work with the facts asserted, and then takes back those and all that it has asserted. */
  assuming<T>(facts: readonly Term[], work: () => T): T {
    this.push();
    for (const fact of facts) this.assert(fact);
    const result = work();
    this.pop();
    return result;
  }

  /** A spent budget gives `unknown`; a passed deadline throws `Interrupted`. */
  check(assumptions: readonly Term[] = [], budget: Budget = {}): Answer {
    const { z3, handle, encoder } = this.session;
    const check = this.family === 'solver' ? z3.solver_check_assumptions : z3.optimize_check;
    this.forgetAnswer();
    this.log?.check(assumptions);
    encoder.trim();
    const literals = assumptions.map((assumption) => encoder.encode(assumption));
    this.assumptions = assumptions.slice();
    const status = this.session.run(this.deadline, budget, () =>
      check(handle, this.handle, literals.length, literals),
    );
    this.wasCancelled = status === undefined;
    this.answer = answerOf(status);
    this.log?.answer(this.answer);
    return this.answer;
  }

  reasonUnknown(): string {
    const { z3, handle } = this.session;
    return this.wasCancelled ? 'canceled' : z3[`${this.family}_get_reason_unknown`](handle, this.handle);
  }

  /** Valid until the next check. Ask for it before the next assertion, push or pop. */
  model(): SolverModel {
    if (this.answer !== 'sat') throw new SolverError('only a sat answer has a model');
    const { z3, handle } = this.session;
    const getModel = this.family === 'solver' ? z3.solver_get_model : z3.optimize_get_model;
    return (this.lastModel ??= new SolverModel(this.session, getModel(handle, this.handle), this.decide));
  }

  [Symbol.dispose](): void {
    const { session, address } = this;
    this.forgetAnswer();
    this.address = 0;
    if (address !== 0 && session.isOpen) session.z3[`${this.family}_dec_ref`](session.handle, address);
  }

  protected get handle(): Handle {
    if (this.address === 0) throw new SolverError('a solver was used after its disposal');
    return this.address;
  }

  private forgetAnswer(): void {
    this.lastModel?.release();
    this.lastModel = this.answer = undefined;
  }
}
