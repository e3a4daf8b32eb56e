// A lasso, and the way into a recurrent set, as finite counterexamples to an invariant, which can be replayed.
import { all, and, any, implies, not, symbolsAgree } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, copyOf, fresh, type Term } from '../../logic/term.js';
import type { DescribedTrace, Tail } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';

/** The system with this invariant in place of its one property. */
export function withInvariant(system: TransitionSystem, formula: Term): TransitionSystem {
  return { ...system, properties: [{ ...system.properties[0], kind: 'invariant', formula }] };
}

export function loopFlaw(start: number, length: number): string | null {
  return Number.isInteger(start) && start >= 0 && start < length
    ? null
    : `the trace has no step ${start} to loop to`;
}

/** A finite trace that is a run just if this one is, and goes on as its tail says. Its steps must be numbered. */
export function finiteRun(
  system: TransitionSystem,
  { context, steps }: DescribedTrace,
  tail: Tail,
): [TransitionSystem, DescribedTrace] {
  const formulas = Array.from(steps, (_, step) => steps.get(step)!);
  const facts = [context];
  if (tail.kind === 'recurrent-set') formulas.push(and(formulas.pop()!, tail.region));
  else {
    const isAtStart = all(system.state.map(({ current }) => symbolsAgree(current, copyOf(current, 'loop'))));
    formulas[tail.start] = and(formulas[tail.start], isAtStart);
    const closing = formulas[tail.start];
    const areBad = formulas.slice(tail.start).map((formula, offset) => {
      const isBad = fresh('bad', BOOL);
      formulas[tail.start + offset] = and(formula, implies(isBad, not(system.properties[0].formula)));
      return isBad;
    });
    formulas.push(closing);
    facts.push(any(areBad));
  }
  return [
    withInvariant(system, FALSE),
    { kind: 'described-trace', context: all(facts), steps: new Map(formulas.entries()) },
  ];
}
