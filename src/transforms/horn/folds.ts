// Folds (catamorphisms) that may summarise the values of recursive datatypes: their size, and the functions that
// the clauses themselves compute by structural recursion. Any choice is sound, so these are only guesses.
import { add, all, build, eq, fold, ite, le } from '../../logic/build.js';
import { solveEquations } from '../../logic/equations.js';
import { INT, sortsWithin, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, int, variable, type Term, type Variable } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { decreasingPosition, type RecursiveFunction } from '../../model/recursion.js';
import { UniqueNames } from '../../support/unique-names.js';

/** Its first parameter is the value that it folds. */
export interface Fold extends RecursiveFunction {
  /** The predicate that computes it, and the positions there of its parameters. Absent for a size. */
  readonly source?: { readonly predicate: Sym; readonly positions: readonly number[] };
}

export function isRecursiveSort(sort: Sort): sort is DatatypeSort {
  if (sort.kind !== 'datatype') return false;
  const reached = new Set<Sort>([sort]);
  for (const one of reached) {
    for (const field of one.kind === 'datatype' ? one.constructors.flatMap(({ fields }) => fields) : []) {
      if (field.sort === sort) return true;
      reached.add(field.sort);
    }
  }
  return false;
}

export function foldsOf(horn: HornSystem): Fold[] {
  const sorts = sortsWithin(horn.predicates.flatMap(({ parameters }) => parameters));
  const members = sorts.flatMap((sort) => (sort.kind === 'datatype' ? sort.constructors : []));
  const declared = [...horn.predicates, ...members, ...members.flatMap(({ fields }) => fields)];
  const names = new UniqueNames(declared.map(({ name }) => name));
  const sizes = sorts.filter(isRecursiveSort).map((sort) => sizeOf(sort, names.take('size')));
  return [...sizes, ...horn.predicates.flatMap((predicate) => computedBy(predicate, horn, names) ?? [])];
}

function byConstructor(value: Term, branches: readonly Term[]): Term {
  return branches.reduceRight((rest, branch, i) => ite(build('is', [value], [i]), branch, rest));
}

/** The clamp changes no value. It lets one unfolding show that a size is not negative, which would take induction. */
function sizeOf(sort: DatatypeSort, name: string): Fold {
  const symbol = new Sym(name, [sort], INT);
  const value = variable('value', sort);
  const branches = sort.constructors.map(({ fields }, constructor) => {
    const sizes = fields.flatMap((field, i) =>
      field.sort === sort ? [apply(symbol, [build('field', [value], [constructor, i])])] : [],
    );
    return add(...sizes.map((size) => ite(le(int(0), size), size, int(0))), int(sizes.length > 0 ? 1 : 0));
  });
  return { symbol, parameters: [value], body: byConstructor(value, branches) };
}

/** The predicate read as a function from one datatype and other, plain arguments to its one remaining argument. */
function computedBy(predicate: Sym, { clauses }: HornSystem, names: UniqueNames): Fold | undefined {
  const own = clauses.filter(({ head }) => head?.symbol === predicate);
  const positions = [...predicate.parameters.keys()];
  const [folded, ...others] = positions.filter((i) => isRecursiveSort(predicate.parameters[i]));
  if (folded === undefined || others.length > 0 || own.every(({ body }) => body.length === 0))
    return undefined;
  const name = names.take(`${predicate.name}.result`);
  const plain = positions.filter((i) => i !== folded);
  for (const result of plain.toReversed()) {
    const inputs = [folded, ...plain.filter((i) => i !== result)];
    const symbol = new Sym(
      name,
      inputs.map((i) => predicate.parameters[i]),
      predicate.parameters[result],
    );
    const parameters = symbol.parameters.map((sort, i) => variable(i === 0 ? 'value@' : `key@${i}`, sort));
    const reading = { symbol, parameters, source: { predicate, positions: inputs } };
    const cases = own.map((clause) => caseOf(clause, reading, result));
    if (!cases.every((one) => one !== undefined)) continue;
    const branches = (symbol.parameters[0] as DatatypeSort).constructors.map((_, constructor) => {
      const matching = cases.filter((one) => (one.constructor ?? constructor) === constructor);
      const last = matching.pop()?.value ?? defaultValue(symbol.sort);
      return matching.reduceRight((rest, { guard, value }) => ite(guard, value, rest), last);
    });
    const definition = { ...reading, body: byConstructor(parameters[0], branches) };
    if (decreasingPosition(definition) === 0) return definition;
  }
  return undefined;
}

interface FoldCase {
  /** Absent if the clause takes any value. */
  readonly constructor: number | undefined;
  readonly guard: Term;
  readonly value: Term;
}

/** Undefined unless the clause's result follows from the inputs and from the results of its recursive atoms. */
function caseOf(
  { variables, body, constraint, head }: HornClause,
  { symbol, parameters, source }: Required<Omit<Fold, 'body'>>,
  result: number,
): FoldCase | undefined {
  if (body.some((atom) => atom.symbol !== source.predicate)) return undefined;
  const [pattern, ...keys] = source.positions.map((i) => head!.args[i]);
  const constructor = pattern.op === 'construct' ? pattern.indices[0] : undefined;
  const matched =
    constructor === undefined
      ? [eq(pattern, parameters[0])]
      : pattern.args.map((field, i) => eq(field, build('field', [parameters[0]], [constructor, i])));
  const calls = body.map(({ args }) =>
    eq(
      args[result],
      apply(
        symbol,
        source.positions.map((i) => args[i]),
      ),
    ),
  );
  const conditions = all([
    ...keys.map((key, i) => eq(key, parameters[i + 1])),
    ...matched,
    ...calls,
    constraint,
  ]);
  const { values, rest: guard } = solveEquations(conditions, variables, (unknown) => unknown);
  const value = substitute(head!.args[result], values, fold);
  const isClosed = [guard, value].every(({ freeVariables }) =>
    freeVariables.every((free: Variable) => parameters.includes(free)),
  );
  return isClosed ? { constructor, guard, value } : undefined;
}
