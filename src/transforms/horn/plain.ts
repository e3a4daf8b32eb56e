import type { HornSystem } from '../../model/horn.js';
import type { Model } from '../../model/model.js';
import { sortsIn } from '../../model/system.js';

/** The model's Horn clauses, if nothing in them but the predicates is uninterpreted. */
export function plainClausesOf({ horn }: Model): HornSystem | undefined {
  if (!horn || horn.rigid.length > 0 || horn.axioms.length > 0) return undefined;
  const constraints = horn.clauses.map(({ constraint }) => constraint);
  return sortsIn(horn.predicates, constraints).some(({ kind }) => kind === 'uninterpreted')
    ? undefined
    : horn;
}
