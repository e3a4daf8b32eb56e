// How many values a sort has, and which.
import { store } from './build.js';
import { constArray, construct, element } from './signature.js';
import type { Sort } from './sort.js';
import { FALSE, TRUE, bitVec, type Term } from './term.js';

type Sizes = ReadonlyMap<Sort, number>;

/** Exact while it is small. An uninterpreted sort that `sizes` lacks counts as `otherwise`. */
export function cardinality(sort: Sort, sizes: Sizes, otherwise: number = Infinity): number {
  const known = new Map<Sort, number>();
  const count = (part: Sort): number => {
    if (!known.has(part)) {
      // A datatype that is met again inside itself is recursive.
      known.set(part, Infinity);
      known.set(part, countAfresh(part));
    }
    return known.get(part)!;
  };
  const countAfresh = (part: Sort): number => {
    switch (part.kind) {
      case 'bool':
        return 2;
      case 'bitvec':
        return 2 ** part.width;
      case 'uninterpreted':
        return sizes.get(part) ?? otherwise;
      case 'array':
        return count(part.element) === 1 ? 1 : count(part.element) ** count(part.index);
      case 'datatype':
        return part.constructors
          .map(({ fields }) => fields.reduce((product, field) => product * count(field.sort), 1))
          .reduce((sum, next) => sum + next);
      default:
        return Infinity;
    }
  };
  return count(sort);
}

/** Every way to pick one item from each list. */
export function tuplesOf<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>(
    (tuples, items) => tuples.flatMap((tuple) => items.map((item) => [...tuple, item])),
    [[]],
  );
}

/** Each value once. The caller has seen that the cardinality is small. */
export function everyValue(sort: Sort, sizes: Sizes): Term[] {
  const positions = (): number[] => [...Array(cardinality(sort, sizes)).keys()];
  switch (sort.kind) {
    case 'bool':
      return [FALSE, TRUE];
    case 'bitvec':
      return positions().map((value) => bitVec(value, sort.width));
    case 'datatype':
      return sort.constructors.flatMap(({ fields }, position) =>
        tuplesOf(fields.map((field) => everyValue(field.sort, sizes))).map((args) =>
          construct(sort, position, args),
        ),
      );
    case 'array': {
      const [first, ...others] = everyValue(sort.element, sizes);
      return (others.length === 0 ? [] : everyValue(sort.index, sizes)).reduce(
        (arrays, index) =>
          arrays.flatMap((array) => [array, ...others.map((cell) => store(array, index, cell))]),
        [constArray(sort.index, first)],
      );
    }
    default:
      return positions().map((position) => element(sort, position));
  }
}

/** Each item after each earlier one. */
export function pairsOf<T>(items: readonly T[]): [earlier: T, later: T][] {
  return items.flatMap((later, position) =>
    items.slice(0, position).map((earlier): [T, T] => [earlier, later]),
  );
}
