// How the values of Booleans, bit-vectors and arrays of them lie in a row of bits.
import { eq, select } from '../build.js';
import { constArray, make } from '../signature.js';
import type { Sort } from '../sort.js';
import { bitVec, bool, type Term } from '../term.js';

/** Infinity for a sort that has no layout. */
export function bitCount(sort: Sort): number {
  if (sort.kind === 'bool') return 1;
  if (sort.kind === 'bitvec') return sort.width;
  if (sort.kind !== 'array' || sort.index.kind === 'array') return Infinity;
  return 2 ** bitCount(sort.index) * bitCount(sort.element);
}

/** The Boolean or bit-vector with this number. */
export function scalarValue(sort: Sort, value: bigint | number): Term {
  return sort.kind === 'bitvec' ? bitVec(value, sort.width) : bool(Number(value) === 1);
}

/** The digits of a Boolean or bit-vector literal, most significant first. */
export function binaryDigits(value: Term): string {
  if (value.op !== 'literal') throw new TypeError(`${value.op} is no literal`);
  return BigInt(value.value as boolean | bigint)
    .toString(2)
    .padStart(bitCount(value.sort), '0');
}

/** The value that these truth values spell, least significant first. */
export function valueOfBits(sort: Sort, bits: readonly number[]): Term {
  if (sort.kind !== 'array') return scalarValue(sort, BigInt(`0b${bits.toReversed().join('')}`));
  const width = bitCount(sort.element);
  const background = valueOfBits(sort.element, new Array<number>(width).fill(0));
  let array = constArray(sort.index, background);
  for (let start = 0; start < bits.length; start += width) {
    const cell = valueOfBits(sort.element, bits.slice(start, start + width));
    if (cell !== background) array = make('store', [array, scalarValue(sort.index, start / width), cell]);
  }
  return array;
}

/** The Boolean or bit-vector within `term` that holds this bit, and the bit's position there. */
function wordAt(term: Term, position: number): { word: Term; bit: number } {
  const { sort } = term;
  if (sort.kind !== 'array') return { word: term, bit: position };
  const width = bitCount(sort.element);
  return wordAt(select(term, scalarValue(sort.index, Math.floor(position / width))), position % width);
}

/** The formula that says that this bit of `term` is set. */
export function bitOf(term: Term, position: number): Term {
  const { word, bit } = wordAt(term, position);
  if (word.sort.kind !== 'bitvec') return word;
  return eq(word.sort.width === 1 ? word : make('extract', [word], [bit, bit]), bitVec(1, 1));
}
