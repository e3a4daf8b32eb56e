// Our own instantiation knows neither arrays nor integers. Protocols use them only as tables and names.
import { lambda, variablesFor } from '../logic/build.js';
import { byCells } from '../logic/cells.js';
import { IndexSorts } from '../logic/index-sorts.js';
import type { Sort } from '../logic/sort.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { Sym, apply, type Term } from '../logic/term.js';
import { cached } from '../support/cached.js';
import { Unfolding } from './hypotheses.js';

/** With functions for arrays, and sorts for integer indices. Satisfiable if the formulas are. The last one stays last. */
export function firstOrderForm(formulas: readonly Term[]): readonly Term[] {
  if (!formulas.some(({ hasBinder }) => hasBinder)) return formulas;
  const tables = new Map<Sym, Term>();
  const tabulated = symbolSubstitution((symbol) =>
    symbol.sort.kind === 'array' ? cached(tables, symbol, () => tableFor(symbol)) : undefined,
  );
  let plain = formulas.map(tabulated);
  if (tables.size > 0) {
    const cells = plain.map((formula) => byCells(formula, () => true));
    const { rest, unfold } = new Unfolding(cells.slice(0, -1));
    plain = [...rest, unfold(cells.at(-1)!)];
  }
  const sorts = IndexSorts.of(plain);
  return sorts ? [...sorts.axioms, ...plain.map(sorts.translate)] : plain;
}

function tableFor({ name, parameters, sort }: Sym): Term {
  const indices: Sort[] = [...parameters];
  let element = sort;
  for (; element.kind === 'array'; element = element.element) indices.push(element.index);
  const variables = variablesFor(indices);
  return lambda(variables, apply(new Sym(name, indices, element), variables));
}
