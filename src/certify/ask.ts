// Puts one query to the solver until it is answered. Quantified queries can hang, so each try has a budget, and the
// next has more, with another seed and another form.
import { any, distinct } from '../logic/build.js';
import { tuplesOf } from '../logic/cardinality.js';
import { spelledOut } from '../logic/cells.js';
import type { Sort } from '../logic/sort.js';
import { FALSE, TRUE, fresh, type Term } from '../logic/term.js';
import type { Universe } from '../logic/values.js';
import { Solver, SolverError, universeAxiom, type Answer } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import { ArrayGuard } from './array-guard.js';
import { firstOrderForm } from './first-order.js';
import { Proposal, uninterpretedSortsIn } from './proposal.js';
import { refuteByInstances } from '../solvers/instantiation/index.js';

export const FIRST_BUDGET_MS = 400;
const BUDGET_GROWTH = 2;
const ATTEMPTS_AFTER_GIVING_UP = 3;
/** The sizes that are tried for an uninterpreted sort where the arrays over it are spelled out: all up to a bound. */
const SMALL_SIZES = [1, 2, 3];
/** Of more sorts than this, all get the same size. */
const MOST_VARIED_SORTS = 2;

export interface Question {
  /** Equivalent lists of formulas. */
  readonly forms: readonly (readonly Term[])[];
  /** The sorts whose elements are fixed. */
  readonly universe: Universe;
  /** Then our own instantiation of quantifiers, which only refutes, takes turns with the solver's. */
  readonly isExpectedUnsat?: boolean;
  /** What values are proposed for, if that is more than the form that is asked. */
  readonly subject?: readonly Term[];
  /** Whether the proposal shows the subject to be satisfiable. Left out, the solver's `sat` is believed. */
  readonly accepts?: (proposal: Proposal, subject: readonly Term[]) => boolean;
}

/** Ends with an answer, when the deadline passes, or when the solver keeps giving up. */
export function ask(question: Question, deadline: Deadline, mostAttempts: number = Infinity): Answer {
  const { forms, universe } = question;
  if (forms[0].includes(FALSE)) return 'unsat';
  const firstOrder = question.isExpectedUnsat ? firstOrderForm(forms[0]) : [];
  let givenUp = 0;
  for (let number = 0; givenUp < ATTEMPTS_AFTER_GIVING_UP && number < mostAttempts; number++) {
    const form = forms[Math.ceil(number / 2) % forms.length];
    const attempt = new Attempt(question, form, number, deadline);
    const query = { formulas: firstOrder, attempt: number, ms: 2 * attempt.ms };
    if (refuteByInstances(query, deadline)) return 'unsat';
    const start = deadline.clock.now();
    const isQuick = (): boolean => deadline.clock.now() - start < attempt.ms / 2;
    const { isDelicate, quantifiesOverArrays } = new ArrayGuard(form);
    // A solver seldom gets far with a quantifier over arrays that it cannot expand.
    let answer = quantifiesOverArrays ? attempt.answerByCells() : attempt.answer(form, universe);
    if (answer === 'unknown' && isDelicate && (isQuick() || number % 2 === 1))
      answer = quantifiesOverArrays ? attempt.answer(form, universe) : attempt.answerByCells();
    if (answer !== 'unknown') return answer;
    if (isQuick()) givenUp++;
  }
  return 'unknown';
}

class Attempt {
  readonly ms: number;

  constructor(
    private readonly question: Question,
    private readonly form: readonly Term[],
    private readonly number: number,
    private readonly deadline: Deadline,
  ) {
    this.ms = 2 * FIRST_BUDGET_MS * BUDGET_GROWTH ** number;
  }

  /** Spells the arrays out, in each small universe first, and then for all that are left. */
  answerByCells(): Answer {
    const { form } = this;
    const fixed = this.question.universe;
    const within = (universe: Universe, ...more: Term[]): Answer =>
      this.answer([...form.map((formula) => spelledOut(formula, universe)), ...more], universe);
    const open = uninterpretedSortsIn(form).filter((sort) => !fixed.has(sort));
    if (open.length === 0) return within(fixed);
    const triesAll = open.length <= MOST_VARIED_SORTS;
    let areRuledOut = triesAll;
    for (const sizes of triesAll
      ? tuplesOf(open.map(() => SMALL_SIZES))
      : SMALL_SIZES.map((size) => open.map(() => size))) {
      const answer = within(new Map([...fixed, ...open.map((sort, i) => [sort, sizes[i]] as const)]));
      if (answer === 'sat') return answer;
      areRuledOut &&= answer === 'unsat';
    }
    const isLarger = (sort: Sort): Term => distinct([0, ...SMALL_SIZES].map(() => fresh('member', sort)));
    return within(fixed, areRuledOut ? any(open.map(isLarger)) : TRUE);
  }

  /** `formulas` say what the form does in this universe. A model that is not accepted gives `unknown`. */
  answer(formulas: readonly Term[], universe: Universe): Answer {
    const { deadline, number, form } = this;
    const { accepts, subject = form } = this.question;
    const kind = number % 2 === 0 ? 'tactics' : 'incremental';
    using solver = new Solver({ deadline, name: 'certify', seed: number, kind });
    const guard = new ArrayGuard(formulas);
    const used = new Set(uninterpretedSortsIn(subject));
    for (const [sort, size] of universe) if (used.has(sort)) solver.assert(universeAxiom(sort, size));
    for (const formula of formulas) solver.assert(guard.guarded(formula));
    const answer = solver.check([], { ms: this.ms });
    if (answer !== 'sat' || !accepts) return answer;
    try {
      return accepts(new Proposal(subject, universe, solver.model()), subject) ? 'sat' : 'unknown';
    } catch (error) {
      if (error instanceof SolverError) return 'unknown';
      throw error;
    }
  }
}
