// The last state of a MoXI trace needs a successor, and ours does not.
import { all, and, not, or, symbolsAgree } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { TRUE, apply, constant } from '../../logic/term.js';
import { recoverFunctions } from '../../model/functional.js';
import { stateVariable, transitionRelation, type TransitionSystem } from '../../model/system.js';

/** A system that may have a dead end can also stand still. Its verdicts stay the same. */
export function withStuttering(system: TransitionSystem): TransitionSystem {
  const { state, constraints, properties } = system;
  const relation = transitionRelation(system);
  const isTotal = (): boolean =>
    constraints.length === 0 &&
    recoverFunctions(relation, [new Set(state.map(({ next }) => next))], 0).guard === TRUE;
  if (!properties.some(({ kind }) => kind === 'invariant') || isTotal()) return system;
  const still = all(state.map(({ current, next }) => symbolsAgree(next, current)));
  if (properties.every(({ kind }) => kind === 'invariant'))
    return { ...system, rules: [{ name: 'trans', formula: or(relation, still) }] };
  // Standing still would make a finite run infinite, so the liveness properties do not count such runs.
  const flag = stateVariable(constant('stopped', BOOL));
  const [stopped, stops] = [apply(flag.current), apply(flag.next)];
  return {
    ...system,
    state: [...state, flag],
    init: and(system.init, not(stopped)),
    rules: [{ name: 'trans', formula: or(and(not(stopped), not(stops), relation), and(stops, still)) }],
    properties: properties.map((one) =>
      one.kind === 'live' ? { ...one, formula: or(stopped, one.formula) } : one,
    ),
  };
}
