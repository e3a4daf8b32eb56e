// The blocks of a Cubicle file as terms.
import { all, and, any, eq, forall, implies, ite, not } from '../../logic/build.js';
import { variablesAvoiding } from '../../logic/substitute.js';
import type { Location } from '../../support/source.js';
import { Sym, TRUE, apply, type Term, type Variable } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { ORDER_NAME, PROC, type CubicleDeclarations } from './declarations.js';
import { FormulaReader, type FormulaContext } from './formulas.js';
import type { CubicleBlock, CaseValue, Declaration, CubicleTransition, CubicleUpdate } from './syntax.js';

/** At all `indices`, the symbol's next value is `value`. With no value, it may be anything. */
export interface CubicleAssignment {
  readonly symbol: Sym;
  readonly indices: readonly Variable[];
  readonly value?: Term;
  /** If given, the cells where this is false may take any value. */
  readonly where?: Term;
}

export interface CubicleAction {
  /** As written. Several transitions may have the same. */
  readonly name: string;
  readonly parameters: readonly Variable[];
  /** Says also that the parameters take part and differ. */
  readonly guard: Term;
  readonly assignments: readonly CubicleAssignment[];
  readonly location: Location;
}

export interface CubicleProtocol {
  readonly init: Term;
  /** For each `unsafe` block, that no processes meet it. */
  readonly safety: readonly Term[];
  /** The same for each `invariant` block. */
  readonly claims: readonly Term[];
  readonly actions: readonly CubicleAction[];
}

export function readProtocol(
  file: readonly Declaration[],
  declarations: CubicleDeclarations,
  takesPart: (process: Term) => Term,
): CubicleProtocol {
  const reader = new FormulaReader(declarations, takesPart);
  const blocks = (kind: CubicleBlock['kind']): CubicleBlock[] =>
    file.filter((item): item is CubicleBlock => item.kind === kind);
  const [init, second] = blocks('init') as (CubicleBlock | undefined)[];
  if (second) throw reader.source.error('duplicate-name', 'a file has only one init', second.at);
  return {
    init: init ? initialCondition(init, reader) : TRUE,
    safety: blocks('unsafe').map((block) => exclusion(block, reader)),
    claims: blocks('invariant').map((block) => exclusion(block, reader)),
    actions: file
      .filter((item) => item.kind === 'transition')
      .map((item) => action(item, reader, declarations)),
  };
}

export function comparesProcesses(term: Term): boolean {
  const isRelation = term.op === '=' || (term.op === 'apply' && term.symbol.name === ORDER_NAME);
  return isRelation && term.args[0].sort === PROC;
}

/**
 * A conjunct that compares no processes is asked of outsiders too. Their cells are never read, and can
 * copy those of any process; invariants are simpler when they start like all others.
 */
function initialCondition({ parameters, body }: CubicleBlock, reader: FormulaReader): Term {
  const context = reader.open(parameters);
  return all(
    conjuncts(reader.formula(body, context)).map((part) => {
      const range = subterms(part).some(comparesProcesses)
        ? all(part.freeVariables.map(reader.takesPart))
        : TRUE;
      return forall(context.parameters, implies(range, part));
    }),
  );
}

function exclusion({ parameters, body }: CubicleBlock, reader: FormulaReader): Term {
  const context = reader.open(parameters);
  return forall(
    context.parameters,
    not(and(reader.separate(context.parameters), reader.formula(body, context))),
  );
}

function action(
  { name, parameters, guard, lets, updates }: CubicleTransition,
  reader: FormulaReader,
  declarations: CubicleDeclarations,
): CubicleAction {
  const context = reader.open(parameters);
  const required = guard ? reader.formula(guard, context) : TRUE;
  const locals = new Map(context.locals);
  for (const { name, value } of lets) locals.set(name.text, reader.term(value, { ...context, locals }));
  const assigned = new Set<Sym>();
  const assignments = updates.map((update) => {
    const symbol = reader.resolve(update.target);
    const { text, at } = update.target.name;
    if (!(symbol instanceof Sym && declarations.state.has(symbol)))
      throw reader.source.error('sort', `${text} is a constant`, at);
    if (assigned.has(symbol))
      throw reader.source.error('duplicate-name', `${text} is assigned twice in ${name.text}`, at);
    assigned.add(symbol);
    return assignment(symbol, update, { ...context, locals }, reader);
  });
  return {
    name: name.text,
    parameters: context.parameters,
    guard: and(reader.separate(context.parameters), required),
    assignments,
    location: declarations.source.locate(name.at),
  };
}

function assignment(
  symbol: Sym,
  { target, value }: CubicleUpdate,
  context: FormulaContext,
  reader: FormulaReader,
): CubicleAssignment {
  if (value.kind === 'case') return assignmentByCases(symbol, target, value, context, reader);
  if (value.kind === 'any') {
    if (target.indices.length === 0) return { symbol, indices: [] };
    throw reader.source.error(
      'unsupported',
      'only a variable can be given an arbitrary value',
      target.name.at,
    );
  }
  const wanted = symbol.parameters.map((sort) => ({ name: 'j', sort }));
  const indices = variablesAvoiding(wanted, context.parameters);
  const isTarget = all(target.indices.map((written, i) => eq(indices[i], reader.index(written, context))));
  return {
    symbol,
    indices,
    value: ite(isTarget, reader.termOfSort(value.term, symbol.sort, context), apply(symbol, indices)),
  };
}

function assignmentByCases(
  symbol: Sym,
  target: CubicleUpdate['target'],
  { cases, otherwise }: CaseValue,
  outer: FormulaContext,
  reader: FormulaReader,
): CubicleAssignment {
  const names = target.indices.map(({ name }) => name);
  const clash = names.find(({ text }) => outer.locals.has(text) || text.startsWith('#'));
  if (clash)
    throw reader.source.error(
      'duplicate-name',
      `an update by cases needs a new index, not ${clash.text}`,
      clash.at,
    );
  const { context, bound } = reader.bind(names, outer);
  const conditions = cases.map(({ condition }) => reader.formula(condition, context));
  const values = [...cases.map(({ value }) => value), ...(otherwise ? [otherwise] : [])];
  const value = values
    .map((result) => reader.termOfSort(result, symbol.sort, context))
    .reduceRight((rest, result, i) => ite(conditions[i], result, rest));
  // Where no case matches, Cubicle's pre-image knows nothing of the new value.
  return { symbol, indices: bound, value, where: otherwise ? undefined : any(conditions) };
}

/** The action's transition formula, with its parameters free. */
export function effectOf({ guard, assignments }: CubicleAction, { state }: CubicleDeclarations): Term {
  const equations = assignments.map(({ symbol, indices, value, where = TRUE }) =>
    value ? forall(indices, implies(where, eq(apply(state.get(symbol)!.next, indices), value))) : TRUE,
  );
  return all([guard, ...equations]);
}
