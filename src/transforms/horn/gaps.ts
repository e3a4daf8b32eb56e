// How far one integer of a Horn clause is at least above another: zones (Miné, PADO 2001), with no negative bound at a
// predicate. An allocator returns each block some way past the one before, so that is what keeps pointers apart.
import { add, all, le } from '../../logic/build.js';
import { nonPositiveForms } from '../../logic/inequalities.js';
import { constraintOf, linearOf, type Linear } from '../../logic/linear.js';
import { INT } from '../../logic/sort.js';
import { int, type Application, type Sym, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { cached } from '../../support/cached.js';
import { groupBy } from '../../support/groups.js';
import { forwardFixpoint } from './fixpoint.js';
import { RANGES } from './tuning.js';

interface Gap<T> {
  readonly lower: T;
  readonly upper: T;
  readonly size: bigint;
}

/** By the positions of `pointsOf`: the lower, then the upper. */
type GapMatrix = readonly (readonly (bigint | undefined)[])[];

const ZERO = int(0);

function pointsOf({ args }: Application): Term[] {
  return [ZERO, ...args.filter(({ sort }) => sort === INT).slice(0, RANGES.mostRelatedArguments)];
}

/** The form as `upper - lower + size`, if it is one. */
function asDifference({ coefficients, constant }: Linear): Gap<Term> | undefined {
  const [lower, upper] = [-1n, 1n].map(
    (wanted) => [...coefficients].find(([, { numerator }]) => numerator === wanted)?.[0] ?? ZERO,
  );
  const count = Number(lower !== ZERO) + Number(upper !== ZERO);
  return count === coefficients.size ? { lower, upper, size: constant.numerator } : undefined;
}

/** An inductive invariant, which assumes nothing of what a map holds. */
export class Gaps {
  private readonly matrices: ReadonlyMap<Sym, GapMatrix>;
  private readonly reduced = new Map<GapMatrix, Gap<number>[]>();

  constructor(horn: HornSystem) {
    this.matrices = forwardFixpoint<GapMatrix>(horn, (clause, head, known, widens) => {
      const [points, before, gapOf] = [pointsOf(head), known.get(head.symbol), this.within(clause, known)];
      let hasChanged = !before;
      const after = points.map((lower, i) =>
        points.map((upper, j) => {
          const old = before?.[i][j];
          if (i === j || (before && old === undefined)) return undefined;
          const size = gapOf(lower, upper) ?? -1n;
          if (old !== undefined && size >= old) return old;
          hasChanged = true;
          return size < 0n || widens ? undefined : size;
        }),
      );
      return hasChanged ? after : undefined;
    });
  }

  holdAt(atom: Application): Term {
    return all(this.at(atom, this.matrices));
  }

  /** A lower bound of `upper - lower`, wherever the clause's body and its constraint hold. */
  within(
    { body, constraint }: HornClause,
    known: ReadonlyMap<Sym, GapMatrix> = this.matrices,
  ): (lower: Term, upper: Term) => bigint | undefined {
    const forms = [...body.flatMap((atom) => this.at(atom, known)), ...conjuncts(constraint)]
      .flatMap((literal) => constraintOf(literal) ?? [])
      .filter(({ form }) => form.isOverIntegers)
      .flatMap(nonPositiveForms);
    // `upper - lower + size <= 0` puts `lower` above `upper`.
    const edges = groupBy(
      forms.flatMap((form) => asDifference(form) ?? []),
      ({ upper }) => upper,
    );
    const heights = new Map<Term, Map<Term, bigint>>();
    return (lower, upper) => {
      const difference = asDifference(linearOf(upper).subtract(linearOf(lower)));
      if (!difference) return undefined;
      const height = cached(heights, difference.lower, () => longestPaths(difference.lower, edges)).get(
        difference.upper,
      );
      return height === undefined ? undefined : height + difference.size;
    };
  }

  /** Without those that two smaller ones imply, so that a chain of n pointers takes n. */
  private at(atom: Application, known: ReadonlyMap<Sym, GapMatrix>): Term[] {
    const matrix = known.get(atom.symbol);
    if (!matrix) return [];
    const isImplied = (lower: number, upper: number, size: bigint): boolean =>
      matrix[lower].some((first, k) => {
        const second = matrix[k][upper];
        return first && second && first < size && second < size && first + second >= size;
      });
    const gaps = cached(this.reduced, matrix, () =>
      matrix.flatMap((row, lower) =>
        row.flatMap((size, upper) =>
          size === undefined || isImplied(lower, upper, size) ? [] : [{ lower, upper, size }],
        ),
      ),
    );
    const points = pointsOf(atom);
    return gaps.map(({ lower, upper, size }) => le(add(points[lower], int(size)), points[upper]));
  }
}

/** By Bellman and Ford. A cycle that grows, as in a clause that cannot apply, is cut short: any path gives a bound. */
function longestPaths(source: Term, edges: ReadonlyMap<Term, readonly Gap<Term>[]>): Map<Term, bigint> {
  const heights = new Map([[source, 0n]]);
  let changed = new Set([source]);
  for (let round = 0; round <= edges.size && changed.size > 0; round++) {
    const starts = changed;
    changed = new Set();
    for (const start of starts) {
      for (const { lower: end, size } of edges.get(start) ?? []) {
        const height = heights.get(start)! + size;
        if (heights.has(end) && heights.get(end)! >= height) continue;
        heights.set(end, height);
        changed.add(end);
      }
    }
  }
  return heights;
}
