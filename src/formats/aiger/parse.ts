// The sections of an AIGER 1.9 file, ASCII or binary. The text of a binary file has one character for each byte.
import type { InputError, Source } from '../../support/source.js';
import { Line } from '../circuit/line.js';

/** Binary files declare inputs by their count alone, so a tiny file could ask for any number. */
const MOST_INPUTS = 1 << 22;
const MOST_VARIABLES = 2 ** 30;

/** A literal, and where it stands. */
export interface AigerEntry {
  readonly literal: number;
  readonly line: Line;
}
export interface AigerLatch extends AigerEntry {
  readonly next: number;
  readonly reset: number;
}
export interface Gate extends AigerEntry {
  readonly args: readonly [number, number];
}

export interface AigerFile {
  readonly inputs: readonly AigerEntry[];
  readonly latches: readonly AigerLatch[];
  readonly outputs: readonly AigerEntry[];
  readonly bad: readonly AigerEntry[];
  readonly constraints: readonly AigerEntry[];
  readonly justice: readonly { readonly conditions: readonly AigerEntry[]; readonly line: Line }[];
  readonly fairness: readonly AigerEntry[];
  readonly gates: readonly Gate[];
  /** By the first word of their line: `i0`, `l12`. */
  readonly symbols: ReadonlyMap<string, string>;
}

export function parseAiger(source: Source): AigerFile {
  return new Parser(source).file();
}

function repeat<T>(count: number, item: (position: number) => T): T[] {
  // The header's counts are not trusted with an allocation.
  const items: T[] = [];
  while (items.length < count) items.push(item(items.length));
  return items;
}

class Parser {
  private offset: number = 0;
  private variables: number = 0;
  private isBinary: boolean = false;

  constructor(private readonly source: Source) {}

  file(): AigerFile {
    const header = this.line('the header');
    const [i, l, o, a, b = 0, c = 0, j = 0, f = 0] = this.counts(header);
    const inputs = repeat(i, (n) =>
      this.isBinary ? { literal: 2 * (n + 1), line: header } : this.entry('an input'),
    );
    const latches = repeat(l, (n) => this.latch(2 * (i + n + 1)));
    const outputs = repeat(o, () => this.entry('an output'));
    const bad = repeat(b, () => this.entry('a bad state'));
    const constraints = repeat(c, () => this.entry('a constraint'));
    const justiceSizes = repeat(j, () => {
      const line = this.line('the size of a justice property');
      return { line, size: line.number('the size of a justice property') };
    });
    const justice = justiceSizes.map(({ line, size }) => ({
      line,
      conditions: repeat(size, () => this.entry('a justice condition')),
    }));
    const fairness = repeat(f, () => this.entry('a fairness condition'));
    const gates = repeat(a, (n) =>
      this.isBinary ? this.binaryGate(2 * (i + l + n + 1), header) : this.gate(),
    );
    const symbols = this.symbols(new Map(Object.entries({ i, l, o, b, c, j, f })));
    const constraining = this.isBinary ? this.abcConstraintCount() : 0;
    // Where the header has no place for them, ABC keeps constraints as the last outputs, which must stay false.
    for (const { literal, line } of b + c + j === 0 ? outputs.splice(Math.max(0, o - constraining)) : [])
      constraints.push({ literal: literal ^ 1, line });
    return { inputs, latches, outputs, bad, constraints, justice, fairness, gates, symbols };
  }

  /** ABC's `&w` puts blocks right after the comment mark: a letter, a length in four bytes, and the data. */
  private abcConstraintCount(): number {
    const { source } = this;
    const numberAt = (at: number): number =>
      Buffer.from(source.text.slice(at, at + 4), 'latin1').readUInt32BE();
    let count = 0;
    for (let at = this.offset + 1; at + 5 <= source.text.length && /[a-z]/.test(source.text[at]);) {
      const end = at + 5 + numberAt(at + 1);
      if (end > source.text.length) break;
      if (source.text[at] === 'c' && end === at + 9) count = numberAt(at + 5);
      if ('ht'.includes(source.text[at]))
        throw source.error('unsupported', "ABC's boxes are not supported", at);
      at = end;
    }
    return count;
  }

  /** Those after M. */
  private counts(header: Line): number[] {
    if (this.source.text.startsWith('aig2'))
      throw header.error('unsupported', "ABC's compact form is not supported: write the file without -c");
    this.isBinary = header.match(/^a[ai]g$/, 'aag or aig') === 'aig';
    this.variables = header.number('the highest variable');
    if (this.variables >= MOST_VARIABLES) throw header.error('limit', 'too many variables');
    const counts: number[] = [];
    while (counts.length < 4 || (counts.length < 8 && !header.isDone)) counts.push(header.number('a count'));
    header.end();
    const [inputs, latches, , gates] = counts;
    if (inputs > MOST_INPUTS) throw header.error('limit', `more than ${MOST_INPUTS} inputs`);
    if (this.isBinary && this.variables !== inputs + latches + gates) {
      throw header.error('syntax', 'in a binary file, M must be I + L + A');
    }
    return counts;
  }

  private latch(implicit: number): AigerLatch {
    const line = this.line('a latch');
    const literal = this.isBinary ? implicit : this.literal(line, 'a latch');
    const next = this.literal(line, "the latch's next value");
    const reset = line.isDone ? 0 : this.literal(line, 'a reset value');
    line.end();
    return { literal, next, reset, line };
  }

  private gate(): Gate {
    const line = this.line('a gate');
    const [literal, left, right] = repeat(3, () => this.literal(line, 'the three literals of a gate'));
    line.end();
    return { literal, args: [left, right], line };
  }

  private binaryGate(literal: number, header: Line): Gate {
    const start = this.offset;
    const left = literal - this.delta();
    const right = left - this.delta();
    if (left < literal && right >= 0) return { literal, args: [left, right], line: header };
    throw this.source.error('syntax', `the gate ${literal} has an impossible argument`, start);
  }

  /** Seven bits a byte, least significant first. */
  private delta(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      if (this.offset >= this.source.text.length) throw this.endsEarly('a gate');
      const byte = this.source.text.charCodeAt(this.offset++);
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  }

  private symbols(counts: ReadonlyMap<string, number>): Map<string, string> {
    const symbols = new Map<string, string>();
    while (this.skipBlank()) {
      if (/^c(?!\d)/.test(this.source.text.slice(this.offset, this.offset + 2))) break;
      const line = this.line('a symbol');
      const key = line.match(/^[ilobcjf]\d+$/, 'a symbol or the comment mark c');
      if (Number(key.slice(1)) >= counts.get(key[0])!)
        throw line.error('unknown-name', 'the symbol names nothing');
      if (symbols.has(key)) throw line.error('duplicate-name', `${key} is named twice`);
      symbols.set(key, this.isBinary ? Buffer.from(line.rest(), 'latin1').toString() : line.rest());
    }
    return symbols;
  }

  private entry(expected: string): AigerEntry {
    const line = this.line(expected);
    const literal = this.literal(line, expected);
    line.end();
    return { literal, line };
  }

  private literal(line: Line, expected: string): number {
    const literal = line.number(expected);
    if (literal > 2 * this.variables + 1)
      throw line.error('syntax', "the literal is above the header's maximum");
    return literal;
  }

  /** Says whether any text is left. */
  private skipBlank(): boolean {
    const { text } = this.source;
    while (this.offset < text.length && ' \t\n'.includes(text[this.offset])) this.offset++;
    return this.offset < text.length;
  }

  private line(expected: string): Line {
    if (!this.skipBlank()) throw this.endsEarly(expected);
    const { text } = this.source;
    const start = this.offset;
    this.offset = text.indexOf('\n', start) + 1 || text.length;
    return new Line(this.source, start, text.slice(start, this.offset));
  }

  private endsEarly(expected: string): InputError {
    return this.source.error('syntax', `expected ${expected}, but the file ends`, this.source.text.length);
  }
}
