// k-liveness (Claessen and Sörensson, FMCAD 2012): prove that no run has more than k bad states, for growing k.
// The rank is k less the greatest count that the invariant allows with the state. It finds no bug.
import { localPool } from '../../analysis/lemma-pool.js';
import { LiveCircuit } from '../../analysis/temporal/live-circuit.js';
import { unknown } from '../../analysis/unknown.js';
import { all, and, eq, fold, not, or } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { TRUE, apply, bool, constant, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import { proofBySets } from '../../transforms/temporal/nested-sets.js';
import { observed, type Observer } from '../../transforms/temporal/observer.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { askInner, proving, type LiveGoal } from '../temporal.js';
import { bitLiveness } from './bits.js';
import { BOUND_GROWTH } from './tuning.js';

export const run: Engine = proving((goal, context) => {
  const circuit = context.settings.level === 'bits' ? LiveCircuit.of(goal.system, context) : undefined;
  return circuit ? bitLiveness(circuit.simplify(), context) : throughInner(goal, context);
});

function throughInner({ system, bad }: LiveGoal, context: Context): Outcome {
  /** The flag at position i says that there have been more than i bad states. */
  const flags: StateVariable[] = [];
  // More flags change nothing for the others, so what has been proved stays true.
  const pool = localPool();
  for (
    let k = 0;
    k <= context.depth;
    k = Math.min(k + 1 + Math.floor(BOUND_GROWTH * k), Math.max(context.depth, k + 1))
  ) {
    while (flags.length <= k) flags.push(stateVariable(constant(`count.${flags.length}`, BOOL)));
    context.stats.k = k;
    const outcome = askInner(observed(system, counter(flags, bad)), context, pool);
    if (outcome.kind === 'unknown') return outcome;
    if (outcome.kind === 'invariant') {
      const withCount = (count: number): Term[] => {
        const values = new Map(flags.map(({ current }, i) => [current, bool(i < count)]));
        return conjuncts(symbolSubstitution((symbol) => values.get(symbol), fold)(all(outcome.lemmas)));
      };
      return proofBySets(
        flags.map((_, left) => withCount(k - left)),
        false,
      );
    }
    context.log(`a run of ${outcome.steps.length - 1} steps has ${k + 1} bad states`);
  }
  return unknown(`some run has more than ${context.depth} bad states`);
}

function counter(flags: readonly StateVariable[], bad: Term): Observer {
  const set = flags.map(({ current }) => apply(current));
  return {
    state: flags,
    init: all(set.map(not)),
    step: all(flags.map(({ next }, i) => eq(apply(next), or(set[i], and(bad, set[i - 1] ?? TRUE))))),
    invariant: not(set[set.length - 1]),
  };
}
