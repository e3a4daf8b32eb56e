// How a rank compares in two states. docs/certificates.md has the definitions.
import { add, and, any, build, eq, ge, implies, le, neq, not, or } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { isNumeric, type Sort } from '../../logic/sort.js';
import { FALSE, numeral, type Term } from '../../logic/term.js';

/** Carries a term over one state to a certain state of a run. */
export type InState = (term: Term) => Term;

export function isRankSort(sort: Sort): boolean {
  return isNumeric(sort) || isFiniteRankSort(sort);
}

export function isFiniteRankSort(sort: Sort): boolean {
  if (sort.kind === 'array') return isFiniteRankSort(sort.index) && isFiniteRankSort(sort.element);
  return sort.kind === 'bool' || sort.kind === 'bitvec';
}

export function falls(early: Term, late: Term): Term {
  const { sort } = early;
  if (isNumeric(sort))
    return and(ge(early, numeral(Rational.ZERO, sort)), le(add(late, numeral(Rational.ONE, sort)), early));
  if (sort.kind === 'bool') return and(early, not(late));
  return sort.kind === 'bitvec' ? build('bvult', [late, early]) : FALSE;
}

function doesNotRise(early: Term, late: Term): Term {
  const { sort } = early;
  if (isNumeric(sort)) return le(late, early);
  if (sort.kind === 'bool') return implies(late, early);
  return sort.kind === 'bitvec' ? build('bvule', [late, early]) : eq(late, early);
}

/** The lexicographic order: some rank falls, and none before it rises. */
export function descends(ranks: readonly Term[], early: InState, late: InState): Term {
  return ranks.reduceRight(
    (rest, rank) => or(falls(early(rank), late(rank)), and(doesNotRise(early(rank), late(rank)), rest)),
    FALSE,
  );
}

/** No rank can have moved between every two of infinitely many states. */
export function someRankMoves(ranks: readonly Term[], early: InState, late: InState): Term {
  return any(ranks.map((rank) => (isNumeric(rank.sort) ? falls : neq)(early(rank), late(rank))));
}
