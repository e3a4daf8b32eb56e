// What the parts of one reading share: the source, its warnings, and the limit on expansion.
import { fold } from '../../logic/build.js';
import { substitution, symbolSubstitution, type Rebuild } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { LIMITS } from '../../support/limits.js';
import type { InputErrorCode, Source } from '../../support/source.js';
import type { Warning } from '../../support/warning.js';
import type { Document, Reader } from '../format.js';
import { withinStack } from '../peggy.js';

export class FirstOrderReading {
  readonly warnings: Warning[] = [];
  /** The offset of what is being worked on. */
  reached = 0;
  private allowance: number;
  /** Kept, so that a term which grows with each assignment is not walked again at each read. */
  private readonly substitutions = new Map<string, (term: Term) => Term>();

  constructor(readonly source: Source) {
    this.allowance = LIMITS.expansion + 4 * source.text.length;
  }

  fail(code: InputErrorCode, message: string, at: number): never {
    throw this.source.error(code, message, at);
  }

  unsupported(construct: string, at: number): never {
    throw this.source.unsupported(construct, at);
  }

  warn(code: string, message: string, at: number): void {
    this.warnings.push({ code, message, location: this.source.locate(at) });
  }

  spend(terms: number): void {
    if ((this.allowance -= terms) < 0)
      this.fail(
        'limit',
        `definitions, modules and calls expand to more than ${LIMITS.expansion} terms`,
        this.reached,
      );
  }

  substitute(term: Term, from: readonly Term[], to: readonly Term[]): Term {
    const changes = from.map((old, i) => [old, to[i]] as const).filter(([old, fresh]) => old !== fresh);
    if (changes.length === 0) return term;
    const key = changes.map(([old, fresh]) => `${old.id}>${fresh.id}`).join();
    return cached(this.substitutions, key, () => substitution(new Map(changes), this.rebuild))(term);
  }

  /** For many terms: it remembers its work from call to call. */
  symbolReplacer(replacementOf: (symbol: Sym) => Sym | Term | undefined): (term: Term) => Term {
    return symbolSubstitution(replacementOf, this.rebuild);
  }

  readonly rebuild: Rebuild = (term, args) => {
    this.spend(1);
    return fold(term, args);
  };
}

/** A reader, from the function that does its work. */
export function firstOrderReader(documentOf: (reading: FirstOrderReading) => Document): Reader {
  return (source) => {
    const reading = new FirstOrderReading(source);
    const work = (): Document => ({ ...documentOf(reading), warnings: reading.warnings });
    return withinStack(source, () => reading.reached, work);
  };
}
