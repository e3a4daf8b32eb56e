// The values that a solver proposes with its `sat`. They count for nothing until they have been evaluated.
import { element } from '../logic/signature.js';
import { curriedSort, type Sort } from '../logic/sort.js';
import { substitute } from '../logic/substitute.js';
import type { Sym, Term } from '../logic/term.js';
import { defaultValue, defaultValueOf, isGround, isPlainValue, type Universe } from '../logic/values.js';
import { subterms, symbolsIn } from '../logic/walk.js';
import { sortsIn } from '../model/system.js';
import { SolverError, type SolverModel } from '../solvers/smt/index.js';
import { cached } from '../support/cached.js';

/** Whether the term can stand for a value of this sort in this universe, where a sort that it lacks has one element. */
export function isValueOf(sort: Sort, term: Term, universe: Universe): boolean {
  const isInside = (part: Term): boolean =>
    part.op !== 'element' || part.indices[0] < (universe.get(part.sort) ?? 1);
  return term.sort === sort && isGround(term) && (term.op === 'literal' || subterms(term).every(isInside));
}

export function uninterpretedSortsIn(formulas: readonly Term[]): Sort[] {
  return sortsIn(symbolsIn(formulas), formulas).filter(({ kind }) => kind === 'uninterpreted');
}

export class Proposal {
  /** Has every uninterpreted sort of the formulas. */
  readonly universe: Universe;
  /** For the formulas' free variables, which act as constants. */
  readonly variables = new Map<Term, Term>();
  private readonly symbols = new Map<Sym, Term>();
  private readonly choices = new Map<Term, Term>();
  /** The solver numbers elements in its own way. */
  private readonly renumbering = new Map<Term, Term>();

  /** Without a model, everything has its default value. Throws `SolverError` if the model has none of ours. */
  constructor(
    formulas: readonly Term[],
    fixed: Universe,
    private readonly model?: SolverModel,
  ) {
    const symbols = symbolsIn(formulas);
    const sorts = uninterpretedSortsIn(formulas);
    for (const sort of model ? sorts : [])
      for (let position = 0; position < (fixed.get(sort) ?? 0); position++)
        this.renumbering.set(model!.evaluate(element(sort, position)), element(sort, position));
    for (const symbol of model ? symbols : []) this.symbols.set(symbol, this.ours(model!.valueOf(symbol)));
    for (const free of new Set(formulas.flatMap(({ freeVariables }) => freeVariables)))
      this.variables.set(free, model ? this.ours(model.evaluate(free)) : defaultValue(free.sort));
    // Last, since reading a value can add an element.
    this.universe = new Map([
      ...sorts.map((sort) => [sort, model?.universeSize(sort) ?? 1] as const),
      ...fixed,
    ]);
    for (const [{ parameters, sort }, value] of this.symbols)
      this.require(curriedSort(parameters, sort), value);
    for (const [{ sort }, value] of this.variables) this.require(sort, value);
  }

  valueOf(symbol: Sym): Term {
    return this.symbols.get(symbol) ?? defaultValueOf(symbol);
  }

  /**
   * A value for what SMT-LIB leaves open: a division by zero, or a field of another constructor. Equal arrays can
   * look different and must get the same, so the solver chooses only for plain values.
   */
  choiceFor(open: Term): Term {
    return cached(this.choices, open, () =>
      this.model && open.args.every(isPlainValue)
        ? this.require(open.sort, this.ours(this.model.evaluate(open)))
        : defaultValue(open.sort),
    );
  }

  private ours(value: Term): Term {
    return substitute(value, this.renumbering);
  }

  private require(sort: Sort, value: Term): Term {
    if (isValueOf(sort, value, this.universe)) return value;
    throw new SolverError("Z3's model has something that is no value");
  }
}
