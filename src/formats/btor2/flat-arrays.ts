// Arrays of arrays as plain ones, whose address is the two addresses side by side. Few BTOR2 tools take nested arrays.
import { bitCount } from '../../logic/aig/layout.js';
import { build, fold, ite, select, store } from '../../logic/build.js';
import { constArray } from '../../logic/signature.js';
import { arraySort, bitVecSort, type Sort } from '../../logic/sort.js';
import { apply, bitVec, constant, type Sym, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import { unless } from '../../support/unsupported.js';
import { termsOfMachine, type Machine } from '../circuit/machine.js';
import { asWord } from './operators.js';

/** An array that must be copied or filled is written cell by cell, up to this many address bits. */
export const WIDEST_COPIED_ADDRESS = 12;

/** A flat term, or the row at `prefix` of a flat array. Outside that row the array equals `origin`. */
interface View {
  readonly term: Term;
  readonly prefix?: Term;
  readonly origin?: Term;
}

class NotFlattened extends Error {}

/** The machine stays as it is if an array is an address, or a row that must be copied is too long. */
export function withFlatArrays(machine: Machine): Machine {
  const isNested = ({ sort }: Term): boolean => sort.kind === 'array' && sort.element.kind === 'array';
  if (!subterms(termsOfMachine(machine)).some(isNested)) return machine;
  const symbols = new Map<Sym, Sym>();
  const symbolFor = (symbol: Sym): Sym =>
    cached(symbols, symbol, () => constant(symbol.name, flatSort(symbol.sort)));
  const views = new Map<Term, View>();
  const combine = (term: Term, args: View[]): View =>
    term.op === 'apply' ? { term: apply(symbolFor(term.symbol)) } : viewOf(term, args);
  const flat = (term: Term): Term => whole(reduceTerm(term, combine, undefined, views), term.sort);
  const flattened = unless(NotFlattened, (): Machine => ({
    inputs: machine.inputs.map(symbolFor),
    registers: machine.registers.map(({ symbol, init, next }) => ({
      symbol: symbolFor(symbol),
      init: init && flat(init),
      next: next && flat(next),
    })),
    constraints: machine.constraints.map(flat),
    bad: machine.bad.map((bad) => ({ ...bad, condition: flat(bad.condition) })),
    justice: machine.justice.map((justice) => ({ ...justice, conditions: justice.conditions.map(flat) })),
  }));
  return flattened ?? machine;
}

function addressBits(sort: Sort): number {
  if (sort.kind !== 'array') return 0;
  if (sort.index.kind === 'array') throw new NotFlattened();
  return bitCount(sort.index) + addressBits(sort.element);
}

function cellSort(sort: Sort): Sort {
  return sort.kind === 'array' ? cellSort(sort.element) : sort;
}

function flatSort(sort: Sort): Sort {
  return sort.kind === 'array' ? arraySort(bitVecSort(addressBits(sort)), cellSort(sort)) : sort;
}

function joined(prefix: Term | undefined, index: Term): Term {
  return prefix ? build('concat', [prefix, asWord(index)]) : asWord(index);
}

function addresses(bits: number): Term[] {
  if (bits > WIDEST_COPIED_ADDRESS) throw new NotFlattened();
  return Array.from({ length: 2 ** bits }, (_, address) => bitVec(address, bits));
}

/** `target` with the row, which has this sort, copied to `prefix`. */
function copied(row: View, sort: Sort, target: Term, prefix?: Term): Term {
  return addresses(addressBits(sort)).reduce(
    (array, address) => store(array, joined(prefix, address), select(row.term, joined(row.prefix, address))),
    target,
  );
}

function whole(view: View, sort: Sort): Term {
  return view.prefix ? copied(view, sort, defaultValue(flatSort(sort))) : view.term;
}

function viewOf(term: Term, args: readonly View[]): View {
  const { op, sort } = term;
  const [first, second, third] = args;
  if (op === 'select') {
    const address = joined(first.prefix, second.term);
    return sort.kind === 'array'
      ? { term: first.term, prefix: address, origin: first.term }
      : { term: select(first.term, address) };
  }
  if (op === 'store') {
    const [address, element] = [joined(first.prefix, second.term), term.args[2].sort];
    if (element.kind !== 'array') return { ...first, term: store(first.term, address, third.term) };
    const isPutBack = third.prefix === address && third.origin === first.term;
    return { ...first, term: isPutBack ? third.term : copied(third, element, first.term, address) };
  }
  if (op === 'ite' && second.prefix === third.prefix && second.origin === third.origin)
    return { ...second, term: ite(first.term, second.term, third.term) };
  const flat = args.map((arg, i) => whole(arg, term.args[i].sort));
  if (op !== 'const-array') return { term: fold(term, flat) };
  const [row, index] = [flat[0], bitVecSort(addressBits(sort))];
  if (row.sort.kind !== 'array' || row.op === 'const-array')
    return { term: constArray(index, row.sort.kind === 'array' ? row.args[0] : row) };
  const rowBits = addressBits(row.sort);
  const cellAt = (address: Term): Term => select(row, build('extract', [address], [rowBits - 1, 0]));
  return {
    term: addresses(index.width).reduce(
      (array, at) => store(array, at, cellAt(at)),
      defaultValue(flatSort(sort)),
    ),
  };
}
