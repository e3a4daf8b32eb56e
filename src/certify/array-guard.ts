// Keeps from a solver the arrays that make Z3 call a satisfiable query unsatisfiable. Z3 gives each array a default
// value that no store changes, which is wrong where stores cover the index sort. Stores come from the query, and
// from the values that Z3 tries for a quantified array. Lambdas go too: Z3 errs on them, and cvc5 lacks them.
import { all, eq, forall, ite, lambda, select } from '../logic/build.js';
import { cardinality } from '../logic/cardinality.js';
import { byCells, indexFor, mayBeFinite, type Opens } from '../logic/cells.js';
import {
  BOOL,
  isEnum,
  isNumeric,
  sortsWithin,
  uninterpretedSort,
  type ArraySort,
  type Sort,
} from '../logic/sort.js';
import { instantiate, variableAvoiding } from '../logic/substitute.js';
import {
  FALSE,
  Sym,
  TRUE,
  apply,
  binder,
  isBinder,
  variable,
  type Binder,
  type Term,
} from '../logic/term.js';
import { rewriteTerm, subterms } from '../logic/walk.js';
import { cached } from '../support/cached.js';

/** Z3 takes any other index sort to be larger than every number of stores. */
function isCountedRightly(index: Sort): boolean {
  return isNumeric(index) || index === BOOL || index.kind === 'bitvec' || isEnum(index);
}

function hasMiscountedArray(sort: Sort): boolean {
  return sortsWithin([sort]).some((part) => part.kind === 'array' && !isCountedRightly(part.index));
}

function boundSortsIn(terms: readonly Term[]): Sort[] {
  return terms.flatMap((term) => (isBinder(term) ? term.bound.map(({ sort }) => sort) : []));
}

/** For the formulas of one query, or of one incremental solver. */
export class ArrayGuard {
  /** The formulas have what a solver's `sat` is known to be wrong about. */
  readonly isDelicate: boolean;
  /** Over arrays that may have finitely many cells. */
  readonly quantifiesOverArrays: boolean;
  /** Sorts that have a constant array, and enough stores to cover it. */
  private readonly covered = new Set<Sort>();
  /** Sorts that have different constant arrays. */
  private readonly mixed = new Set<Sort>();
  private readonly quantified: ReadonlySet<Sort>;
  private readonly denotations = new Map<Sort, Sym>();

  constructor(formulas: Iterable<Term>) {
    const terms = subterms(formulas);
    const arrays = terms.filter(({ sort }) => sort.kind === 'array');
    const bound = sortsWithin(boundSortsIn(terms));
    const constant = new Set(
      arrays.filter(({ op }) => op === 'const-array').map(({ sort }) => sort as ArraySort),
    );
    for (const sort of constant) {
      const count = (op: Term['op']): number =>
        arrays.filter((one) => one.op === op && one.sort === sort).length;
      if (count('store') >= cardinality(sort.index, new Map())) this.covered.add(sort);
      if (count('const-array') > 1) this.mixed.add(sort);
    }
    this.quantified = new Set(boundSortsIn(terms).filter(hasMiscountedArray));
    this.quantifiesOverArrays = bound.some((sort) => sort.kind === 'array' && !isNumeric(sort.index));
    this.isDelicate =
      [...constant].some(({ index }) => !isNumeric(index)) ||
      arrays.some(({ op, sort }) => op === 'lambda' || !isCountedRightly((sort as ArraySort).index)) ||
      bound.some(({ kind }) => kind === 'array');
  }

  /** Every model of the formulas extends to one of the results, so their `unsat` can be trusted. */
  guarded(formula: Term): Term {
    if (!this.isDelicate) return formula;
    const plain = withoutLambdas(byCells(all([formula, ...this.candidatesIn(formula)]), this.mayCover));
    return plain.hasBinder
      ? rewriteTerm(plain, (term) => (isBinder(term) ? this.overNames(term) : term))
      : plain;
  }

  /** For a solver whose `sat` we cannot evaluate: satisfiable just when the formula is, and less likely to mislead. */
  forSatisfying(formula: Term): Term {
    const opens: Opens = (array) =>
      this.mayCover(array) || (this.mixed.has(array.sort) && mayBeFinite(array));
    return this.isDelicate ? withoutLambdas(byCells(formula, opens)) : formula;
  }

  private readonly mayCover: Opens = ({ op, sort }) =>
    op === 'store' && (this.covered.has(sort) || !isCountedRightly((sort as ArraySort).index));

  /** The function from names, which are of a new uninterpreted sort, to the values that they stand for. */
  private denotation(sort: Sort): Sym {
    return cached(
      this.denotations,
      sort,
      () => new Sym('named', [uninterpretedSort(`name of ${sort.id}`)], sort),
    );
  }

  /** The same quantifier where every value has a name. A solver has no names to try but those of the query. */
  private overNames(quantified: Binder): Term {
    if (!quantified.bound.some(({ sort }) => hasMiscountedArray(sort))) return quantified;
    const taken = new Set([...quantified.freeVariables, ...quantified.bound]);
    const bound = quantified.bound.map((old) => {
      if (!hasMiscountedArray(old.sort)) return old;
      const name = variableAvoiding(old.name, this.denotation(old.sort).parameters[0], taken);
      taken.add(name);
      return name;
    });
    const values = quantified.bound.map((old, i) =>
      old === bound[i] ? old : apply(this.denotation(old.sort), [bound[i]]),
    );
    return binder(quantified.op, bound, instantiate(quantified, values));
  }

  /** Names the values that a quantifier is likely to need: the formula's own, and the simplest sets. */
  private candidatesIn(formula: Term): Term[] {
    if (this.quantified.size === 0) return [];
    const terms = subterms(formula);
    const own = terms.filter(
      ({ sort, freeVariables }) =>
        this.quantified.has(sort) && freeVariables.every((free) => formula.freeVariables.includes(free)),
    );
    const simplest = [...new Set(boundSortsIn(terms))]
      .filter((sort) => this.quantified.has(sort))
      .flatMap(simplestSets);
    return [...own, ...simplest].map((value) => {
      const denotation = this.denotation(value.sort);
      const parameters = simplest.includes(value) ? value.freeVariables : [];
      const name = new Sym(
        'name',
        parameters.map(({ sort }) => sort),
        denotation.parameters[0],
      );
      return forall(parameters, eq(apply(denotation, [apply(name, parameters)]), value));
    });
  }
}

/** The empty and the full set, and for a free `member` its singleton and all but that. */
function simplestSets(sort: Sort): Term[] {
  if (sort.kind !== 'array' || sort.element !== BOOL) return [];
  const [index, member] = [variable('index', sort.index), variable('member', sort.index)];
  return [TRUE, FALSE].flatMap((there) =>
    [TRUE, FALSE].map((elsewhere) => lambda([index], ite(eq(index, member), there, elsewhere))),
  );
}

/** Satisfiable just when the formula is: each lambda becomes a new function, with its definition. */
function withoutLambdas(formula: Term): Term {
  if (!formula.hasBinder) return formula;
  const definitions: Term[] = [];
  const lifted = rewriteTerm(formula, (term) => {
    if (term.op !== 'lambda') return term;
    const { freeVariables } = term;
    const array = apply(
      new Sym(
        'cells',
        freeVariables.map(({ sort }) => sort),
        term.sort,
      ),
      freeVariables,
    );
    const index = indexFor(term, [term]);
    definitions.push(forall([...freeVariables, index], eq(select(array, index), select(term, index))));
    return array;
  });
  return all([lifted, ...definitions]);
}
