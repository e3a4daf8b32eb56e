// Sample, guess, prove, for arithmetic and arrays. Candidates come from runs, as in Daikon (Ernst et al.), and from
// the model's syntax, as in FreqHorn (Fedyukovich et al.). Unlike those, it lists no candidates: it guesses one
// when a proof fails, to rule out that failure. Rounds go from small languages of lemmas to rich ones.
import { controlFlowGraph } from '../../../transforms/control-flow/index.js';
import { hasArrays } from '../../../analysis/simulation/graph.js';
import type { Context, Outcome } from '../../engine.js';
import type { Goal } from '../../../model/goal.js';
import { unknown } from '../../../analysis/unknown.js';
import { withParameters } from './parameters.js';
import { passesFor, type Pass } from './schedule.js';
import { Search } from './search.js';
import { withAllValues } from '../../../analysis/simulation/completion.js';

export function guessNumeric({ system }: Goal, context: Context): Outcome {
  const graph = controlFlowGraph(system);
  using concrete = new Search(graph, system.hints ?? {}, context);
  const generalised = hasArrays(concrete.graph) ? withParameters(graph) : undefined;
  using general = generalised && new Search(generalised.graph, {}, context, generalised.specialise);
  for (const pass of passesFor(concrete.graph)) {
    general?.explore(pass);
    const searches = searchesFor(pass, concrete, general);
    const trace = searches.includes(concrete) && concrete.explore(pass);
    if (trace) return withAllValues(trace, system, context.deadline);
    for (const language of pass.languages) {
      for (const search of searches) {
        const invariant = search.prove(language, pass);
        if (invariant) return invariant;
      }
    }
  }
  return unknown('no run broke a property, and no guessed lemmas proved it');
}

/** Early passes trust the generalised graph alone, as the runs of the concrete one are long. */
function searchesFor({ isEarly }: Pass, concrete: Search, general: Search | undefined): Search[] {
  if (!general || general.isTooGeneral) return [concrete];
  return isEarly ? [general] : [general, concrete];
}
