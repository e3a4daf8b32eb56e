// One line of a line-oriented format, taken word by word.
import type { InputError, InputErrorCode, Location, Source } from '../../support/source.js';

const LONGEST_QUOTED = 40;

export class Line {
  private readonly pattern: RegExp = /\S+/g;
  /** Where the last word that was taken starts, within the line. */
  private column: number = 0;

  constructor(
    private readonly source: Source,
    private readonly offset: number,
    private readonly text: string,
  ) {}

  get location(): Location {
    return this.source.locate(this.offset + this.text.search(/\S|$/));
  }

  get isDone(): boolean {
    return this.text.slice(this.pattern.lastIndex).trim() === '';
  }

  word(expected: string): string {
    const found = this.pattern.exec(this.text);
    this.column = found?.index ?? this.text.trimEnd().length;
    if (!found) throw this.error('syntax', `expected ${expected}`);
    return found[0];
  }

  /** The next word, which must have this form. */
  match(form: RegExp, expected: string): string {
    const word = this.word(expected);
    if (form.test(word)) return word;
    throw this.error(
      'syntax',
      `expected ${expected}, but found ${JSON.stringify(word.slice(0, LONGEST_QUOTED))}`,
    );
  }

  number(expected: string): number {
    return Number(this.match(/^\d{1,15}$/, expected));
  }

  /** All that is left, which may hold spaces. */
  rest(): string {
    // Not trim(): in binary AIGER, the byte 0xA0 may end a UTF-8 character.
    return this.text.slice(this.pattern.lastIndex).match(/[^ \t\n](?:[^]*[^ \t\n])?/)?.[0] ?? '';
  }

  end(): void {
    if (!this.isDone) this.match(/^$/, 'the end of the line');
  }

  /** An error at the last word that was taken. */
  error(code: InputErrorCode, message: string): InputError {
    return this.source.error(code, message, this.offset + this.column);
  }
}
