// Ranges and enumerations as bit-vectors, so that a finite model reaches the engines that work on bits.
// Each integer term is as wide as its interval needs, so arithmetic never wraps.
import { build, eq, fold } from '../../logic/build.js';
import { decodedValue } from '../../logic/coding.js';
import { construct } from '../../logic/signature.js';
import { BOOL, INT, bitVecSort, isBits, widthOf, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { FALSE, TRUE, apply, bitVec, withArguments, Sym, type Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import { resizedWord } from '../../logic/word-operators.js';
import { assert } from '../../support/assert.js';
import { cached } from '../../support/cached.js';
import { hull, type BoundsAnalysis } from './bounds.js';
import type { IntegerBounds } from './types.js';

/** How a model's symbols and terms stand in its transition system. */
export interface SmvEncoding {
  symbol(symbol: Sym): Sym;
  term(term: Term): Term;
  /** A term that is known to be within the symbol's type, in the sort that the symbol has here. */
  fitted(term: Term, symbol: Sym): Term;
  /** Excludes the bit patterns that stand for no value of the symbol's sort. */
  validity(symbol: Sym): Term;
  /** The value that a literal of the encoded symbol stands for. Undefined for a pattern that stands for none. */
  decoded(value: Term, symbol: Sym): Term | undefined;
}

/** For a model with infinite types, whose engines do best with integers and enumerations as they are. */
export const AS_WRITTEN: SmvEncoding = {
  symbol: (symbol) => symbol,
  term: (term) => term,
  fitted: (term) => term,
  validity: () => TRUE,
  decoded: (value) => value,
};

const bitLength = (number: bigint): number => (number <= 0n ? 0 : number.toString(2).length);

/** Two's complement where the interval has negative numbers, and else unsigned. */
function widthFor({ low, high }: IntegerBounds): number {
  return low < 0n ? 1 + Math.max(bitLength(-low - 1n), bitLength(high)) : Math.max(1, bitLength(high));
}

/** All numbers that the bits for this interval can spell. */
export function representable(bounds: IntegerBounds): IntegerBounds {
  const count = 1n << BigInt(widthFor(bounds));
  return bounds.low < 0n ? { low: -count / 2n, high: count / 2n - 1n } : { low: 0n, high: count - 1n };
}

const WORD_OPERATORS = { '+': 'bvadd', '-': 'bvsub', '*': 'bvmul' } as const;

export class Narrowing implements SmvEncoding {
  private readonly symbols = new Map<Sym, Sym>();
  private readonly names = new Map<Sort, string[]>();
  private readonly terms = new Map<Term, Term>();
  private readonly finite = new Map<Term, boolean>();

  constructor(private readonly bounds: BoundsAnalysis) {}

  /** Whether the term can be narrowed. A function of Booleans, such as a temporal operator, stays as it is. */
  takes(root: Term): boolean {
    const combine = (term: Term, args: boolean[]): boolean => {
      if (args.includes(false)) return false;
      if (term.op === 'apply' && args.length > 0)
        return [term, ...term.args].every(({ sort }) => sort === BOOL);
      return term.sort === INT
        ? this.bounds.of(term) !== null
        : term.sort.kind === 'datatype' || isBits(term.sort);
    };
    return reduceTerm(root, combine, undefined, this.finite);
  }

  symbol(symbol: Sym): Sym {
    const { name, sort } = symbol;
    if (isBits(sort)) return symbol;
    return cached(this.symbols, symbol, () => {
      const bounds = this.boundsOf(apply(symbol));
      const names =
        sort.kind === 'datatype'
          ? cached(this.names, sort, () => sort.constructors.map((one) => one.name))
          : undefined;
      return new Sym(name, [], bitVecSort(widthFor(bounds)), { ...bounds, names });
    });
  }

  term(root: Term): Term {
    return reduceTerm<Term>(root, (term, args) => this.narrowed(term, args), undefined, this.terms);
  }

  fitted(term: Term, symbol: Sym): Term {
    return term.sort === INT
      ? this.resized(term, this.term(term), widthOf(this.symbol(symbol).sort))
      : this.term(term);
  }

  validity(symbol: Sym): Term {
    if (symbol.sort.kind !== 'datatype') return TRUE;
    const bounds = this.boundsOf(apply(symbol));
    if (bounds.high === representable(bounds).high) return TRUE;
    return build('bvule', [apply(this.symbol(symbol)), bitVec(bounds.high, widthFor(bounds))]);
  }

  decoded(value: Term, symbol: Sym): Term | undefined {
    if (isBits(symbol.sort)) return value;
    const plain = decodedValue(this.symbol(symbol), value);
    if (plain === value) return undefined;
    return plain.op === 'construct' ? construct(symbol.sort as DatatypeSort, plain.indices[0]) : plain;
  }

  private boundsOf(term: Term): IntegerBounds {
    if (term.sort.kind === 'datatype') return { low: 0n, high: BigInt(term.sort.constructors.length - 1) };
    const bounds = this.bounds.of(term);
    assert(bounds, 'only a bounded term is narrowed');
    return bounds;
  }

  /** `word` stands for `term`. The result is the same number modulo 2^width. */
  private resized(term: Term, word: Term, width: number): Term {
    return resizedWord(word, width, this.boundsOf(term).low < 0n);
  }

  private narrowed(term: Term, args: readonly Term[]): Term {
    const at = (width: number, position: number): Term =>
      this.resized(term.args[position], args[position], width);
    if (term.op === 'apply') return apply(this.symbol(term.symbol), args);
    if (term.op === 'construct') return bitVec(term.indices[0], widthFor(this.boundsOf(term)));
    if (term.op === 'int2bv') return at(term.indices[0], 0);
    if (term.sort !== INT) {
      if (term.args[0]?.sort === INT) return this.comparison(term, at);
      return term.op === 'ite' && term.sort !== args[1].sort
        ? build('ite', args)
        : term.op === '='
          ? fold(term, args)
          : withArguments(term, args);
    }
    const width = widthFor(this.boundsOf(term));
    switch (term.op) {
      case 'literal':
        return bitVec(term.value as bigint, width);
      case 'bv2nat':
        return args[0];
      case 'ite':
        return build('ite', [args[0], at(width, 1), at(width, 2)]);
      case 'neg':
        return build('bvneg', [at(width, 0)]);
      case '+':
      case '-':
      case '*': {
        const operator = WORD_OPERATORS[term.op];
        return args.map((_, i) => at(width, i)).reduce((a, b) => build(operator, [a, b]));
      }
    }
    assert(term.op === 'div' || term.op === 'mod', 'every bounded operator has a circuit');
    const wide = Math.max(...args.map(({ sort }) => widthOf(sort)));
    return resizedWord(
      build(term.op === 'div' ? 'bvudiv' : 'bvurem', [at(wide, 0), at(wide, 1)]),
      width,
      false,
    );
  }

  /** The declared bounds settle nothing here, since these comparisons are what keeps a variable within them. */
  private comparison({ op, args }: Term, at: (width: number, position: number) => Term): Term {
    const [a, b] = args.map((arg) =>
      arg.op === 'literal' ? this.boundsOf(arg) : representable(this.boundsOf(arg)),
    );
    if (a.high < b.low || (op === '<=' && a.high === b.low)) return op === '=' ? FALSE : TRUE;
    if (b.high < a.low) return FALSE;
    const both = hull([a.low, a.high, b.low, b.high]);
    const words = [0, 1].map((position) => at(widthFor(both), position));
    if (op === '=') return eq(words[0], words[1]);
    return build(both.low < 0n ? (op === '<' ? 'bvslt' : 'bvsle') : op === '<' ? 'bvult' : 'bvule', words);
  }
}
