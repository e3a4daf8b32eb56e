// Which finite instances to prove.
import type { Sort } from '../../../logic/sort.js';
import type { Universe } from '../../../logic/values.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { LARGEST_START, MOST_COUNTED_VARIABLES, SMALLEST_START } from './tuning.js';

/** Room for the variables of a property and for what the input suggests, within reason. */
export function firstUniverse({ system, sorts, goals }: Protocol): Universe {
  const small = goals.filter(({ variables }) => variables.length <= MOST_COUNTED_VARIABLES);
  const sizeOf = (sort: Sort): number => {
    const counts = small.map(
      ({ variables }) => variables.filter((variable) => variable.sort === sort).length,
    );
    const wanted = counts.reduce((a, b) => Math.max(a, b), system.hints?.sortSizes?.get(sort) ?? 0);
    return Math.min(Math.max(wanted, SMALLEST_START), LARGEST_START);
  };
  return new Map(sorts.map((sort) => [sort, sizeOf(sort)]));
}

/** Where to look for a flaw in the proof of the instance `proved`. */
export function neighboursOf(largest: Universe, proved: Universe): Universe[] {
  const resized = (sort: Sort, size: number): Universe => new Map([...largest, [sort, size]]);
  const isNew = (universe: Universe): boolean =>
    [...universe].some(([sort, size]) => proved.get(sort) !== size);
  const bySize = [...largest].sort((a, b) => a[1] - b[1]);
  const smaller = bySize.flatMap(([sort, size]) =>
    Array.from({ length: size - 1 }, (_, less) => resized(sort, less + 1)),
  );
  const larger = bySize.map(([sort, size]) => resized(sort, size + 1));
  const step = largest.size === 1 ? 2 : 1;
  const further = new Map([...largest].map(([sort, size]) => [sort, size + step]));
  return [largest, ...larger, ...smaller, further].filter(isNew);
}
