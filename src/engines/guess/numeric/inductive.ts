// The lemmas of a round that did not prove the property may still be invariants that help other engines.
import { all, and, eq, implies } from '../../../logic/build.js';
import type { Deadline } from '../../../support/deadline.js';
import { INT } from '../../../logic/sort.js';
import { apply, constant, int, type Term } from '../../../logic/term.js';
import { stateVariable, type TransitionSystem } from '../../../model/system.js';
import { edgeFormula } from '../../../transforms/control-flow/index.js';
import { houdini } from '../../../analysis/houdini.js';
import type { IndexedGraph, IndexedLocation } from '../../../analysis/simulation/graph.js';
import type { LocatedLemma } from './prover.js';
import { SALVAGE_BUDGET } from './tuning.js';

/** The largest subset that is inductive together with `known`. The lemmas have no ghosts. */
export function inductiveSubset(
  graph: IndexedGraph,
  lemmas: readonly LocatedLemma[],
  known: readonly LocatedLemma[],
  deadline: Deadline,
): LocatedLemma[] {
  const { origin, locations, edges } = graph;
  const counter = stateVariable(constant('location', INT));
  const numbers = new Map<IndexedLocation | undefined, Term>(
    [undefined, ...locations].map((location, i) => [location, int(i)]),
  );
  const at = (location?: IndexedLocation): Term => eq(apply(counter.current), numbers.get(location)!);
  const system: TransitionSystem = {
    state: [counter, ...[...origin.nextOf].map(([current, next]) => ({ current, next }))],
    inputs: [],
    rigid: [...origin.rigid],
    init: at(),
    constraints: origin.axioms,
    rules: edges.map((edge, position) => ({
      name: `edge${position}`,
      formula: and(
        at(edge.source),
        edgeFormula(origin, edge.origin),
        eq(apply(counter.next), numbers.get(edge.target)!),
      ),
    })),
    properties: [],
  };
  const guarded = ({ location, formula }: LocatedLemma): Term => implies(at(location), formula);
  const candidates = new Map(lemmas.map((lemma) => [guarded(lemma), lemma]));
  for (const lemma of known) candidates.delete(guarded(lemma));
  const options = { deadline, known: [all(known.map(guarded))], budget: SALVAGE_BUDGET };
  return houdini(system, [...candidates.keys()], options).map((candidate) => candidates.get(candidate)!);
}
