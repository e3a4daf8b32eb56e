import type { Sort } from '../logic/sort.js';
import { Sym } from '../logic/term.js';
import type { Universe, Valuation } from '../logic/values.js';
import type { Derivation, Trace } from '../model/evidence.js';
import type { HornSystem } from '../model/horn.js';
import { sortsIn, timedSymbols } from '../model/system.js';
import { Unrolling } from '../model/unrolling.js';
import type { SolverModel } from '../solvers/smt/index.js';

/** The sizes that a solver's model gives to the uninterpreted ones of these sorts. */
export function universeIn(model: SolverModel, sorts: readonly Sort[]): Universe {
  const uninterpreted = sorts.filter(({ kind }) => kind === 'uninterpreted');
  return new Map(uninterpreted.map((sort) => [sort, model.universeSize(sort)]));
}

/** What a solver's model makes of the clauses' uninterpreted sorts and rigid symbols. */
export function structureOf(horn: HornSystem, model: SolverModel): Pick<Derivation, 'universe' | 'rigid'> {
  const rigid = new Map(horn.rigid.map((symbol) => [symbol, model.valueOf(symbol)]));
  const terms = horn.clauses.flatMap(({ variables, constraint }) => [...variables, constraint]);
  const sorts = sortsIn([...horn.rigid, ...horn.predicates], [...terms, ...horn.axioms]);
  return { universe: universeIn(model, sorts), rigid };
}

/** The model's run through these states of the unrolling. `rules` has the rule that leaves each, where that is known. */
export function traceIn(
  unrolling: Unrolling,
  model: SolverModel,
  states: Iterable<number>,
  rules: readonly (string | undefined)[] = [],
): Trace {
  const valuesAt = (symbols: readonly Sym[], step: number): Valuation =>
    new Map(symbols.map((symbol) => [symbol, model.valueOf(unrolling.symbolAt(symbol, step))]));
  const timed = timedSymbols(unrolling.system);
  const steps = [...states].map((step) => ({ values: valuesAt(timed, step), rule: rules[step] }));
  return { kind: 'trace', universe: new Map(), rigid: valuesAt(unrolling.system.rigid, 0), steps };
}
