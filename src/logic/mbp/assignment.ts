import { fold } from '../build.js';
import type { Rational } from '../rational.js';
import { substitute } from '../substitute.js';
import { FALSE, TRUE, fresh, isBinder, numberOf, type Sym, type Term } from '../term.js';
import { reduceLazily } from './lazy-walk.js';

/** A solver's model, or anything else that gives terms their values. */
export interface ValueSource {
  evaluate(term: Term): Term;
  /** For a function, a nested array. */
  valueOf(symbol: Sym): Term;
}

/** A model with a cache. It skips the branches that are not taken, and can name terms. */
export class Assignment implements ValueSource {
  private readonly values = new Map<Term, Term>();
  private readonly names = new Map<Term, Term>();

  constructor(private readonly source: ValueSource) {}

  static of(source: ValueSource): Assignment {
    return source instanceof Assignment ? source : new Assignment(source);
  }

  evaluate(term: Term): Term {
    return reduceLazily(term, nextPart, this.combine, this.values);
  }

  valueOf(symbol: Sym): Term {
    return this.source.valueOf(symbol);
  }

  holds(formula: Term): boolean {
    return this.evaluate(formula) === TRUE;
  }

  readonly numberOf = (term: Term): Rational => {
    const value = numberOf(this.evaluate(term));
    if (!value) throw new RangeError('the model gives a number no rational value');
    return value;
  };

  /** A new constant that has the term's value. */
  name(term: Term): Term {
    const constant = fresh('named', term.sort);
    this.names.set(constant, substitute(term, this.names));
    return constant;
  }

  isName(term: Term): boolean {
    return this.names.has(term);
  }

  private readonly combine = (term: Term, parts: Term[]): Term => {
    if (term.op === 'literal') return term;
    const last = parts[parts.length - 1];
    if (term.op === 'ite' && parts.length === 2) return last;
    if ((term.op === 'and' && last === FALSE) || (term.op === 'or' && last === TRUE)) return last;
    if (parts.length > 0 && parts.length === term.args.length) {
      const value = fold(term, parts);
      if (value.op === 'literal') return value;
    }
    return this.source.evaluate(substitute(term, this.names));
  };
}

function nextPart(term: Term, parts: readonly Term[]): Term | undefined {
  const { op, args } = term;
  if (op === 'apply' || isBinder(term) || term.sort.kind === 'array' || args[0]?.sort.kind === 'array')
    return undefined;
  const last = parts[parts.length - 1];
  if (op === 'ite' && last) {
    if (parts.length > 1 || last.op !== 'literal') return undefined;
    return args[last === TRUE ? 1 : 2];
  }
  return (op === 'and' && last === FALSE) || (op === 'or' && last === TRUE) ? undefined : args[parts.length];
}
