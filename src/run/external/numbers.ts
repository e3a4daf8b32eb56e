// A Horn solver sees each enumeration as its constructors' positions (formats/enumerations.ts), and answers in those.
import { any, eq, fold, ite, lambda, select, variablesFor } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import { BOOL, curriedSort, isEnum, type ArraySort, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { substitute, variableAvoiding } from '../../logic/substitute.js';
import { TRUE, bitVec, int, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';

function valuesAt(sort: Sort, { constructors }: DatatypeSort): Term[] {
  return constructors.map((_, position) => {
    if (sort.kind === 'datatype') return construct(sort, position);
    return sort.kind === 'bitvec' ? bitVec(position, sort.width) : int(position);
  });
}

/** From a sort with enumerations to its form as written, or back. A number out of range is the last constructor. */
export function recoded(term: Term, sort: Sort): Term {
  if (term.sort === sort) return term;
  if (sort.kind === 'array') {
    const index = variableAvoiding('index', sort.index, new Set(term.freeVariables));
    const cell = select(term, recoded(index, (term.sort as ArraySort).index));
    return lambda([index], recoded(cell, sort.element));
  }
  const enumeration = (sort.kind === 'datatype' ? sort : term.sort) as DatatypeSort;
  const given = valuesAt(term.sort, enumeration);
  return valuesAt(sort, enumeration).reduceRight((otherwise, value, i) =>
    ite(eq(term, given[i]), value, otherwise),
  );
}

/** The predicate's definition, from that of the one that was written for it. */
export function definitionOver({ parameters }: Sym, written: Term): Term {
  if (written.sort === curriedSort(parameters, BOOL)) return written;
  const variables = variablesFor(parameters);
  const body = variables.reduce(
    (rest: Term, variable) => select(rest, recoded(variable, (rest.sort as ArraySort).index)),
    written,
  );
  return lambda(variables, reduceTerm(body, fold, byValues));
}

/** A formula about one enumerated variable reads better as the values that satisfy it. */
function byValues(formula: Term): Term | undefined {
  const [only, ...others] = formula.freeVariables;
  if (formula.sort !== BOOL || others.length > 0 || only?.sort.kind !== 'datatype' || !isEnum(only.sort))
    return undefined;
  const values = valuesAt(only.sort, only.sort);
  const truths = values.map((value) => substitute(formula, new Map([[only, value]]), fold));
  if (truths.some(({ op }) => op !== 'literal')) return undefined;
  return any(values.filter((_, i) => truths[i] === TRUE).map((value) => eq(only, value)));
}
