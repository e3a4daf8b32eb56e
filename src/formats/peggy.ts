// Runs a parser that Peggy has generated, and turns each way in which it can fail into a located message.
import type { InputErrorCode, Source } from '../support/source.js';

const MOST_EXPECTED_LISTED = 4;

/** What a grammar's actions find in `options`. */
export interface GrammarOptions {
  /** The parser keeps here the offset of the last construct that it has entered. */
  reached: number;
  refuse(code: InputErrorCode, message: string, offset: number): never;
}

interface PeggyError extends Error {
  readonly location: { readonly start: { readonly offset: number } };
  readonly expected: readonly { readonly text?: string; readonly description?: string }[];
}

/** A grammar's rule for blanks and comments is to be called "space", which messages leave out. */
export function parseSource<Tree, Own = unknown>(
  source: Source,
  parse: (text: string, options: GrammarOptions & Own) => Tree,
  own?: NoInfer<Own>,
): Tree {
  const refuse: GrammarOptions['refuse'] = (code, message, offset) => {
    throw source.error(code, message, offset);
  };
  const options = { reached: 0, refuse, ...(own as Own) };
  try {
    return withinStack(
      source,
      () => options.reached,
      () => parse(source.text, options),
    );
  } catch (error) {
    if (!(error instanceof Error && 'expected' in error)) throw error;
    const { location, expected } = error as PeggyError;
    const { offset } = location.start;
    const [token] = /^(?:[\w'~#$^.?]+|[^ \t\n])/u.exec(source.text.slice(offset, offset + 40)) ?? [];
    const wanted = new Set(
      expected.flatMap(({ text, description }) => (text ? `\`${text}\`` : (description ?? []))),
    );
    wanted.delete('space');
    const hint =
      wanted.size > 0 && wanted.size <= MOST_EXPECTED_LISTED ? `; expected ${[...wanted].join(' or ')}` : '';
    throw source.error('syntax', `unexpected ${token ? `\`${token}\`` : 'end of the file'}${hint}`, offset);
  }
}

/** Parsers and type checkers recurse on the nesting of the source. `reached` tells how far the work has come. */
export function withinStack<T>(source: Source, reached: () => number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw source.error('limit', 'an expression, a statement or a type is nested too deeply', reached());
  }
}
