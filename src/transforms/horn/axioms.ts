// Generated programs name their addresses by axioms, and give `&` and `|` by tables. These passes use what such
// axioms say in the clauses themselves, and then leave out the symbols that no clause has any more.
import { distinct, eq, fold } from '../../logic/build.js';
import { isNumeric } from '../../logic/sort.js';
import { FALSE, TRUE, type Application, type Sym, type Term } from '../../logic/term.js';
import { defaultValueOf } from '../../logic/values.js';
import { conjuncts, reduceTerm, symbolsIn } from '../../logic/walk.js';
import { atomsOf, type HornSystem } from '../../model/horn.js';
import { sortsIn } from '../../model/system.js';
import { groupBy } from '../../support/groups.js';
import { foldOverCases } from './cases.js';
import { normalised, rewriteClause } from './normalise.js';
import { transformOf, unchanged, type HornTransform } from './transform.js';

/** An axiom that gives a symbol a literal value, at literal arguments. */
function entryOf(axiom: Term): [Application, Term] | undefined {
  const sides = axiom.op === '=' ? axiom.args : axiom.op === 'not' ? [axiom.args[0], FALSE] : [axiom, TRUE];
  const [place, value] = sides[0].op === 'literal' ? sides.toReversed() : sides;
  const isEntry = place.op === 'apply' && [...place.args, value].every(({ op }) => op === 'literal');
  return isEntry ? [place, value] : undefined;
}

function evaluating(table: ReadonlyMap<Term, Term>): (term: Term) => Term {
  const cache = new Map<Term, Term>();
  const lookUp = (term: Term, args: readonly Term[]): Term => {
    const folded = fold(term, args);
    return table.get(folded) ?? folded;
  };
  return (root) =>
    reduceTerm(root, (term, args: Term[]) => foldOverCases(term, args, lookUp), undefined, cache);
}

/** The values that the axioms give, also through each other, and the axioms that say more. */
function tableOf(axioms: readonly Term[]): { table: Map<Application, Term>; rest: Term[] } {
  const table = new Map<Application, Term>();
  let rest = axioms.flatMap(conjuncts);
  for (let size = -1; size < table.size;) {
    size = table.size;
    for (const [place, value] of rest.map(entryOf).filter((entry) => entry !== undefined))
      table.set(place, value);
    if (size < table.size) rest = rest.map(evaluating(table)).flatMap(conjuncts);
  }
  return { table, rest };
}

/** Also folds the comparisons that compilers wrap around truth values, as in `(if b then 1 else 0) != 0`. */
export function evaluateTerms(horn: HornSystem): HornTransform | undefined {
  const evaluate = evaluating(tableOf(horn.axioms).table);
  let hasChanged = false;
  const traced = horn.clauses.flatMap((clause, position) => {
    const same = unchanged(clause, position);
    const terms = [clause.constraint, ...atomsOf(clause).flatMap(({ args }) => args)];
    if (terms.every((term) => evaluate(term) === term)) return [same];
    hasChanged = true;
    return normalised(rewriteClause(same, clause.variables, evaluate));
  });
  return hasChanged ? transformOf(horn, horn.predicates, traced) : undefined;
}

/** The terms of which the axiom says that they all differ. */
export function differingIn(axiom: Term): readonly Term[] {
  if (axiom.op === 'distinct') return axiom.args;
  return axiom.op === 'not' && axiom.args[0].op === '=' ? axiom.args[0].args : [];
}

/** Only axioms that plainly have a model are dropped, so that a derivation can be completed to one. */
export function dropUnusedSymbols(horn: HornSystem): HornTransform | undefined {
  const { table, rest } = tableOf(horn.axioms);
  const inClauses = symbolsIn(horn.clauses.flatMap((clause) => [clause.constraint, ...atomsOf(clause)]));
  const mentions = groupBy(
    rest.flatMap((axiom) => [...symbolsIn(axiom)]),
    (symbol) => symbol,
  );
  const isSpare = (term: Term): boolean =>
    term.op === 'apply' &&
    term.args.length === 0 &&
    isNumeric(term.sort) &&
    !inClauses.has(term.symbol) &&
    mentions.get(term.symbol)!.length === 1;
  const narrowed = rest.map((axiom) => {
    const members = differingIn(axiom);
    const isPlain = members.length > 0 && members.every(({ args }) => args.length === 0);
    return isPlain ? distinct(members.filter((member) => !isSpare(member))) : axiom;
  });
  const used = new Set<Sym>([...inClauses, ...symbolsIn(narrowed)]);
  const rigid = horn.rigid.filter((symbol) => used.has(symbol));
  if (rigid.length === horn.rigid.length) return undefined;

  const entries = [...table]
    .filter(([{ symbol }]) => used.has(symbol))
    .map(([place, value]) => eq(place, value));
  const constrained = symbolsIn(horn.axioms);
  const dropped = [
    ...horn.rigid
      .filter((symbol) => !used.has(symbol) && !constrained.has(symbol))
      .map((symbol) => [symbol, defaultValueOf(symbol)] as const),
    ...[...table]
      .filter(([{ args }]) => args.length === 0)
      .map(([{ symbol }, value]) => [symbol, value] as const),
  ];
  const sorts = sortsIn(horn.rigid, []).filter(({ kind }) => kind === 'uninterpreted');
  return {
    horn: { ...horn, rigid, axioms: [...entries, ...narrowed].filter((axiom) => axiom !== TRUE) },
    restoreSolution: (solution) => solution,
    restoreDerivation: (derivation) => ({
      ...derivation,
      universe: new Map([...sorts.map((sort) => [sort, 1] as const), ...derivation.universe]),
      rigid: new Map([...derivation.rigid, ...dropped]),
    }),
  };
}
