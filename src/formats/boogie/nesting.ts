import type { Source } from '../../support/source.js';

/** The parser and the checker recurse on the nesting of the source. `reached` tells how far the work has come. */
export function withinStack<T>(source: Source, reached: () => number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw source.error('limit', 'an expression, a statement or a type is nested too deeply', reached());
  }
}
