// Arrays become symbols with parameters, which is the form that the engines for protocols work on.
// Stores turn into if-then-else on the index, and equalities of arrays into quantifiers.
import { asArray, eq, fold, forall, ite, lambda, select, variablesFor } from '../logic/build.js';
import type { ArraySort, Sort } from '../logic/sort.js';
import { substitute, symbolSubstitution, variableAvoiding } from '../logic/substitute.js';
import { Sym, apply, type Term, type Variable } from '../logic/term.js';
import { differing } from '../logic/values.js';
import { boundVariablesIn, reduceTerm } from '../logic/walk.js';
import { featuresOf } from '../model/features.js';
import { renameInEvidence, rewriteSystem } from '../model/rewrite.js';
import { formulasOf, type TransitionSystem } from '../model/system.js';
import { cached } from '../support/cached.js';
import { withSameEvidence, type Transformed } from './transform.js';

export interface WithFunctions extends Transformed {
  /** Of a formula about the original system. */
  translate(formula: Term): Term;
}

/**
 * Arrays whose index sort `isSplit` remain only where they are bound by a quantifier, passed as an argument, or
 * stored in a datatype or another array.
 */
export function arraysToFunctions(
  original: TransitionSystem,
  isSplit: (index: Sort) => boolean = () => true,
): WithFunctions {
  if (!featuresOf(original).arrays) return { ...withSameEvidence(original), translate: (formula) => formula };
  const { candidates = [], predicates = [] } = original.hints ?? {};
  const cells = new Cells([...formulasOf(original), ...candidates, ...predicates], isSplit);
  const system = rewriteSystem(
    original,
    (symbol) => cells.functionFor(symbol),
    (term) => cells.rewrite(term),
  );
  const arrays = new Map([...cells.functions].map(([array, replacement]) => [replacement, array]));
  const toArrays = symbolSubstitution((symbol) => arrays.get(symbol) && asArray(arrays.get(symbol)!));
  return {
    system,
    restoreInvariant: (invariant) => ({ ...invariant, lemmas: invariant.lemmas.map(toArrays) }),
    restoreTrace: (trace) => renameInEvidence(trace, (symbol) => arrays.get(symbol) ?? symbol),
    translate: (formula) => new Cells([formula], isSplit, cells.functions).rewrite(formula),
  };
}

/** Stands for each array term by its generic cell: a term over one reserved index variable for each level. */
class Cells {
  private readonly indices = new Map<Sort, Variable>();
  private readonly taken: Set<Term>;
  private readonly cache = new Map<Term, Term>();

  constructor(
    formulas: readonly Term[],
    private readonly isSplit: (index: Sort) => boolean,
    readonly functions = new Map<Sym, Sym>(),
  ) {
    this.taken = new Set(boundVariablesIn(formulas));
  }

  functionFor(symbol: Sym): Sym {
    const levels = this.levelsOf(symbol.sort);
    if (levels.length === 0) return symbol;
    const parameters = [...symbol.parameters, ...levels.map(({ index }) => index)];
    return cached(this.functions, symbol, () => new Sym(symbol.name, parameters, levels.at(-1)!.element));
  }

  rewrite(root: Term): Term {
    const cell = reduceTerm<Term>(root, (term, args) => this.cellOf(term, args), undefined, this.cache);
    return lambda(this.indicesOf(root.sort), cell);
  }

  private indicesOf(sort: Sort): Variable[] {
    return this.levelsOf(sort).map((level) => {
      if (!this.indices.has(level)) {
        const index = variableAvoiding(variablesFor([level.index])[0].name, level.index, this.taken);
        this.taken.add(index);
        this.indices.set(level, index);
      }
      return this.indices.get(level)!;
    });
  }

  private cellOf(term: Term, cells: readonly Term[]): Term {
    const whole = (position: number): Term =>
      lambda(this.indicesOf(term.args[position].sort), cells[position]);
    const indices = this.indicesOf(term.sort);
    const agree = (a: Term, b: Term): Term => forall(this.indicesOf(term.args[0].sort), eq(a, b));
    const array = term.op === 'select' ? term.args[0].sort : term.sort;
    const wholes = (): Term[] => cells.map((_, i) => whole(i));
    const rebuilt = (): Term => indices.reduce(select, fold(term, wholes()));
    if (array.kind === 'array' && !this.isSplit(array.index) && term.op !== 'apply') return rebuilt();
    switch (term.op) {
      case 'select':
        return substitute(cells[0], new Map([[this.indicesOf(term.args[0].sort)[0], whole(1)]]), fold);
      case 'store':
        return ite(eq(indices[0], whole(1)), cells[2], cells[0]);
      case 'const-array':
        return cells[0];
      case 'lambda':
        return substitute(cells[0], new Map([[term.bound[0], indices[0]]]), fold);
      case 'ite':
        return ite(cells[0], cells[1], cells[2]);
      case '=':
        return agree(cells[0], cells[1]);
      case 'apply':
        return apply(this.functionFor(term.symbol), [...wholes(), ...indices]);
    }
    if (term.op === 'distinct' && this.levelsOf(term.args[0].sort).length > 0) return differing(cells, agree);
    return rebuilt();
  }

  /** The array sort, the sort of its elements if that is an array, and so on, as far as they are split. */
  private levelsOf(sort: Sort): ArraySort[] {
    return sort.kind === 'array' && this.isSplit(sort.index) ? [sort, ...this.levelsOf(sort.element)] : [];
  }
}
