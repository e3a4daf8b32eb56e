// The values that compiled terms compute with, and the way between them and terms.
import { select, simplify } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { constArray, construct, make } from '../../logic/signature.js';
import { curriedSort, isEnum, type ArraySort, type Sort } from '../../logic/sort.js';
import { bitVec, bool, int, real, type Sym, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { unless } from '../../support/unsupported.js';

/** An Int, a bit-vector (unsigned) or an enumeration's position is a bigint. A function is a nested table. */
export type Value = boolean | bigint | Rational | Table;

/** Thrown where a value is left open by SMT-LIB, or cannot be computed. The run ends there. */
export class Undetermined extends Error {}

/** One instance serves all, as collecting a stack trace costs more than a step. */
export const UNDETERMINED = new Undetermined('no value');

export function valueSortOf(symbol: Sym): Sort {
  return curriedSort(symbol.parameters, symbol.sort);
}

export function isRunnable(sort: Sort): boolean {
  if (sort.kind !== 'array') return sort.kind === 'datatype' ? isEnum(sort) : sort.kind !== 'uninterpreted';
  return (
    sort.index.kind !== 'array' &&
    sort.index.kind !== 'real' &&
    isRunnable(sort.index) &&
    isRunnable(sort.element)
  );
}

/** The array below all stores. Its cells are made up when they are first read. */
interface Base {
  readonly sort: ArraySort;
  readonly cells: Map<Value, Value>;
  fill: (index: Value) => Value;
  /** The whole array, once its cells are no longer random. */
  term?: Term;
}

function storeTerm(array: Term, [index, value]: [Value, Value]): Term {
  const sort = array.sort as ArraySort;
  return make('store', [array, termOf(index, sort.index), termOf(value, sort.element)]);
}

/** Gives the cells that have not been read a default value. */
function freeze(base: Base): Term {
  if (!base.term) {
    const otherwise = defaultValue(base.sort.element);
    base.fill = () => valueOf(otherwise);
    base.term = [...base.cells].reduce(storeTerm, constArray(base.sort.index, otherwise));
  }
  return base.term;
}

const LONGEST_WALK = 24;
const PROBES = 16;

/** An immutable array: a chain of stores, with a summary now and then to keep reads short. */
export class Table {
  private summary: Map<Value, Value> | undefined;
  private term: Term | undefined;

  private constructor(
    private readonly base: Base,
    private readonly last?: { readonly before: Table; readonly index: Value; readonly value: Value },
    private readonly unsummarised: number = 0,
  ) {}

  static filled(sort: ArraySort, fill: (index: Value) => Value, term?: Term): Table {
    return new Table({ sort, cells: new Map(), fill, term });
  }

  get(index: Value): Value {
    let { last, summary } = this;
    for (; last && !summary; { last, summary } = last.before) if (last.index === index) return last.value;
    const { cells, fill } = this.base;
    let value = summary?.get(index) ?? cells.get(index);
    if (value === undefined) cells.set(index, (value = fill(index)));
    return value;
  }

  set(index: Value, value: Value): Table {
    const summarise = this.unsummarised >= LONGEST_WALK;
    const table = new Table(this.base, { before: this, index, value }, summarise ? 0 : this.unsummarised + 1);
    if (summarise) table.summary = table.written();
    return table;
  }

  equals(other: Table): boolean {
    if (this === other) return true;
    const agreeAt = (index: Value): boolean => sameValue(this.get(index), other.get(index));
    if (![...this.written().keys(), ...other.written().keys()].every(agreeAt)) return false;
    if (this.base === other.base || (this.base.term && this.base.term === other.base.term)) return true;
    if (this.base.sort.index.kind === 'int')
      for (let index = 0; index < PROBES; index++) if (!agreeAt(BigInt(index))) return false;
    throw UNDETERMINED;
  }

  toTerm(): Term {
    const newer: Table[] = [this];
    for (let table = newer[0]; !table.term && table.last;) newer.push((table = table.last.before));
    for (const table of newer.reverse()) {
      const { last, base } = table;
      table.term ??= last ? storeTerm(last.before.term!, [last.index, last.value]) : freeze(base);
    }
    return this.term!;
  }

  private written(): Map<Value, Value> {
    const stores: [Value, Value][] = [];
    let { last, summary } = this;
    for (; last && !summary; { last, summary } = last.before) stores.push([last.index, last.value]);
    const cells = new Map(summary);
    for (const [index, value] of stores.reverse()) cells.set(index, value);
    return cells;
  }
}

export function sameValue(first: Value, second: Value): boolean {
  if (first instanceof Table) return first.equals(second as Table);
  return first instanceof Rational ? first.equals(second as Rational) : first === second;
}

export function termOf(value: Value, sort: Sort): Term {
  if (value instanceof Table) return value.toTerm();
  if (value instanceof Rational) return real(value);
  if (typeof value === 'boolean') return bool(value);
  if (sort.kind === 'datatype') return construct(sort, Number(value));
  return sort.kind === 'bitvec' ? bitVec(value, sort.width) : int(value);
}

/** The value of a closed term without symbols. */
export function valueOf(term: Term): Value {
  const { sort } = term;
  if (term.op === 'literal') return term.value;
  if (term.op === 'construct') return BigInt(term.indices[0]);
  if (sort.kind !== 'array') throw UNDETERMINED;
  return Table.filled(sort, (index) => valueOf(simplify(select(term, termOf(index, sort.index)))), term);
}

/** The result of `work`, or undefined if it needs a value that is undetermined. */
export function ifDetermined<T>(work: () => T): T | undefined {
  return unless(Undetermined, work);
}

/** Whether some number, or a part of a fraction, is beyond the limit. */
export function exceeds(values: readonly Value[], limit: bigint): boolean {
  const lowest = -limit;
  return values.some((value) => {
    if (value instanceof Rational) return value.exceeds(limit);
    return typeof value === 'bigint' && (value > limit || value < lowest);
  });
}
