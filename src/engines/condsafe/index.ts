// Conditional invariants, after Brockschmidt et al., "Compositional Safety Verification with Max-SMT" (FMCAD 2015).
// Departures: a conditional invariant must admit some entering state, or false would do; preconditions are made as
// weak as their coefficients allow; locations outside loops get weakest preconditions; and a failed search starts
// again with larger templates, since the smallest that has a solution need not have a useful one.
import { showInfix } from '../../smtlib/infix.js';
import { controlFlowGraph, restoreInvariant } from '../../transforms/control-flow/index.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { unknown } from '../../analysis/unknown.js';
import { CheckSafe, type SearchEffort, type Precondition } from './prover.js';
import { STAGES } from './tuning.js';

export const run: Engine = onSystem(prove);

function prove({ system }: Goal, context: Context): Outcome {
  const graph = controlFlowGraph(system);
  const counts = Object.assign(context.stats, { templateSize: 0, narrowings: 0, maxSmtCalls: 0 });
  using prover = new CheckSafe(graph, counts, context.deadline, context.log);
  for (const edge of graph.edges.filter(({ to }) => to === graph.error)) {
    let missing: Precondition | undefined;
    const isExcluded = effortsOf(context).some((effort) => {
      const [{ numbers, conjuncts }] = effort.shapes;
      context.log(
        `the exit from ${edge.from.name}: ${numbers} coefficients, from ${conjuncts} conjuncts, ${effort.usesSamples ? 'with' : 'no'} samples`,
      );
      if (prover.excludes(edge, effort)) return true;
      missing ??= prover.missing;
      // In the stats as well, for when time runs out before the search does.
      if (missing) context.stats.precondition = describe(missing);
      return false;
    });
    if (!isExcluded)
      return unknown(
        missing
          ? `could not show the precondition ${describe(missing)}`
          : 'no conditional invariant implies the property',
      );
    delete context.stats.precondition;
  }
  return restoreInvariant(graph, prover.lemmas);
}

function effortsOf({ settings }: Context): SearchEffort[] {
  const sizes = Array.from({ length: Math.max(1, Number(settings.conjuncts)) }, (_, i) => i + 1);
  return STAGES.flatMap(({ usesSamples, restarts, ...stage }) =>
    (restarts ? sizes : [1]).map((smallest) => ({
      shapes: sizes.slice(smallest - 1).map((conjuncts) => ({ ...stage, conjuncts })),
      narrowings: Number(settings.narrowings),
      usesSamples,
    })),
  );
}

function describe({ location, formula }: Precondition): string {
  return `${showInfix(formula)} on entering location ${location.name}`;
}
