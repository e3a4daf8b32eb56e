// Interval analysis of integer terms, from the ranges of the variables.
import { INT, widthOf } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import type { IntegerBounds } from './types.js';

/** Products of products grow without end, and a wider number is of no use as a row of bits. */
const LARGEST_BOUND = 1n << 1024n;

export class BoundsAnalysis {
  readonly ofSymbols = new Map<Sym, IntegerBounds>();
  private readonly known = new Map<Term, IntegerBounds | null>();

  /** Null for a term that has none. */
  of(root: Term): IntegerBounds | null {
    return reduceTerm<IntegerBounds | null>(
      root,
      (term, args) => {
        const bounds = this.combined(term, term.op === 'ite' ? args.slice(1) : args);
        return bounds && bounds.high < LARGEST_BOUND && -bounds.low < LARGEST_BOUND ? bounds : null;
      },
      (term) => (term.sort === INT ? undefined : null),
      this.known,
    );
  }

  private combined(term: Term, args: readonly (IntegerBounds | null)[]): IntegerBounds | null {
    if (term.op === 'literal') return hull([term.value as bigint]);
    if (term.op === 'apply') return this.ofSymbols.get(term.symbol) ?? null;
    if (term.op === 'bv2nat') return { low: 0n, high: (1n << BigInt(widthOf(term.args[0].sort))) - 1n };
    if (!args.every((arg) => arg !== null)) return null;
    const [a, b] = args;
    switch (term.op) {
      case 'ite':
        return hull([a.low, a.high, b.low, b.high]);
      case '+':
        return args.reduce((x, y) => ({ low: x.low + y.low, high: x.high + y.high }));
      case '-':
        return { low: a.low - b.high, high: a.high - b.low };
      case 'neg':
        return { low: -a.high, high: -a.low };
      case '*':
        return args.reduce((x, y) => hull([x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high]));
      // The reader divides only magnitudes.
      case 'div':
        return hull([0n, a.high]);
      case 'mod':
        return hull([0n, b.high - 1n]);
      default:
        return null;
    }
  }
}

export function hull(numbers: readonly bigint[]): IntegerBounds {
  return { low: numbers.reduce((a, b) => (a < b ? a : b)), high: numbers.reduce((a, b) => (a > b ? a : b)) };
}
