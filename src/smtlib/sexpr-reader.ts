// Text to S-expressions. A first pass only matches the parentheses, and a list's items are made when they are
// asked for. So a file that is one huge term is never a tree all at once, and nesting costs no call stack.
import { LIMITS } from '../support/limits.js';
import type { Source } from '../support/source.js';
import { headOf, isOnlyOutput, type List, type SExprAtom, type SExpression } from './sexpr.js';

interface SyntaxOptions {
  /** MoXI: a `'` right after `|x|` belongs to the symbol, which is then `x'`. */
  readonly primes?: boolean;
}

const enum Character {
  Word,
  Space,
  Open,
  Close,
  Comment,
  Bar,
  Quote,
  Control,
}

const CLASSES = new Uint8Array(256).fill(Character.Control, 0, 32);
for (const space of ' \t\n\r\f\u00a0') CLASSES[space.charCodeAt(0)] = Character.Space;
for (const [character, kind] of [
  ['(', Character.Open],
  [')', Character.Close],
  [';', Character.Comment],
  ['|', Character.Bar],
  ['"', Character.Quote],
] as const)
  CLASSES[character.charCodeAt(0)] = kind;

const [HASH, COLON, ZERO, NINE] = Buffer.from('#:09');

/** One byte for each code unit, as bytes are scanned much faster than a string. Those past Latin-1 count as letters. */
function bytesOf(text: string): Uint8Array {
  const bytes = Buffer.from(text, 'latin1');
  for (const { 0: wide, index } of text.matchAll(/[\u0100-\uffff]+/g))
    bytes.fill('x', index, index + wide.length);
  return bytes;
}

export function* readSExpressions(source: Source, options: SyntaxOptions = {}): Generator<SExpression> {
  const reader = new SExpressionReader(source, options);
  for (let expression = reader.next(); expression; expression = reader.next()) yield expression;
}

/** A script's commands, by their names, up to `(exit)` and without those that only ask a solver to print. */
export function* readCommands(source: Source, options?: SyntaxOptions): Generator<[string, List]> {
  for (const command of readSExpressions(source, options)) {
    const name = headOf(command);
    if (command.kind !== 'list' || name === undefined)
      throw source.error('syntax', 'expected a command in parentheses', command.offset);
    if (name === 'exit') return;
    if (!isOnlyOutput(name)) yield [name, command];
  }
}

class LazyList implements List {
  readonly kind = 'list';
  private made: SExpression[] | undefined = undefined;

  constructor(
    private readonly reader: SExpressionReader,
    readonly offset: number,
    private readonly number: number,
  ) {}

  get items(): SExpression[] {
    return (this.made ??= this.reader.itemsOf(this.number, this.offset));
  }

  forget(): void {
    this.made = undefined;
  }
}

class SExpressionReader {
  /** Lists are numbered as they open. For each: the offset after it, and the number of the next list after that. */
  private ends = new Int32Array(1024);
  private successors = new Int32Array(1024);
  private listCount = 0;
  private topLevelOffset = 0;
  /** Where the last atom ended. */
  private atomEnd = 0;
  private readonly bytes: Uint8Array;

  constructor(
    private readonly source: Source,
    private readonly options: SyntaxOptions,
  ) {
    this.bytes = bytesOf(source.text);
  }

  next(): SExpression | undefined {
    const { source } = this;
    const at = this.afterSpace(this.topLevelOffset);
    if (at === source.text.length) return undefined;
    switch (CLASSES[this.bytes[at]]) {
      case Character.Close:
        throw source.error('syntax', 'this ) closes nothing', at);
      case Character.Open: {
        const list = new LazyList(this, at, this.listCount);
        this.topLevelOffset = this.matchParentheses(at);
        return list;
      }
    }
    const atom = this.atom(at);
    this.topLevelOffset = this.atomEnd;
    return atom;
  }

  itemsOf(list: number, offset: number): SExpression[] {
    const { bytes, ends } = this;
    const items: SExpression[] = [];
    const closing = ends[list] - 1;
    let inner = list + 1;
    for (let at = this.afterSpace(offset + 1); at < closing; at = this.afterSpace(at)) {
      if (CLASSES[bytes[at]] === Character.Open) {
        items.push(new LazyList(this, at, inner));
        at = ends[inner];
        inner = this.successors[inner];
      } else {
        items.push(this.atom(at));
        at = this.atomEnd;
      }
    }
    return items;
  }

  /** Records the list that opens at `start` and those inside it. Gives the offset after it. */
  private matchParentheses(start: number): number {
    const { source, bytes } = this;
    const open: number[] = [];
    for (let at = start; at < bytes.length; at++) {
      const kind = CLASSES[bytes[at]];
      if (kind === Character.Word || kind === Character.Space) continue;
      if (kind === Character.Open) {
        if (open.length === LIMITS.nesting)
          throw source.error('limit', `parentheses nest more than ${LIMITS.nesting} deep`, at);
        open.push(this.newList());
      } else if (kind === Character.Close) {
        const list = open.pop()!;
        this.ends[list] = at + 1;
        this.successors[list] = this.listCount;
        if (open.length === 0) return at + 1;
      } else if (kind === Character.Comment) at = this.afterSpace(at) - 1;
      else {
        this.atom(at);
        at = this.atomEnd - 1;
      }
    }
    throw source.error('syntax', 'the file ends before this ( is closed', start);
  }

  private newList(): number {
    if (this.listCount === this.ends.length) {
      this.ends = doubled(this.ends);
      this.successors = doubled(this.successors);
    }
    return this.listCount++;
  }

  /** Comments are space too. */
  private afterSpace(start: number): number {
    const { bytes } = this;
    let at = start;
    while (at < bytes.length) {
      const kind = CLASSES[bytes[at]];
      if (kind === Character.Space) at++;
      else if (kind === Character.Comment) at = this.source.text.indexOf('\n', at) + 1 || bytes.length;
      else break;
    }
    return at;
  }

  private atom(offset: number): SExprAtom {
    const code = this.bytes[offset];
    switch (CLASSES[code]) {
      case Character.Word:
        return this.word(offset);
      case Character.Bar:
        return this.quotedSymbol(offset);
      case Character.Quote:
        return this.string(offset);
      default:
        throw this.source.error('syntax', `unexpected control character (code ${code})`, offset);
    }
  }

  private quotedSymbol(offset: number): SExprAtom {
    const { text } = this.source;
    const end = text.indexOf('|', offset + 1);
    if (end < 0) throw this.source.error('syntax', 'the file ends before this | is closed', offset);
    const prime = this.options.primes && text[end + 1] === "'" ? "'" : '';
    this.atomEnd = end + 1 + prime.length;
    return { kind: 'symbol', text: text.slice(offset + 1, end) + prime, quoted: true, offset };
  }

  private string(offset: number): SExprAtom {
    const { text } = this.source;
    let end = text.indexOf('"', offset + 1);
    while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2);
    if (end < 0) throw this.source.error('syntax', 'the file ends before this " is closed', offset);
    this.atomEnd = end + 1;
    return { kind: 'string', text: text.slice(offset + 1, end).replaceAll('""', '"'), quoted: false, offset };
  }

  private word(offset: number): SExprAtom {
    const { bytes } = this;
    let end = offset + 1;
    while (end < bytes.length && CLASSES[bytes[end]] === Character.Word) end++;
    this.atomEnd = end;
    const word = this.source.text.slice(offset, end);
    return { kind: this.kindOf(word, offset), text: word, quoted: false, offset };
  }

  private kindOf(word: string, offset: number): SExprAtom['kind'] {
    const first = this.bytes[offset];
    if (first !== HASH && !(first >= ZERO && first <= NINE)) return first === COLON ? 'keyword' : 'symbol';
    if (word.length > LIMITS.numeralLength)
      throw this.source.error('limit', `a number has more than ${LIMITS.numeralLength} digits`, offset);
    if (/^\d+$/.test(word)) return 'numeral';
    if (/^\d+\.\d*$/.test(word)) return 'decimal';
    if (/^#b[01]+$/.test(word)) return 'binary';
    return /^#x[\da-fA-F]+$/.test(word) ? 'hexadecimal' : 'symbol';
  }
}

function doubled(numbers: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}
