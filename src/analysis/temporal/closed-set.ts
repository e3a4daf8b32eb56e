// A set of states within a loop's guard that the loop's function never leaves.
import { all, eq, fold, not } from '../../logic/build.js';
import { atMostZero, nonPositiveForms } from '../../logic/inequalities.js';
import { Linear, constraintOf, linearOf, normaliseLiteral } from '../../logic/linear.js';
import { isNumeric } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { TRUE, apply, numberOf, type Sym, type Term } from '../../logic/term.js';
import { evaluator, type Valuation } from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';

/** Differences up to this order are candidates, which covers polynomials of that degree. */
const ORDERS = 4;
/** How many rounds are run on numbers, to throw out candidates for free, and after which of them the set may begin. */
const ROUNDS = 24;
const FIRST_ROUNDS = [0, 2, 8];
/** A run on numbers ends once one is this large, since squaring would soon fill the memory. */
const LARGEST_NUMBER = 2n ** 2000n;
/** Differences of non-linear terms grow fast. */
const LARGEST_CANDIDATE = 400;
const BUDGET = { rlimit: 500_000 };

/** One round of a loop. Both parts are over state variables and rigid symbols. */
export class LoopFunction {
  readonly guards: readonly Term[];
  /** A term's value after one more round. */
  readonly after: (term: Term) => Term;

  constructor(
    guard: Term,
    private readonly updates: ReadonlyMap<Sym, Term>,
    private readonly measures: readonly Term[],
  ) {
    this.guards = [...new Set(conjuncts(guard).map(normaliseLiteral))].filter((literal) => literal !== TRUE);
    this.after = symbolSubstitution((symbol) => updates.get(symbol), fold);
  }

  /** That no guard comes nearer to failing, nor does so faster and faster, and so on. Low orders come first. */
  trends(): Term[] {
    const forms = this.guards.flatMap((literal) => constraintOf(literal) ?? []).flatMap(nonPositiveForms);
    return this.differences(forms).map(atMostZero);
  }

  /** The set holds the state that is `rounds` rounds after `start`. */
  closedSetFrom(start: Valuation, deadline: Deadline): { region: Term; rounds: number } | undefined {
    const orbit = this.orbitOf(start);
    if (!orbit) return undefined;
    const signs = this.measures.flatMap((measure) =>
      nonPositiveForms({ relation: '=', form: Linear.atom(measure) }),
    );
    const general = [
      ...this.guards.map((guard) => normaliseLiteral(this.after(guard))),
      ...this.trends(),
      ...[...signs, ...this.differences(signs)].map(atMostZero),
    ];
    using solver = new Solver({ deadline, name: 'closed-set' });
    for (const rounds of FIRST_ROUNDS.filter((first) => first < orbit.length)) {
      const holdsOn = (candidate: Term): boolean =>
        orbit.slice(rounds).every((valueOf) => valueOf(candidate) === TRUE);
      const candidates = new Set([...this.guards, ...general, ...this.boundsAt(orbit[rounds], start)]);
      const region = this.closedPart(
        solver,
        [...candidates].filter((one) => one !== TRUE && holdsOn(one)),
      );
      if (region) return { region, rounds };
    }
    return undefined;
  }

  private differences(forms: readonly Linear[]): Linear[] {
    const later = (form: Linear): Linear =>
      [...form.coefficients].reduce(
        (sum, [atom, coefficient]) => sum.add(linearOf(this.after(atom)), coefficient),
        Linear.number(form.constant),
      );
    const isUseful = (form: Linear): boolean =>
      !form.isConstant && form.atoms.every(({ size }) => size <= LARGEST_CANDIDATE);
    const found: Linear[] = [];
    for (let order = 1, level = forms; order <= ORDERS; order++) {
      level = level.map((form) => later(form).subtract(form)).filter(isUseful);
      found.push(...level);
    }
    return found;
  }

  /** For each round, a way to evaluate terms at its start. Undefined if a guard fails. */
  private orbitOf(start: Valuation): ((term: Term) => Term)[] | undefined {
    const orbit: ((term: Term) => Term)[] = [];
    for (let state = start; orbit.length < ROUNDS;) {
      const values = state;
      if (state !== start && [...state.values()].some((one) => numberOf(one)?.exceeds(LARGEST_NUMBER))) break;
      const valueOf = evaluator((symbol) => values.get(symbol));
      if (this.guards.some((guard) => valueOf(guard) !== TRUE)) return undefined;
      orbit.push(valueOf);
      state = new Map([
        ...values,
        ...[...this.updates].map(([symbol, term]) => [symbol, valueOf(term)] as const),
      ]);
    }
    return orbit;
  }

  private boundsAt(valueOf: (term: Term) => Term, start: Valuation): Term[] {
    const others = [...start.keys()].filter(
      ({ sort, parameters }) => !isNumeric(sort) && parameters.length === 0,
    );
    const bounds = this.measures.flatMap((measure) => constraintOf(eq(measure, valueOf(measure))) ?? []);
    return [
      ...bounds.flatMap(nonPositiveForms).map(atMostZero),
      ...others.map((symbol) => eq(apply(symbol), valueOf(apply(symbol)))),
    ];
  }

  /** The guards and the candidates that they need, if those are closed under the function (as in Houdini). */
  private closedPart(solver: Solver, candidates: readonly Term[]): Term | undefined {
    const alive = new Set(candidates);
    const cores = new Map<Term, Term[]>();
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      // Only what the guards turn out to need is asked about. The set grows as it is walked.
      const needed = new Set(this.guards);
      for (const goal of needed) {
        if (!cores.get(goal)?.every((used) => alive.has(used))) {
          const core = solver
            .refute([...alive, not(this.after(goal))], BUDGET)
            ?.filter((one) => alive.has(one));
          if (core) cores.set(goal, core);
          else if (this.guards.includes(goal)) return undefined;
          else {
            alive.delete(goal);
            isSettled = false;
            continue;
          }
        }
        for (const used of cores.get(goal)!) needed.add(used);
      }
      if (isSettled) return all(needed);
    }
    return undefined;
  }
}
