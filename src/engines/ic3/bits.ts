// IC3 on bits (Bradley, VMCAI 2011), in the form of Eén, Mishchenko and Brayton (FMCAD 2011), on our own SAT
// solver. States are lifted by a SAT query rather than by ternary simulation. Transitions may block, so a step
// has a guard, which a bad state need not meet. The initial condition may be any formula.
import { invariant } from '../../model/evidence.js';
import type { Context, Outcome } from '../engine.js';
import type { Goal } from '../../model/goal.js';
import { blastGoal } from '../../transforms/bit-blasting.js';
import { reduce } from '../../logic/aig/reduce.js';
import { theoryIc3 } from './theory/index.js';
import { Search } from '../../analysis/circuit/ic3/search.js';
import { originalCubes, withSignals } from '../../analysis/circuit/ic3/signals.js';
import { supportOf } from '../../analysis/circuit/support.js';

const LEAST_TRIMMING_MS = 300;

export function bitIc3(goal: Goal, context: Context): Outcome {
  const { deadline, stats } = context;
  const started = deadline.clock.now();
  const blasted = blastGoal(goal, deadline);
  stats.level = blasted ? 'bits' : 'words';
  if (!blasted) return theoryIc3(goal, context);
  const { netlist, excluded } = reduce(blasted.netlist, deadline);
  Object.assign(stats, { latches: netlist.latches.length, gates: netlist.aig.size - netlist.leafEnd });

  const answer = new Search(withSignals(netlist), context).run();
  if ('run' in answer) return blasted.traceOf(answer.run);
  const cubes = [...excluded, ...originalCubes(answer.excluded, netlist, blasted.netlist)];
  const allowance = Math.max(LEAST_TRIMMING_MS, (deadline.clock.now() - started) / 2);
  const needed = deadline.attempt(allowance, (slice) => supportOf(blasted.netlist, cubes, slice)) ?? cubes;
  stats.lemmas = needed.length;
  return { ...invariant([...needed.map(blasted.lemmaOf), goal.property]), isPruned: true };
}
