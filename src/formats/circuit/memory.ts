// The contents of an array value, as witnesses list them.
import { binaryDigits, bitCount, scalarValue } from '../../logic/aig/layout.js';
import { select } from '../../logic/build.js';
import type { ArraySort } from '../../logic/sort.js';
import { InputError } from '../../support/source.js';
import type { Term } from '../../logic/term.js';
import { tableOf } from '../../logic/values.js';

/** An array that the solver gives as a formula is listed cell by cell, up to this many address bits. */
const WIDEST_LISTED_ADDRESS = 16;

/** All in binary digits. */
interface Memory {
  readonly cells: ReadonlyMap<string, string>;
  readonly elsewhere: string;
}

export function memoryOf(name: string, array: Term): Memory {
  const { index, element } = array.sort as ArraySort;
  const { cells, base } = tableOf(array);
  const isTable = base.op === 'const-array';
  if (
    index.kind === 'array' ||
    element.kind === 'array' ||
    (!isTable && bitCount(index) > WIDEST_LISTED_ADDRESS)
  ) {
    throw new InputError('inexpressible', `a witness cannot list the array ${name}; use --certificate`);
  }
  for (let position = 0; !isTable && position < 2 ** bitCount(index); position++) {
    const address = scalarValue(index, position);
    if (!cells.has(address)) cells.set(address, select(base, address));
  }
  const listed = [...cells].map(([address, value]) => [binaryDigits(address), binaryDigits(value)] as const);
  return {
    cells: new Map(listed.sort(([a], [b]) => (a < b ? -1 : 1))),
    elsewhere: binaryDigits(select(base, scalarValue(index, 0))),
  };
}
