import { all, and, any, or } from './build.js';
import type { Term } from './term.js';

/** Sufficient conditions for a formula to be true, and for it to be false, whatever some unknown does. */
export interface SureTruth {
  readonly always: Term;
  readonly never: Term;
}

export function flipped({ never, always }: SureTruth): SureTruth {
  return { never: always, always: never };
}

/** Of `not`, `and`, `or`, `=>` or `ite` over such formulas. */
export function sureTruthOf(op: string, args: readonly SureTruth[]): SureTruth | undefined {
  const [a, b, c] = args;
  const [nevers, alwayses] = [args.map(({ never }) => never), args.map(({ always }) => always)];
  if (op === 'not') return flipped(a);
  if (op === 'and') return { never: any(nevers), always: all(alwayses) };
  if (op === 'or') return { never: all(nevers), always: any(alwayses) };
  if (op === '=>') return { never: and(a.always, b.never), always: or(a.never, b.always) };
  const either = (then: Term, otherwise: Term): Term => or(and(a.always, then), and(a.never, otherwise));
  return op === 'ite' ? { never: either(b.never, c.never), always: either(b.always, c.always) } : undefined;
}
