// Guesses the lemmas of a protocol from the states of its finite instances, as DistAI (Yao et al., OSDI 2021) and
// DuoAI (OSDI 2022) do. They list the formulas that all samples satisfy, and leave the solver to sort them out. Here
// a lemma is only looked for when a counterexample to induction asks for one, and those come from SAT on the same
// finite instances. The SMT solver sees the finished proof, with unbounded sorts.
import type { Context, Outcome } from '../../engine.js';
import type { Goal } from '../../../model/goal.js';
import { unknown } from '../../../analysis/unknown.js';
import { Unsupported } from '../../../support/unsupported.js';
import { Protocol } from '../../../protocols/protocol.js';
import { Rounds } from './rounds.js';
import { Refuted } from './search.js';

export function guessProtocol(goal: Goal, context: Context): Outcome {
  const protocol = new Protocol(goal.system, context.pool);
  try {
    return new Rounds(protocol, context).run() ?? unknown('no lemmas that guess can form prove the property');
  } catch (error) {
    if (error instanceof Refuted) return protocol.restoreTrace(error.trace);
    if (error instanceof Unsupported) return unknown(`guess cannot run this system, since ${error.message}`);
    throw error;
  }
}
