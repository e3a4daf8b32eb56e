// IC3 for parameterised protocols, after IC3PO (Goel and Sakallah, NFM 2021): prove a small finite instance
// with lemmas that are closed under its symmetries, check the proof for all sizes, and on failure go on
// with an instance that breaks it. Unlike IC3PO it generalises as Cubicle's BRAB does, to
// the simplest cube that no sampled state lies in: such lemmas tend to hold for all sizes.
import type { Invariant, Trace } from '../../../model/evidence.js';
import { featuresOf } from '../../../model/features.js';
import type { Context, Outcome } from '../../engine.js';
import type { Goal } from '../../../model/goal.js';
import { unknown } from '../../../analysis/unknown.js';
import { Protocol } from '../../../protocols/protocol.js';
import { Unsupported } from '../../../support/unsupported.js';
import { InstanceLoop } from './instance-loop.js';
import { Instances } from './instances.js';
import { BROAD, FINITE_TURNS, MOST_GROUNDED_VARIABLES, NARROW, NUMERIC_TURNS } from './tuning.js';

export function quantifiedIc3(goal: Goal, context: Context): Outcome {
  try {
    const protocol = new Protocol(goal.system, context.pool);
    const evidence = decide(protocol, context);
    return evidence.kind === 'trace' ? protocol.restoreTrace(evidence) : evidence;
  } catch (error) {
    if (error instanceof Unsupported) return unknown(error.message);
    throw error;
  }
}

function decide(protocol: Protocol, context: Context): Invariant | Trace {
  const instances = new Instances(protocol, context);
  const isCostly = protocol.goals.some(({ variables }) => variables.length > MOST_GROUNDED_VARIABLES);
  const immediate = isCostly && instances.immediateProof();
  if (immediate) return immediate;
  const { integers, reals } = featuresOf(protocol.system);
  const turns = integers || reals ? NUMERIC_TURNS : FINITE_TURNS;
  using broad = new InstanceLoop(instances, BROAD);
  using narrow = new InstanceLoop(instances, NARROW);
  let evidence = broad.proceed(turns.first);
  while (!evidence) evidence = narrow.proceed(turns.narrow) ?? broad.proceed(turns.broad);
  return evidence;
}
