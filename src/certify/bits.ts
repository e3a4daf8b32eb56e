// Decides obligations about Booleans, bit-vectors and small arrays by SAT. The solver is not trusted: each clause
// that it derives is checked. The bit-blaster and the encoding of gates as clauses are.
import { Aig, CircuitTooLarge } from '../logic/aig/aig.js';
import { bitBlaster, freshBits } from '../logic/aig/blast.js';
import { bitCount } from '../logic/aig/layout.js';
import type { Bits } from '../logic/aig/words.js';
import { solutionsOf } from '../logic/solve.js';
import type { Sym, Term } from '../logic/term.js';
import { conjuncts, subterms } from '../logic/walk.js';
import { CircuitSolver, SatSolver } from '../solvers/sat/index.js';
import { cached } from '../support/cached.js';
import type { Deadline } from '../support/deadline.js';
import { VALID, invalid, type Judgement } from './judgement.js';
import { BadProof, LratChecker } from './lrat.js';
import type { Obligation, ObligationGroup } from './obligations.js';

/** A larger array is better left to the theory of arrays. */
const MOST_BITS = 1 << 16;
const MOST_GATES = 12_000_000;
/** A group with more obligations shares one solver, at the price of leaving their equations unsolved. */
const MOST_SEPARATE_OBLIGATIONS = 8;
const FIRST_CONFLICTS = 4000;
/** Eliminating variables saves propagations but lengthens proofs, so it pays only where a conflict takes more. */
const WORK_OF_CHEAP_CONFLICT = 300;
const ARITHMETIC: ReadonlySet<string> = new Set([
  'bvadd',
  'bvsub',
  'bvmul',
  'bvudiv',
  'bvurem',
  'bvsdiv',
  'bvsrem',
  'bvsmod',
]);

/** Another way to judge all the obligations, with about this many times a first small effort. */
type Alternative = (effort: number) => Judgement | undefined;

/**
 * Undefined where the obligations have no circuit. An identity of arithmetic can be trivial on words and hopeless on
 * bits, so a hard query with arithmetic takes turns with `onWords`.
 */
export function proveOnBits(
  groups: readonly ObligationGroup[],
  deadline: Deadline,
  onWords?: Alternative,
): Judgement | undefined {
  const formulas = groups.flatMap(({ shared, obligations }) => [
    ...shared,
    ...obligations.flatMap(({ hypotheses, goals }) => [...hypotheses, ...goals]),
  ]);
  const terms = subterms(formulas);
  if (!terms.every(hasCircuit)) return undefined;
  const alternative = terms.some(({ op }) => ARITHMETIC.has(op)) ? onWords : undefined;
  try {
    for (const { shared, obligations } of groups) {
      const common =
        obligations.length > MOST_SEPARATE_OBLIGATIONS ? new BitProver(shared, deadline) : undefined;
      for (const obligation of obligations) {
        const prover = common ?? new BitProver([...shared, ...obligation.hypotheses], deadline);
        const verdict = prover.settle(common ? obligation : { ...obligation, hypotheses: [] }, alternative);
        if (verdict) return verdict;
      }
    }
    return VALID;
  } catch (error) {
    if (error instanceof CircuitTooLarge) return undefined;
    throw error;
  }
}

function hasCircuit(term: Term): boolean {
  if (term.hasBinder || term.op === 'variable' || (term.op === 'apply' && term.args.length > 0)) return false;
  return bitCount(term.sort) <= MOST_BITS;
}

/** Says unsatisfiable only when the checker agrees. */
export class CheckedSolver extends SatSolver {
  constructor(
    deadline: Deadline,
    private readonly checker: LratChecker = new LratChecker(),
  ) {
    super(deadline, { name: 'certify', proof: checker });
  }

  override define(clause: readonly number[]): void {
    super.define(clause, this.checker.assume(clause));
  }

  override solve(assumptions: readonly number[], _?: undefined, budget?: number): boolean | undefined {
    const answer = super.solve(assumptions, undefined, budget);
    if (answer === false && !this.checker.refutes(assumptions)) throw new BadProof('the proof is unfinished');
    return answer;
  }
}

class BitProver {
  private readonly aig = new Aig(MOST_GATES);
  private readonly bound = new Map<Sym, Bits>();
  private readonly bitsOf: (term: Term) => Bits;
  private readonly solver: CircuitSolver;

  constructor(hypotheses: readonly Term[], deadline: Deadline) {
    const bitsOfSymbol = (symbol: Sym): Bits =>
      cached(this.bound, symbol, () => freshBits(this.aig, symbol.sort));
    this.bitsOf = bitBlaster(this.aig, bitsOfSymbol, () => deadline.check());
    this.solver = new CircuitSolver(this.aig, deadline, new CheckedSolver(deadline));
    const parts = hypotheses.flatMap(conjuncts);
    const literals = parts.filter((part) => !this.bind(part)).map((part) => this.bitsOf(part)[0]);
    for (const literal of literals) this.solver.assert(literal);
  }

  /** Undefined if the obligation holds. Goals go one by one, and what is learnt from each helps the next. */
  settle({ name, hypotheses, goals }: Obligation, alternative?: Alternative): Judgement | undefined {
    const assumed = hypotheses.map((hypothesis) => this.bitsOf(hypothesis)[0]);
    const literals = goals.map((goal) => this.bitsOf(goal)[0]);
    const parts = [...new Set(literals.flatMap((literal) => this.aig.conjuncts(literal)))];
    for (const [position, goal] of parts.entries()) {
      for (let effort = 1; ; effort *= 2) {
        const canFail = this.solver.attempt([...assumed, goal ^ 1], FIRST_CONFLICTS * effort ** 2);
        if (canFail) return invalid(`${name} fails`);
        if (canFail === false) break;
        const verdict = alternative?.(effort);
        if (verdict) return verdict;
        if (this.solver.work < WORK_OF_CHEAP_CONFLICT * this.solver.conflicts) continue;
        // A later goal that lost its variables would get new ones, of which nothing has been learnt.
        const later = parts.slice(position + 1);
        this.solver.loadAll(later);
        this.solver.eliminateAllBut(later);
      }
    }
    return undefined;
  }

  /** If the hypothesis equates a symbol that has no bits yet with a term, the term's bits become the symbol's. */
  private bind(hypothesis: Term): boolean {
    const isUnbound = (term: Term): boolean => term.op === 'apply' && !this.bound.has(term.symbol);
    for (const { unknown, value } of solutionsOf(hypothesis, isUnbound)) {
      const bits = this.bitsOf(value);
      if (unknown.op !== 'apply' || !isUnbound(unknown)) continue;
      this.bound.set(unknown.symbol, bits);
      return true;
    }
    return false;
  }
}
