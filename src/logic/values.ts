// Values are closed terms without symbols: literals, elements, constructors, and arrays made of
// constant arrays, stores and lambdas. The value of a symbol with parameters is a nested array.
import { all, any, eq, fold, ite, not, select } from './build.js';
import { cardinality, everyValue, tuplesOf } from './cardinality.js';
import { Rational } from './rational.js';
import { constArray, construct, element } from './signature.js';
import { curriedSort, isEnum, type ArraySort, type DatatypeSort, type Sort } from './sort.js';
import { instantiate, symbolSubstitution, type Rebuild } from './substitute.js';
import { FALSE, TRUE, bitVec, int, real, type Binder, type Sym, type Term } from './term.js';
import { reduceTerm, subterms } from './walk.js';

export { tuplesOf };

export type Valuation = ReadonlyMap<Sym, Term>;

/** How many elements each uninterpreted sort has. */
export type Universe = ReadonlyMap<Sort, number>;

const LARGEST_EXPANSION = 1_000_000;
/** Of bit-vectors, datatypes and arrays, a solver searches more values than this faster than they are listed. */
const LARGEST_ENUMERATION = 4096;
/** What a quantifier counts as, at most, inside one that is enumerated: each instance may take a query. */
const UNLISTED_COST = 256;

/** All values of Bool, an enumeration, or a sort of the universe; undefined for other sorts. */
export function valuesOf(sort: Sort, universe: Universe): Term[] | undefined {
  if (sort.kind === 'bool') return [FALSE, TRUE];
  if (sort.kind === 'datatype' && isEnum(sort))
    return sort.constructors.map((_, position) => construct(sort, position));
  const size = universe.get(sort);
  return size === undefined
    ? undefined
    : Array.from({ length: size }, (_, position) => element(sort, position));
}

export function defaultValue(sort: Sort): Term {
  switch (sort.kind) {
    case 'bool':
      return FALSE;
    case 'int':
      return int(0);
    case 'real':
      return real(Rational.ZERO);
    case 'bitvec':
      return bitVec(0, sort.width);
    case 'array':
      return constArray(sort.index, defaultValue(sort.element));
    case 'uninterpreted':
      return element(sort, 0);
    case 'datatype': {
      const value = finiteDatatypeValue(sort, []);
      if (!value) throw new TypeError(`${sort.name} has no value`);
      return value;
    }
  }
}

/** A value that contains no value of the `open` datatypes, if there is one. */
export function finiteDatatypeValue(sort: DatatypeSort, open: readonly Sort[]): Term | undefined {
  if (open.includes(sort)) return undefined;
  for (const [position, { fields }] of sort.constructors.entries()) {
    const args = fields.map((field) =>
      field.sort.kind === 'datatype'
        ? finiteDatatypeValue(field.sort, [...open, sort])
        : defaultValue(field.sort),
    );
    if (args.every((arg) => arg !== undefined)) return construct(sort, position, args);
  }
  return undefined;
}

export function defaultValueOf(symbol: Sym): Term {
  return defaultValue(curriedSort(symbol.parameters, symbol.sort));
}

/**
 * Folds, and also expands quantifiers and array equalities over the sorts that `valuesOf` can list. Over other small
 * sorts it does so where nothing is unknown, or everywhere if it is `eager`.
 */
export function finiteFold(universe: Universe, eager: boolean = false): Rebuild {
  /** The values of each sort, where they are few enough to try all of them in the formula. */
  const domainsFor = (sorts: readonly Sort[], formula: Term): Term[][] | undefined => {
    const listed = sorts.map((sort) => valuesOf(sort, universe));
    const count = sorts.reduce((product, sort) => product * cardinality(sort, universe), 1);
    if (listed.every((domain) => domain !== undefined))
      return count <= LARGEST_EXPANSION ? listed : undefined;
    if (count > LARGEST_ENUMERATION || !(eager || isGround(formula))) return undefined;
    const isSmall = formula.args.every(
      (part) => count * nestedInstances(part, universe) <= LARGEST_ENUMERATION,
    );
    return isSmall ? sorts.map((sort) => everyValue(sort, universe)) : undefined;
  };

  const expand = (quantified: Binder): Term => {
    const sorts = quantified.bound.map(({ sort }) => sort);
    const domains = domainsFor(sorts, quantified);
    if (!domains) return quantified;
    const decisive = quantified.op === 'forall' ? FALSE : TRUE;
    const instances: Term[] = [];
    for (const tuple of tuplesOf(domains)) {
      instances.push(instantiate(quantified, tuple, rebuild));
      if (instances.at(-1) === decisive) return decisive;
    }
    return quantified.op === 'forall' ? all(instances) : any(instances);
  };

  const read = (array: Term, index: Term): Term => {
    const isCompound = index.args.length > 0 && isGround(index);
    let rest = array;
    for (; rest.op === 'store'; rest = rest.args[0]) {
      const [below, position, content] = rest.args;
      const isHere = isCompound ? equal(position, index) : eq(position, index);
      if (isHere === TRUE) return content;
      if (isHere === FALSE) continue;
      return isGround(isHere) ? ite(isHere, content, read(below, index)) : select(rest, index);
    }
    return rest.op === 'lambda' ? instantiate(rest, [index], rebuild) : select(rest, index);
  };

  const equal = (left: Term, right: Term): Term => {
    const equality = eq(left, right);
    if (equality.op === 'literal') return equality;
    if (left.op === 'construct' && right.op === 'construct')
      return all(left.args.map((arg, i) => equal(arg, right.args[i])));
    if (left.sort.kind !== 'array') return equality;
    const byTables = valuesOf(left.sort.index, universe) ? undefined : compareTables(left, right, left.sort);
    const indices = byTables ? undefined : domainsFor([left.sort.index], equality)?.[0];
    return indices
      ? all(indices.map((index) => equal(read(left, index), read(right, index))))
      : (byTables ?? equality);
  };

  /** Of two arrays that are stores at plain values over constant arrays. Those count unless the stores cover them. */
  const compareTables = (left: Term, right: Term, { index }: ArraySort): Term | undefined => {
    const [first, second] = [tableOf(left, isPlainValue), tableOf(right, isPlainValue)];
    if (first.base.op !== 'const-array' || second.base.op !== 'const-array') return undefined;
    const [firstRest, secondRest] = [first.base.args[0], second.base.args[0]];
    const stored = new Set([...first.cells.keys(), ...second.cells.keys()]);
    const cells = [...stored].map((at) =>
      equal(first.cells.get(at) ?? firstRest, second.cells.get(at) ?? secondRest),
    );
    if (stored.size === cardinality(index, universe)) return all(cells);
    const hasOtherIndex = stored.size < cardinality(index, universe, 1);
    return hasOtherIndex || firstRest === secondRest
      ? all([...cells, equal(firstRest, secondRest)])
      : undefined;
  };

  const rebuild: Rebuild = (term, args) => {
    if (term.op === 'select') return read(args[0], args[1]);
    if (term.op === '=') return equal(args[0], args[1]);
    if (term.op === 'distinct' && (args.length === 2 || args.some(isCompoundValue)))
      return differing(args, equal);
    const folded = fold(term, args);
    return folded.op === 'forall' || folded.op === 'exists' ? expand(folded) : folded;
  };
  return rebuild;
}

/** That no two of the terms are equal. */
export function differing(terms: readonly Term[], equal: (left: Term, right: Term) => Term): Term {
  return all(terms.flatMap((term, i) => terms.slice(i + 1).map((other) => not(equal(term, other)))));
}

export function isGround(term: Term): boolean {
  return !term.hasSymbol && term.freeVariables.length === 0;
}

function isCompoundValue(term: Term): boolean {
  return term.args.length > 0 && isGround(term);
}

/** A value with no array in it. Two of these are equal only if they are the same term. */
export function isPlainValue(term: Term): boolean {
  const isPlain = ({ op }: Term): boolean => op === 'literal' || op === 'element' || op === 'construct';
  return isPlain(term) && (term.args.length === 0 || subterms(term).every(isPlain));
}

/** How many instances of its innermost formula the term's quantifiers have between them. */
function nestedInstances(root: Term, universe: Universe): number {
  const combine = (term: Term, inner: number[]): number =>
    term.op === 'forall' || term.op === 'exists'
      ? term.bound.reduce(
          (count, { sort }) => count * Math.min(cardinality(sort, universe), UNLISTED_COST),
          inner[0],
        )
      : inner.reduce((most, count) => Math.max(most, count));
  return reduceTerm(root, combine, (term) => (term.hasBinder ? undefined : 1));
}

/** The stores at literal indices (or those of `isIndex`), newest winning, and the array below them. */
export function tableOf(
  array: Term,
  isIndex: (index: Term) => boolean = ({ op }) => op === 'literal',
): { cells: Map<Term, Term>; base: Term } {
  const cells = new Map<Term, Term>();
  let base = array;
  for (; base.op === 'store' && isIndex(base.args[1]); base = base.args[0]) {
    if (!cells.has(base.args[1])) cells.set(base.args[1], base.args[2]);
  }
  return { cells, base };
}

/**
 * Evaluates terms as far as the given values allow, with uninterpreted sorts closed to the universe.
 * What it cannot decide (other symbols, quantifiers over Int, division by zero) stays in the result.
 */
export function evaluator(
  valueOf: (symbol: Sym) => Sym | Term | undefined,
  universe: Universe = new Map(),
): (term: Term) => Term {
  return symbolSubstitution(valueOf, finiteFold(universe));
}
