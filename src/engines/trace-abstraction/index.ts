// Trace abstraction with abstract interpretation of path programs, after the poster of Ultimate Taipan.
// Departures: proof automata are determinised as they are explored, with each conjunct as a predicate of its own;
// `weaken` runs to a fixpoint; a trace with no loop goes to the abstract interpreter first; and weakest preconditions
// stand in where strongest postconditions need quantifiers.
import {
  controlFlowGraph,
  restoreInvariant,
  type ControlFlowGraph,
  type Edge,
} from '../../transforms/control-flow/index.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { unknown } from '../../analysis/unknown.js';
import { ProofAutomaton, searchDifference } from './automata.js';
import { DOMAINS, assumeAll, assumeDynamically } from '../../analysis/domains/index.js';
import { checkFeasibility } from './feasibility.js';
import { interpolate } from './interpolants.js';
import { Interpreter } from './interpreter.js';
import { SolverChecker } from './triples.js';
import { weaken } from './weaken.js';

export const run: Engine = onSystem(refine);

function refine({ system }: Goal, context: Context): Outcome {
  const { deadline, settings, stats } = context;
  const graph = controlFlowGraph(system, { largeBlocks: settings.blocks !== 'none' });
  const interpreter = interpreterFor(graph, context);
  using solverChecker = new SolverChecker(graph, deadline);
  const proofs: ProofAutomaton[] = [];
  const analysed = new Set<string>();
  const counts = Object.assign(stats, {
    iterations: 0,
    byAbstractInterpretation: 0,
    byInterpolants: 0,
    perfect: 0,
    unrollings: 0,
  });
  for (;;) {
    const found = searchDifference(graph, proofs, deadline);
    if ('annotation' in found) return restoreInvariant(graph, found.annotation);
    const { trace } = found;
    counts.iterations++;
    const feasibility = checkFeasibility(graph, trace, deadline);
    if (feasibility.kind !== 'infeasible') return feasibility;

    const pathProgram = pathProgramKey(graph, trace);
    const isRepeated = analysed.has(pathProgram);
    analysed.add(pathProgram);
    if (isRepeated) counts.unrollings++;
    // Without a loop any sequence is perfect, and says nothing of the loops that the trace passes by.
    const hasLoop = new Set(trace.map(({ to }) => to)).size < trace.length;
    const early = hasLoop ? interpolate(graph, feasibility.steps, deadline, solverChecker) : undefined;
    const perfect = early?.perfect;
    const fixpoint = perfect || isRepeated ? undefined : interpreter?.prove(trace);
    const triples = perfect ?? fixpoint ?? (early ?? interpolate(graph, feasibility.steps, deadline)).plain;
    if (!triples)
      return unknown('an infeasible trace has no interpolants without quantifiers over functions');
    counts[fixpoint ? 'byAbstractInterpretation' : 'byInterpolants']++;
    if (perfect) counts.perfect++;
    const means = fixpoint ? 'a fixpoint' : `${perfect ? 'perfect ' : ''}interpolants`;
    context.log(`a trace of ${trace.length} edges is refuted by ${means}`);

    const checker = interpreter && fixpoint && settings.triples === 'domain' ? interpreter : solverChecker;
    proofs.push(new ProofAutomaton(graph, weaken(graph, triples, solverChecker), checker));
  }
}

function interpreterFor(
  graph: ControlFlowGraph,
  { settings, deadline }: Context,
): Interpreter<unknown> | undefined {
  const domain = DOMAINS.get(settings.domain);
  const strategy = settings.blocks === 'large' ? assumeAll : assumeDynamically;
  return domain && new Interpreter(graph, domain, strategy, deadline);
}

/** The same for all traces that take the same set of edges. */
function pathProgramKey(graph: ControlFlowGraph, trace: readonly Edge[]): string {
  const taken = new Set(trace);
  return graph.edges.flatMap((edge, position) => (taken.has(edge) ? [position] : [])).join();
}
