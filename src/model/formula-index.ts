// Formulas by the symbols that they mention, so that a query about a few variables can find its hypotheses without a scan.
import type { Sym, Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { cached } from '../support/cached.js';

/**
 * A symbol in more formulas than this is a hub, and a formula with more symbols is wide. Following either
 * would put most of the system into each query.
 */
const MOST_FOLLOWED = 24;

export class FormulaIndex {
  private readonly symbols = new Map<Term, readonly Sym[]>();
  private readonly bySymbol = new Map<Sym, Set<Term>>();
  /** Each formula once, under the symbol that was its rarest when it came. */
  private readonly byRarest = new Map<Sym | undefined, Set<Term>>();

  constructor(formulas: Iterable<Term> = []) {
    for (const formula of formulas) this.add(formula);
  }

  add(formula: Term): void {
    if (this.symbols.has(formula)) return;
    const symbols = [...symbolsIn(formula)];
    this.symbols.set(formula, symbols);
    let rarest: Sym | undefined;
    for (const symbol of symbols) {
      const { size } = cached(this.bySymbol, symbol, () => new Set<Term>()).add(formula);
      if (!rarest || size < this.mentioning(rarest).size) rarest = symbol;
    }
    cached(this.byRarest, rarest, () => new Set<Term>()).add(formula);
  }

  delete(formula: Term): void {
    for (const symbol of this.symbolsOf(formula)) this.bySymbol.get(symbol)?.delete(formula);
    for (const symbol of [undefined, ...this.symbolsOf(formula)]) this.byRarest.get(symbol)?.delete(formula);
    this.symbols.delete(formula);
  }

  symbolsOf(formula: Term): readonly Sym[] {
    return this.symbols.get(formula) ?? [];
  }

  isWide(formula: Term): boolean {
    return this.symbolsOf(formula).length > MOST_FOLLOWED;
  }

  mentioning(symbol: Sym): ReadonlySet<Term> {
    return this.bySymbol.get(symbol) ?? new Set();
  }

  /** Those that mention any of the symbols. */
  touching(symbols: Iterable<Sym>): Term[] {
    return [...new Set([...symbols].flatMap((symbol) => [...this.mentioning(symbol)]))];
  }

  /** Those that mention no other symbols. */
  within(symbols: ReadonlySet<Sym>): Term[] {
    const found: Term[] = [];
    for (const symbol of [undefined, ...symbols])
      for (const formula of this.byRarest.get(symbol) ?? [])
        if (this.symbolsOf(formula).every((one) => symbols.has(one))) found.push(formula);
    return found;
  }

  /** Those that mention one of the symbols that is no hub, and those over the symbols that this brings together. */
  near(symbols: ReadonlySet<Sym>): Term[] {
    const direct = this.touching(
      [...symbols].filter((symbol) => this.mentioning(symbol).size <= MOST_FOLLOWED),
    );
    const brought = direct
      .map((formula) => this.symbolsOf(formula))
      .filter(({ length }) => length <= MOST_FOLLOWED);
    return [...new Set([...direct, ...this.within(new Set([...symbols, ...brought.flat()]))])];
  }

  /** What a step of a rule over `ruleSymbols` and the formula have to do with. A very wide formula adds nothing. */
  sliceOf(formula: Term, ruleSymbols: Iterable<Sym>): Set<Sym> {
    return new Set([...(this.isWide(formula) ? [] : this.symbolsOf(formula)), ...ruleSymbols]);
  }

  /** Those that a path of shared symbols connects with the symbols. The others are independent of them. */
  connected(symbols: Iterable<Sym>): Term[] {
    const reached = new Set(symbols);
    for (const symbol of reached)
      for (const formula of this.mentioning(symbol))
        for (const other of this.symbolsOf(formula)) reached.add(other);
    return this.within(reached);
  }
}
