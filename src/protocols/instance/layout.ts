// Which values and cells a finite instance of a system has.
import { everyValue } from '../../logic/cardinality.js';
import { Rational } from '../../logic/rational.js';
import { describeSort, BOOL, isEnum, isNumeric, sortsWithin, type Sort } from '../../logic/sort.js';
import {
  apply,
  bitVec,
  constant,
  numberOf,
  numeral,
  type Application,
  type Sym,
  type Term,
  type Variable,
} from '../../logic/term.js';
import { valuesOf, type Universe, type Valuation } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import { formulasOf, type TransitionSystem } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import { Unsupported } from '../../support/unsupported.js';
import { someTuple } from '../ground.js';
import type { Cell, Circuit } from './circuit.js';
import { MOST_CELLS, MOST_NUMBERS, WIDEST_LISTED_BIT_VECTOR } from '../tuning.js';

/** The position of each rigid and state cell's value in its sort. */
export type State = Uint8Array;

const MOST_VALUES = 256;

/** A state with the values of its symbolic cells. */
export interface ExactState {
  readonly positions: State;
  /** By the cells' constants. */
  readonly constants: Valuation;
}

/** Of a symbolic cell. */
export function constantOf({ values }: Cell): Sym {
  return (values[0] as Application).symbol;
}

/** Whether every finite instance lists all values of the sort. */
export function hasFewValues(sort: Sort): boolean {
  if (sort.kind === 'bitvec') return sort.width <= WIDEST_LISTED_BIT_VECTOR;
  return (
    sort.kind === 'uninterpreted' ||
    sort === BOOL ||
    (sort.kind === 'datatype' && isEnum(sort) && sort.constructors.length <= MOST_VALUES)
  );
}

/** All values of a sort that has few. */
export function listedValuesOf(sort: Sort, universe: Universe): Term[] | undefined {
  return sort.kind === 'bitvec' && hasFewValues(sort) ? everyValue(sort, universe) : valuesOf(sort, universe);
}

/**
 * Numbers range over -1 to `largestNumber` and the neighbours of the system's own literals. A step that
 * leaves this range is left out, so every run of the instance is a run of the system. With no largest number the
 * instance is exact: a cell whose values cannot be listed is symbolic.
 */
export class Layout {
  /** The cells of a `State`. */
  readonly cells: Cell[] = [];
  /** The symbolic cells, by their constants. */
  readonly symbolicCells = new Map<Sym, Cell>();
  private readonly cellsBySymbol = new Map<Sym, Cell[]>();
  private readonly values = new Map<Sort, readonly Term[]>();

  constructor(
    private readonly circuit: Circuit,
    private readonly system: TransitionSystem,
    readonly universe: Universe,
    readonly stored: readonly Sym[],
    private readonly largestNumber: number,
  ) {
    for (const symbol of stored) this.cells.push(...this.createCells(symbol, this.cells.length));
    if (this.cells.length > MOST_CELLS) throw new Unsupported('the finite instance is too large');
  }

  isSymbolic(sort: Sort): boolean {
    return this.largestNumber === Infinity && !hasFewValues(sort);
  }

  valuesOf(sort: Sort): readonly Term[] {
    return cached(this.values, sort, () => {
      const values = listedValuesOf(sort, this.universe) ?? this.someNumbersOf(sort);
      if (values.length > MOST_VALUES) throw new Unsupported(`${describeSort(sort)} has too many values`);
      return values;
    });
  }

  /** How many values a sort has that must be listed in full, as that of an index or a bound variable. */
  sizeOf(sort: Sort): number {
    if (!hasFewValues(sort))
      throw new Unsupported(`an index or a quantifier ranges over ${describeSort(sort)}`);
    return this.valuesOf(sort).length;
  }

  /** In row-major order. Those of symbols that are not stored are open. */
  cellsOf(symbol: Sym): readonly Cell[] {
    return this.cellsBySymbol.get(symbol) ?? this.createCells(symbol, undefined);
  }

  /** The positions of a stored cell's arguments. */
  argumentsOf({ symbol, offset }: Cell): number[] {
    let rest = offset! - this.cellsOf(symbol)[0].offset!;
    return symbol.parameters
      .toReversed()
      .map((sort) => {
        const position = rest % this.sizeOf(sort);
        rest = Math.floor(rest / this.sizeOf(sort));
        return position;
      })
      .reverse();
  }

  /** Calls `visit` with each assignment of positions to the variables, in one array, until it returns true. */
  someAssignment(variables: readonly Variable[], visit: (positions: readonly number[]) => boolean): boolean {
    return someTuple(
      variables.map(({ sort }) => this.valuesOf(sort).length),
      visit,
    );
  }

  private createCells(symbol: Sym, offset: number | undefined): Cell[] {
    const length = symbol.parameters.reduce((product, sort) => product * this.sizeOf(sort), 1);
    if (length > MOST_CELLS) throw new Unsupported('the finite instance is too large');
    const { name, sort } = symbol;
    const isSymbolic = this.isSymbolic(sort);
    if (isSymbolic && sortsWithin([sort]).some(({ kind }) => kind === 'uninterpreted'))
      throw new Unsupported(`${name} holds uninterpreted values inside an array or a datatype`);
    const cells = Array.from({ length }, (_, i) => {
      const held = isSymbolic ? constant(name, sort) : undefined;
      const values = held ? [apply(held)] : this.valuesOf(sort);
      const cell = this.circuit.addCell(symbol, values, offset === undefined ? undefined : offset + i);
      if (held) this.symbolicCells.set(held, cell);
      return cell;
    });
    this.cellsBySymbol.set(symbol, cells);
    return cells;
  }

  private someNumbersOf(sort: Sort): Term[] {
    if (!isNumeric(sort) && sort.kind !== 'bitvec')
      throw new Unsupported(`the values of ${describeSort(sort)} cannot be listed`);
    const plus = (base: Term | undefined, offset: number): Term =>
      sort.kind === 'bitvec'
        ? bitVec((base?.op === 'literal' ? (base.value as bigint) : 0n) + BigInt(offset), sort.width)
        : numeral((base ? numberOf(base)! : Rational.ZERO).add(Rational.of(BigInt(offset))), sort);
    const literals = subterms(formulasOf(this.system)).filter((t) => t.op === 'literal' && t.sort === sort);
    const values = new Set([
      ...Array.from({ length: this.largestNumber + 1 }, (_, value) => plus(undefined, value)),
      plus(undefined, -1),
      ...literals,
      ...literals.flatMap((literal) => [plus(literal, 1), plus(literal, -1)]),
    ]);
    return [...values].slice(0, this.largestNumber + MOST_NUMBERS);
  }
}
