// Where input came from, and the error that points at it.
import { counted } from './counted.js';
import { didYouMean } from './suggest.js';

export interface Location {
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 1. */
  readonly column: number;
}

export type InputErrorCode =
  | 'syntax'
  | 'sort'
  | 'annotation'
  | 'unknown-name'
  | 'duplicate-name'
  | 'unsupported'
  | 'inexpressible'
  | 'limit'
  | 'file'
  | 'usage';

/** Bad input or usage. The command line prints it without a stack trace, and exits with status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly code: InputErrorCode,
    message: string,
    readonly location?: Location,
    readonly lineText?: string,
  ) {
    super(message);
  }
}

/** A decoded input. `text` has no byte-order mark and only `\n` line ends; binary formats use `bytes`. */
export class Source {
  private lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
    readonly bytes: Uint8Array = new Uint8Array(),
  ) {}

  locate(offset: number): Location {
    const starts = (this.lineStarts ??= lineStartsOf(this.text));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: offset - starts[low] + 1 };
  }

  lineText(line: number): string {
    const starts = (this.lineStarts ??= lineStartsOf(this.text));
    return this.text.slice(starts[line - 1], (starts[line] ?? this.text.length + 1) - 1);
  }

  /** An error to throw, for this offset into `text`. */
  error(code: InputErrorCode, message: string, offset: number): InputError {
    const location = this.locate(offset);
    return new InputError(code, withInvisibleNamed(message), location, this.lineText(location.line));
  }

  unsupported(construct: string, offset: number, format?: string): InputError {
    return this.error('unsupported', `${construct} is not supported${format ? ` in ${format}` : ''}`, offset);
  }

  /** `what` is the kind of name, such as "sort". */
  unknown(what: string, name: string, known: Iterable<string>, offset: number): InputError {
    return this.error('unknown-name', `unknown ${what} ${name}${didYouMean(name, known)}`, offset);
  }

  /** `key` is the name's full form, where it has one. */
  lookUp<T>(table: ReadonlyMap<string, T>, what: string, name: string, offset: number, key = name): T {
    if (table.has(key)) return table.get(key)!;
    throw this.unknown(what, name, table.keys(), offset);
  }

  requireArguments(name: string, wanted: number, given: number, offset: number): void {
    if (given !== wanted)
      throw this.error('sort', `${name} takes ${counted(wanted, 'argument')}, not ${given}`, offset);
  }
}

/** Text that is copied from a web page or a terminal brings characters that a message could not show. */
function withInvisibleNamed(message: string): string {
  return message.replace(/(?![ \t\n])[\p{Cc}\p{Cf}\p{Zs}]/gu, (character) => {
    const code = character.codePointAt(0)!.toString(16).toUpperCase();
    return `<U+${code.padStart(4, '0')}>`;
  });
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

export function sourceOfText(file: string, text: string, bytes?: Uint8Array): Source {
  let clean = text.replace(/^\uFEFF+/, '');
  if (clean.includes('\r')) clean = clean.replace(/\r+\n|\r/g, '\n');
  // DOS editors end a file with Ctrl-Z.
  if (clean.endsWith('\x1a')) clean = clean.slice(0, -1);
  return new Source(file, clean, bytes);
}

export function startOf(file: string): { file: string; line: number; column: number } {
  return { file, line: 1, column: 1 };
}
