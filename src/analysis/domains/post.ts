// The abstract transformer post#, with the poster's dynamic block encoding.
import type { Constraint } from '../../logic/linear.js';
import type { Term } from '../../logic/term.js';
import type { Domain } from './domain.js';

/** A transition formula in disjunctive normal form. */
export interface Transition {
  readonly cases: readonly (readonly Constraint[])[];
  /** From the dimensions that hold the results to their names in the next state. */
  readonly results: ReadonlyMap<Term, Term>;
}

/** How a conjunction is applied to a state. */
export type Strategy = <State>(
  domain: Domain<State>,
  state: State,
  conjuncts: readonly Constraint[],
) => State | null;

/** Bounds can shrink for ever, as under x < y and y < x. Stopping early loses only precision. */
const MOST_PASSES = 6;

/** One pass, in the order given. */
export function assumeAll<State>(
  domain: Domain<State>,
  state: State,
  conjuncts: readonly Constraint[],
): State | null {
  let result: State | null = state;
  for (const conjunct of conjuncts) if (result !== null) result = domain.assume(result, conjunct);
  return result;
}

/** The conjuncts that the domain expresses come first. The others are applied until they change nothing. */
export function assumeDynamically<State>(
  domain: Domain<State>,
  state: State,
  conjuncts: readonly Constraint[],
): State | null {
  const expressible = conjuncts.filter((conjunct) => domain.expresses(conjunct));
  const others = conjuncts.filter((conjunct) => !domain.expresses(conjunct));
  let result = assumeAll(domain, state, expressible);
  for (let pass = 0; pass < MOST_PASSES && result !== null; pass++) {
    const before: State = result;
    result = assumeAll(domain, before, others);
    if (result !== null && domain.reduce) result = domain.reduce(result);
    if (result === before) break;
  }
  return result;
}

export function joinAll<State>(domain: Domain<State>, states: readonly (State | null)[]): State | null {
  const inhabited: State[] = states.filter((state) => state !== null);
  return inhabited.length === 0 ? null : inhabited.reduce((first, second) => domain.join(first, second));
}

export function post<State>(
  domain: Domain<State>,
  state: State,
  { cases, results }: Transition,
  strategy: Strategy,
): State | null {
  const outcomes = cases.map((conjuncts) => strategy(domain, state, conjuncts));
  return joinAll(
    domain,
    outcomes.map((outcome) => (outcome === null ? null : domain.project(outcome, results))),
  );
}
