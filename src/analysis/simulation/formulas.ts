// Small views of formulas that the parts of this engine share.
import { all, ite, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { isBinder, type Sym, type Term } from '../../logic/term.js';
import { conjuncts, isConnective, reduceTerm, subterms } from '../../logic/walk.js';
import { isProductOfUnknowns } from '../../model/features.js';

/** The disjuncts of a formula that is a disjunction in any spelling. */
export function alternativesOf(formula: Term): readonly Term[] | undefined {
  const [a, b, c] = formula.args;
  if (formula.op === 'or') return formula.args;
  if (formula.op === '=>') return [not(a), b];
  if (formula.op === 'ite') return [all([a, b]), all([not(a), c])];
  return formula.op === 'not' && a.op === 'and' ? a.args.map(not) : undefined;
}

/** The conjuncts, also of negated disjunctions and implications. */
export function factsOf(formula: Term): Term[] {
  const facts = new Set<Term>();
  const seen = new Set<Term>();
  for (const pending = conjuncts(formula).reverse(); pending.length > 0;) {
    const fact = pending.pop()!;
    if (seen.has(fact)) continue;
    seen.add(fact);
    const inner = fact.op === 'not' ? fact.args[0] : undefined;
    const [a, b, c] = inner?.args ?? [];
    if (inner?.op === 'not') pending.push(...conjuncts(a));
    else if (inner?.op === 'or' || inner?.op === '=>')
      pending.push(...alternativesOf(inner)!.flatMap((part) => conjuncts(not(part))));
    else if (inner?.op === 'ite') pending.push(...conjuncts(ite(a, not(b), not(c))));
    else facts.add(fact);
  }
  return [...facts];
}

const NO_SYMBOLS: readonly Sym[] = [];
const symbolLists = new WeakMap<Term, readonly Sym[]>();

/** Cached, because the same conjuncts come back in many tasks. */
export function cachedSymbolsIn(root: Term): readonly Sym[] {
  const combine = (term: Term, parts: (readonly Sym[])[]): readonly Sym[] => {
    const symbols = [...new Set([...(term.op === 'apply' ? [term.symbol] : []), ...parts.flat()])];
    symbolLists.set(term, symbols);
    return symbols;
  };
  return (
    symbolLists.get(root) ??
    reduceTerm(root, combine, (term) => (term.hasSymbol ? symbolLists.get(term) : NO_SYMBOLS))
  );
}

/** The atoms outside quantifiers, also those in the conditions of `ite`s. */
export function comparisonsIn(roots: readonly Term[]): Term[] {
  const isAtom = (term: Term): boolean =>
    term.sort === BOOL &&
    !isConnective(term) &&
    term.op !== 'literal' &&
    !term.hasBinder &&
    term.args[0]?.sort.kind !== 'array';
  return subterms(roots, (term) => !isBinder(term)).filter(
    (term) => isAtom(term) || (term.op === 'select' && term.sort === BOOL),
  );
}

/** A product of unknowns, a quotient or a remainder. */
export function isNonlinear(term: Term): boolean {
  return isProductOfUnknowns(term) || term.op === 'div' || term.op === 'mod';
}
