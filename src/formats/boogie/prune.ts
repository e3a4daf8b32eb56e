// Leaves out the axioms that have nothing to do with the program, as Boogie's pruning does. A counterexample
// must satisfy every axiom, and the solver finds no model of many that generated files carry along.
import { distinct } from '../../logic/build.js';
import { isNumeric, sortsWithin, type Sort } from '../../logic/sort.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { addToGroup } from '../../support/groups.js';

export interface Axioms {
  /** The `unique` constants, a list for each type. */
  readonly unique: readonly (readonly Term[])[];
  readonly written: readonly Term[];
  /** Of recursive functions. Each matters only where its function does. */
  readonly equations: ReadonlyMap<Sym, Term>;
}

/** Those that are linked to the terms by shared functions, constants or uninterpreted types, or that have none. */
export function relevantAxioms({ unique, written, equations }: Axioms, terms: readonly Term[]): Term[] {
  // There is always room for another number that nothing else speaks of.
  const mentioned = symbolsIn([...terms, ...written, ...equations.values()]);
  const isConstrained = (term: Term): boolean =>
    !isNumeric(term.sort) || (term.op === 'apply' && mentioned.has(term.symbol));
  const axioms = [...unique.map((constants) => distinct(constants.filter(isConstrained))), ...written];

  const triggered = new Map<Sym | Sort, Term[]>(
    [...equations].map(([symbol, equation]) => [symbol, [equation]]),
  );
  const kept = new Set<Term>();
  for (const axiom of axioms) {
    const names = vocabularyOf([axiom]);
    if (names.length === 0) kept.add(axiom);
    for (const name of names) addToGroup(triggered, name, axiom);
  }
  const relevant = new Set(vocabularyOf(terms));
  for (const name of relevant)
    for (const axiom of triggered.get(name) ?? [])
      if (!kept.has(axiom)) for (const next of (kept.add(axiom), vocabularyOf([axiom]))) relevant.add(next);
  return [...axioms, ...equations.values()].filter((axiom) => axiom !== TRUE && kept.has(axiom));
}

function vocabularyOf(terms: readonly Term[]): (Sym | Sort)[] {
  const sorts = sortsWithin(new Set(subterms(terms).map(({ sort }) => sort)));
  return [...symbolsIn(terms), ...sorts.filter(({ kind }) => kind === 'uninterpreted')];
}
