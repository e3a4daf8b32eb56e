// Z3 errs when it compares arrays that are built on different constant arrays, or on lambdas. The checker would refute
// what an engine makes of that, so where a model has such comparisons, the engine's queries are spelled out by cells.
import { mayBeFinite, withoutArrayComparisons } from '../logic/cells.js';
import { sortsWithin, type Sort } from '../logic/sort.js';
import { isBinder, type Term } from '../logic/term.js';
import { isGround } from '../logic/values.js';
import { conjuncts, subterms } from '../logic/walk.js';
import type { Invariant, Solution } from '../model/evidence.js';
import { featuresOfModel } from '../model/features.js';
import type { Model } from '../model/model.js';
import { formulasOf } from '../model/system.js';
import { SolverNotLoaded, withArraysSpelledOut } from '../solvers/smt/index.js';
import { Interrupted } from '../support/deadline.js';

/** Runs an engine on the model. A model of Z3's that belies its query makes an engine throw, and then it runs again. */
export function withCareForArrays<T>(model: Model, run: () => T): T {
  const { arrays, quantifiers } = featuresOfModel(model);
  if (!arrays && !quantifiers) return run();
  const terms = subterms(termsOf(model));
  if (comparesDelicately(model, terms)) return withArraysSpelledOut(run);
  try {
    return run();
  } catch (error) {
    if (error instanceof Interrupted || error instanceof SolverNotLoaded || !terms.some(isArray)) throw error;
    return withArraysSpelledOut(run);
  }
}

/** The same proof in a form that Z3 judges rightly for others too: on such a model, it compares no arrays. */
export function forOtherCheckers<Proof extends Invariant | Solution>(model: Model, proof: Proof): Proof {
  if (!comparesDelicately(model, subterms(termsOf(model)))) return proof;
  if (proof.kind === 'invariant') return { ...proof, lemmas: proof.lemmas.map(withoutArrayComparisons) };
  const definitions = [...proof.definitions].map(
    ([predicate, body]) => [predicate, withoutArrayComparisons(body)] as const,
  );
  return { ...proof, definitions: new Map(definitions) };
}

function termsOf(model: Model): Term[] {
  if (model.kind === 'system') return formulasOf(model.system);
  const { clauses, axioms } = model.horn;
  return [
    ...axioms,
    ...clauses.flatMap(({ body, constraint, head }) => [...body, constraint, head ?? constraint]),
  ];
}

function isArray({ sort }: Term): boolean {
  return sort.kind === 'array';
}

function comparesDelicately(model: Model, terms: readonly Term[]): boolean {
  const bound = sortsWithin(
    terms.flatMap((term) => (isBinder(term) ? term.bound.map(({ sort }) => sort) : [])),
  );
  if (bound.some((sort) => sort.kind === 'array' && sort.index.kind !== 'int')) return true;
  const [based, mixed] = [new Set<Sort>(), new Set<Sort>()];
  for (const term of terms) {
    const isBase = term.op === 'const-array' && mayBeFinite(term);
    if (term.op === 'lambda' || (isBase && (based.has(term.sort) || !isGround(term)))) mixed.add(term.sort);
    if (isBase) based.add(term.sort);
  }
  if (mixed.size === 0) return false;
  const isDefinition = definitionTest(model);
  const isMixed = ({ sort }: Term): boolean => sortsWithin([sort]).some((part) => mixed.has(part));
  return terms.some(
    (term) => (term.op === '=' || term.op === 'distinct') && isMixed(term.args[0]) && !isDefinition(term),
  );
}

/** An equality that only gives a variable its first or its next value compares nothing. */
function definitionTest(model: Model): (equality: Term) => boolean {
  if (model.kind !== 'system') return () => false;
  const initial = new Set(conjuncts(model.system.init));
  const next = new Set(model.system.state.map((variable) => variable.next));
  return (equality) =>
    equality.op === '=' &&
    equality.args.some((side) => side.op === 'apply' && (initial.has(equality) || next.has(side.symbol)));
}
