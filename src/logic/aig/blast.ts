// Bit-blasting: quantifier-free terms over Booleans, bit-vectors and small arrays, as gates.
import type { Sort } from '../sort.js';
import { isOperation, type Operation, type Sym, type Term } from '../term.js';
import { reduceTerm } from '../walk.js';
import { CircuitTooLarge, HIGH, LOW, type Aig } from './aig.js';
import { binaryDigits, bitCount } from './layout.js';
import * as words from './words.js';
import type { Bits } from './words.js';

/** The most bits in one term. */
export const WIDEST_BLASTED = 1 << 20;
/** The most bits in all terms together. Wiring takes memory and time even where it takes no gate. */
const MOST_WIRES = 1 << 26;
const QUADRATIC: ReadonlySet<Term['op']> = new Set([
  'bvmul',
  'bvudiv',
  'bvurem',
  'bvsdiv',
  'bvsrem',
  'bvsmod',
]);

export function freshBits(aig: Aig, sort: Sort): Bits {
  return Array.from({ length: checkedCount(sort) }, () => aig.leaf());
}

function checkedCount(sort: Sort): number {
  const count = bitCount(sort);
  if (count > WIDEST_BLASTED) throw new CircuitTooLarge(`a value of more than ${WIDEST_BLASTED} bits`);
  return count;
}

/** A function from terms to their bits, which remembers its work. `poll` is called for each new term. */
export function bitBlaster(aig: Aig, bitsOf: (symbol: Sym) => Bits, poll?: () => void): (term: Term) => Bits {
  const cache = new Map<Term, Bits>();
  let wires = 0;
  const combine = (term: Term, args: Bits[]): Bits => {
    poll?.();
    wires += checkedCount(term.sort) ** (QUADRATIC.has(term.op) ? 2 : 1);
    if (wires > MOST_WIRES) throw new CircuitTooLarge(`more than ${MOST_WIRES} wires`);
    if (term.op === 'apply') return bitsOf(term.symbol);
    if (term.op === 'literal') return Array.from(binaryDigits(term), Number).reverse();
    if (!isOperation(term)) throw new TypeError(`${term.op} has no circuit`);
    return circuitOf(aig, term, args);
  };
  return (term) => reduceTerm(term, combine, undefined, cache);
}

function circuitOf(aig: Aig, term: Operation, args: readonly Bits[]): Bits {
  const [a, b, c] = args;
  switch (term.op) {
    case 'not':
    case 'bvnot':
      return words.inverted(a);
    case 'and':
    case 'bvand':
      return a.map((_, i) => aig.all(args.map((arg) => arg[i])));
    case 'or':
    case 'bvor':
      return a.map((_, i) => aig.any(args.map((arg) => arg[i])));
    case 'xor':
    case 'bvxor':
      return a.map((bit, i) => aig.xor(bit, b[i]));
    case '=>':
      return [aig.or(a[0] ^ 1, b[0])];
    case '=':
      return [words.equal(aig, a, b)];
    case 'distinct':
      return [aig.any(args.flatMap((x, i) => args.slice(0, i).map((y) => words.equal(aig, x, y)))) ^ 1];
    case 'ite':
      return words.choose(aig, a[0], b, c);
    case 'select':
      return words.readCell(aig, a, b);
    case 'store':
      return words.writeCell(aig, a, b, c);
    case 'const-array':
      return Array.from({ length: bitCount(term.sort) }, (_, i) => a[i % a.length]);
    case 'concat':
      return b.concat(a);
    case 'extract':
      return a.slice(term.indices[1], term.indices[0] + 1);
    case 'zero_extend':
      return a.concat(words.repeated(LOW, term.indices[0]));
    case 'sign_extend':
      return a.concat(words.repeated(words.signOf(a), term.indices[0]));
    default:
      return arithmeticOf(aig, term.op, a, b);
  }
}

function arithmeticOf(aig: Aig, op: Operation['op'], a: Bits, b: Bits): Bits {
  switch (op) {
    case 'bvneg':
      return words.negatedIf(aig, HIGH, a);
    case 'bvadd':
      return words.sum(aig, a, b);
    case 'bvsub':
      return words.difference(aig, a, b);
    case 'bvmul':
      return words.product(aig, a, b);
    case 'bvudiv':
      return words.divide(aig, a, b).quotient;
    case 'bvurem':
      return words.divide(aig, a, b).remainder;
    case 'bvsdiv':
    case 'bvsrem':
    case 'bvsmod':
      return words.signedDivide(aig, op, a, b);
    case 'bvshl':
      return words.shiftedRight(aig, a.toReversed(), b, LOW).toReversed();
    case 'bvlshr':
      return words.shiftedRight(aig, a, b, LOW);
    case 'bvashr':
      return words.shiftedRight(aig, a, b, words.signOf(a));
    case 'bvult':
      return [words.below(aig, a, b)];
    case 'bvule':
      return [words.below(aig, b, a) ^ 1];
    case 'bvslt':
      return [words.signedBelow(aig, a, b)];
    case 'bvsle':
      return [words.signedBelow(aig, b, a) ^ 1];
    default:
      throw new TypeError(`${op} has no circuit`);
  }
}
