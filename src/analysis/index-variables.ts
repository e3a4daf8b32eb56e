// Quantified lemmas over array indices for property-directed engines, after Quic3 (Gurfinkel, Shoham and Vizel,
// ATVA 2018). A proof obligation keeps an index that it cannot eliminate as a free variable, which is existential
// there and universal in the lemma that blocks it. Solvers see only instances, so no query has a quantifier.
import { fold, le } from '../logic/build.js';
import { asBounds, atMostZero, cancel } from '../logic/inequalities.js';
import { constraintOf, linearOf } from '../logic/linear.js';
import { project, type Assignment } from '../logic/mbp/index.js';
import { normalForm } from '../logic/normal-form.js';
import { Rational } from '../logic/rational.js';
import { solutionsOf } from '../logic/solve.js';
import { INT } from '../logic/sort.js';
import { substitute, substitution } from '../logic/substitute.js';
import { TRUE, type Term } from '../logic/term.js';
import { tuplesOf } from '../logic/values.js';
import { subterms } from '../logic/walk.js';
import { GHOSTS } from './simulation/quantifiers.js';

/** Two are enough for sortedness, and instances grow with a power of their number. */
export const INDEX_VARIABLES: readonly Term[] = GHOSTS.slice(0, 2);

export function isQuantified(formula: Term): boolean {
  return formula.freeVariables.length > 0;
}

/** The integers at which the formulas read or write arrays, outside quantifiers. */
export function indicesIn(formulas: readonly Term[]): Term[] {
  const accesses = subterms(
    formulas,
    ({ op }) => op !== 'forall' && op !== 'exists' && op !== 'lambda',
  ).filter(({ op, args }) => (op === 'select' || op === 'store') && args[1].sort === INT);
  return [...new Set(accesses.map(({ args }) => args[1]))];
}

/** The indices, and the unknowns in them, which may become index variables. */
export function instantiationPoints(formulas: readonly Term[]): Term[] {
  const indices = indicesIn(formulas);
  return [...new Set([...INDEX_VARIABLES, ...indices, ...leavesOf(indices)])];
}

function leavesOf(indices: readonly Term[]): Term[] {
  return subterms(indices).filter(
    ({ op, args, sort }) => args.length === 0 && op !== 'literal' && sort === INT,
  );
}

export interface IndexedProjection {
  readonly literals: Term[];
  /** Puts index variables for the unknowns that were kept. The model does not fit the result. */
  readonly rename: (literal: Term) => Term;
}

/** Like `project`, but an unknown that indexes an array, and that no equation defines, is not fixed to a value. */
export function projectKeepingIndices(
  formulas: readonly Term[],
  isLocal: (leaf: Term) => boolean,
  model: Assignment,
): IndexedProjection {
  const isUnknown = (leaf: Term): boolean => leaf.op === 'variable' || isLocal(leaf);
  const kept = new Set(leavesOf(indicesIn(formulas)).filter(isUnknown));
  let literals = project(formulas, (leaf) => isUnknown(leaf) && !kept.has(leaf), model);
  while (kept.size > 0) {
    const indexing = new Set(leavesOf(indicesIn(literals)));
    const isDefined = (unknown: Term): boolean =>
      literals.some((one) => solutionsOf(one, (term) => term === unknown).length > 0);
    const spare =
      [...kept].find((unknown) => !indexing.has(unknown) || isDefined(unknown)) ??
      [...kept].at(INDEX_VARIABLES.length);
    if (!spare) break;
    kept.delete(spare);
    literals = project(literals, (leaf) => leaf === spare, model);
  }
  const unused = INDEX_VARIABLES.filter((variable) => !kept.has(variable));
  const names = new Map(
    [...kept]
      .filter((unknown) => !INDEX_VARIABLES.includes(unknown))
      .map((unknown, i) => [unknown, unused[i]]),
  );
  if (kept.size === 1) names.set([...kept][0], INDEX_VARIABLES[0]);
  const rename = substitution(names);
  return { literals, rename: (literal) => (names.size > 0 ? normalForm(rename(literal)) : literal) };
}

/** The lemma with each variable at each point, or so that one of the lemma's own indices is that point. */
export function instancesOf(lemma: Term, points: readonly Term[]): Term[] {
  return tuplesFor(lemma, points, (value) => value).map((values) => substitute(lemma, values, fold));
}

/** An instance that the model makes false. Points of equal value are tried once. */
export function violatedInstance(lemma: Term, points: readonly Term[], model: Assignment): Term | undefined {
  const literals = (lemma.op === 'or' ? lemma.args : [lemma]).toSorted(
    (a, b) => a.freeVariables.length - b.freeVariables.length,
  );
  if (literals.some((literal) => !isQuantified(literal) && model.holds(literal))) return undefined;
  const violated = tuplesFor(lemma, points, (value) => model.evaluate(value)).find((values) => {
    const instance = substitution(values, fold);
    return !literals.some((literal) => model.holds(instance(literal)));
  });
  return violated && substitute(lemma, violated, fold);
}

function tuplesFor(lemma: Term, points: readonly Term[], keyOf: (value: Term) => Term): Map<Term, Term>[] {
  const patterns = indicesIn([lemma]).map(linearOf);
  const choices = lemma.freeVariables.map((variable) => {
    const matches = patterns
      .filter(
        (pattern) =>
          pattern.coefficientOf(variable).abs().equals(Rational.ONE) && pattern.toTerm(INT) !== variable,
      )
      .flatMap((pattern) =>
        points.map((point) =>
          linearOf(point)
            .subtract(pattern.without(variable))
            .scale(pattern.coefficientOf(variable))
            .toTerm(INT),
        ),
      );
    return [...new Map([...points, ...matches].reverse().map((value) => [keyOf(value), value])).values()];
  });
  return tuplesOf(choices).map(
    (tuple) => new Map(lemma.freeVariables.map((variable, i) => [variable, tuple[i]])),
  );
}

/**
 * Larger cubes that may give lemmas about ranges of cells. First those without one of the numbers that only link
 * bounds on an index variable, which is the term abstraction of SAFARI (Alberti et al., CAV 2012). Failing
 * that, those that say of all later, or all earlier, values of a counter what it says of the present one.
 */
export function rangesAround(
  cube: readonly Term[],
  isCounter: (number: Term) => boolean = () => true,
): Term[][] {
  const scalars = cube.filter((literal) => indicesIn([literal]).length === 0);
  const numbersIn = (literals: readonly Term[]): Term[] =>
    leavesOf(literals).filter(({ op }) => op === 'apply');
  const fixed = new Set(numbersIn(cube.filter((literal) => !scalars.includes(literal))));
  const shorter = numbersIn(scalars).flatMap((number) =>
    fixed.has(number) ? [] : withoutNumber(cube, number),
  );
  const used = new Set<Term>(cube.flatMap(({ freeVariables }) => freeVariables));
  const variable = INDEX_VARIABLES.find((one) => !used.has(one));
  if (shorter.length > 0 || !variable) return shorter;
  // Two counters that index cells move together, so a range of one alone would be false or of no use.
  const counters = numbersIn(indicesIn(cube)).filter(isCounter);
  return (counters.length > 1 ? [] : counters).flatMap((counter) => {
    const rename = substitution(new Map([[counter, variable]]));
    const shifted = cube.map((literal) => normalForm(rename(literal)));
    return [le(counter, variable), le(variable, counter)].map((side) => [
      ...shifted,
      ...scalars,
      normalForm(side),
    ]);
  });
}

/** The same cube with its one index as a variable, so that its offset is the constant of two bounds. */
export function withIndexVariable(cube: readonly Term[]): Term[] | undefined {
  const [index, another] = indicesIn(cube);
  if (!index || another || cube.some(isQuantified)) return undefined;
  const [variable] = INDEX_VARIABLES;
  const reads = subterms(cube).filter(({ op, args }) => op === 'select' && args[1] === index);
  const rename = substitution(new Map(reads.map((read) => [read, fold(read, [read.args[0], variable])])));
  return [...cube.map(rename), le(variable, index), le(index, variable)].map(normalForm);
}

/** Fourier and Motzkin's elimination. No cube, unless that gives an index variable a new bound. */
function withoutNumber(cube: readonly Term[], number: Term): Term[][] {
  const own = cube.filter((literal) => leavesOf([literal]).includes(number));
  const bounds = own.flatMap(asBounds).flatMap((literal) => constraintOf(literal) ?? []);
  const [lower, upper] = [-1, 1].map((sign) =>
    bounds.filter(({ form }) => form.coefficientOf(number).sign === sign),
  );
  const sums = lower.flatMap((low) => upper.map((high) => atMostZero(cancel(low.form, high.form, number))));
  const rest = cube.filter((literal) => !own.includes(literal));
  const isNew = sums.some((sum) => isQuantified(sum) && !rest.includes(sum));
  return isNew ? [[...rest, ...sums.filter((sum) => sum !== TRUE)]] : [];
}
