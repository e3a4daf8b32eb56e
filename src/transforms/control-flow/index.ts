// From a transition system to a small control-flow graph, and from proofs and paths back to evidence.
import { promoteInputs, type TransitionSystem } from '../../model/system.js';
import { largeBlocks } from './blocks.js';
import { coneOfInfluence } from './cone.js';
import { inlineDefinedVariables, propagateEqualities } from './facts.js';
import { freeVariablesAsInputs } from './free-variables.js';
import type { ControlFlowGraph } from './graph.js';
import { recoverControlFlow } from './recover.js';

export {
  afterEdge,
  arbitraryAfter,
  edgeFormula,
  edgesAt,
  expressibleAt,
  isLocal,
  isLocalSymbol,
  localsOf,
  termsOfEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from './graph.js';
export {
  restoreInvariant,
  restoreLemmas,
  restoreTrace,
  specialiser,
  type LocationAnnotation,
  type Path,
  type PathStep,
} from './restore.js';

interface GraphOptions {
  /** Whether an edge may stand for several steps. It may by default. */
  readonly largeBlocks?: boolean;
}

/** The graph for the conjunction of the system's properties. It has one location if no more can be found. */
export function controlFlowGraph(system: TransitionSystem, options: GraphOptions = {}): ControlFlowGraph {
  const passes = [
    coneOfInfluence,
    freeVariablesAsInputs,
    propagateEqualities,
    coneOfInfluence,
    inlineDefinedVariables,
    coneOfInfluence,
  ];
  if (options.largeBlocks ?? true) passes.push(largeBlocks);
  return passes.reduce((graph, pass) => pass(graph), recoverControlFlow(promoteInputs(system)));
}
