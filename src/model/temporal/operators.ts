// LTL operators are applications of symbols named `ltl.G` and so on, which no system declares.
import { Sym, apply, symbolOver, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import type { PropertyName } from '../system.js';

const OPERATOR_NAME = /^ltl\.([XNFGURYZOHST])$/;

/** Whether the property speaks of infinite runs. */
export function isTemporal({ kind }: PropertyName): boolean {
  return kind === 'live' || kind === 'ltl';
}

/** The letter of the LTL operator at the top of the term, if there is one. */
export function operatorOf(term: Term): string | undefined {
  return term.op === 'apply' && term.args.length > 0 ? OPERATOR_NAME.exec(term.symbol.name)?.[1] : undefined;
}

export function isLtlOperation(term: Term): boolean {
  return operatorOf(term) !== undefined;
}

const operators = new Map<string, Sym>();

/** A temporal operator, by its full name, over these operands. It has one symbol for each sort of operand. */
export function temporalTerm(name: string, ...args: readonly Term[]): Term {
  const [{ sort }] = args;
  const symbol = cached(operators, `${name} ${sort.id}`, () => symbolOver(name, args, sort));
  return apply(symbol, args);
}

export function infinitelyOften(condition: Term): Term {
  return temporalTerm('ltl.G', temporalTerm('ltl.F', condition));
}
