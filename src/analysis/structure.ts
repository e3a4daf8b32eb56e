import type { Sort } from '../logic/sort.js';
import type { Universe } from '../logic/values.js';
import type { Derivation } from '../model/evidence.js';
import type { HornSystem } from '../model/horn.js';
import { sortsIn } from '../model/system.js';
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
