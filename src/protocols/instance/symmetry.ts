// Elements have no names, so an action need only be built for one tuple of parameters of each shape.
// The others are that action with the elements renamed.
import type { Sort } from '../../logic/sort.js';
import type { Variable } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import type { Cell } from './circuit.js';
import type { Layout } from './layout.js';

/** A permutation of each uninterpreted sort. */
export interface Renaming {
  /** The new offset of each cell. */
  readonly offsets: Int32Array;
  /** The new position of each element; see `Symmetry.elementIndex`. */
  readonly positions: Uint8Array;
}

/** Whether each variable takes an element that is already taken, or the first that is not. Updates `taken`. */
export function takesElementsInOrder(
  variables: readonly Variable[],
  positions: readonly number[],
  taken: Map<Sort, number> = new Map(),
): boolean {
  return variables.every(({ sort }, i) => {
    const count = taken.get(sort) ?? 0;
    if (positions[i] === count) taken.set(sort, count + 1);
    return positions[i] <= count;
  });
}

export class Symmetry {
  private readonly starts = new Map<Sort, number>();
  private readonly identity: number[] = [];
  private readonly known = new Map<string, Renaming>();

  constructor(private readonly layout: Layout) {
    for (const [sort, size] of layout.universe) {
      this.starts.set(sort, this.identity.length);
      this.identity.push(...Array(size).keys());
    }
  }

  /** Its place in a renaming's `positions`. Values of other sorts have none. */
  elementIndex(sort: Sort, position: number): number | undefined {
    const start = this.starts.get(sort);
    return start === undefined ? undefined : start + position;
  }

  renamed({ positions }: Renaming, sort: Sort, position: number): number {
    const index = this.elementIndex(sort, position);
    return index === undefined ? position : positions[index];
  }

  /** One for each tuple of the same shape as this one, which takes its elements in order. */
  renamingsOf(variables: readonly Variable[], positions: readonly number[]): Renaming[] {
    const moved = new Set(variables.map(({ sort }, i) => `${sort.id} ${positions[i]}`));
    let permutations = [this.identity];
    for (const [sort, size] of this.layout.universe) {
      const start = this.starts.get(sort)!;
      for (let place = start; moved.has(`${sort.id} ${place - start}`); place++)
        permutations = permutations.flatMap((permutation) =>
          Array.from({ length: start + size - place }, (_, distance) =>
            permutation.with(place, permutation[place + distance]).with(place + distance, permutation[place]),
          ),
        );
    }
    return permutations.map((permutation) => this.renaming(permutation));
  }

  private renaming(permutation: readonly number[]): Renaming {
    const { layout } = this;
    return cached(this.known, permutation.join(), () => {
      const renaming = {
        offsets: new Int32Array(layout.cells.length),
        positions: Uint8Array.from(permutation),
      };
      for (const symbol of layout.stored) this.renameCells(layout.cellsOf(symbol), renaming);
      return renaming;
    });
  }

  private renameCells([first]: readonly Cell[], renaming: Renaming): void {
    let images = [0];
    for (const sort of first.symbol.parameters) {
      const size = this.layout.sizeOf(sort);
      const column = Array.from({ length: size }, (_, position) => this.renamed(renaming, sort, position));
      const longer: number[] = [];
      for (const image of images) for (const position of column) longer.push(image * size + position);
      images = longer;
    }
    images.forEach((image, i) => (renaming.offsets[first.offset! + i] = first.offset! + image));
  }
}
