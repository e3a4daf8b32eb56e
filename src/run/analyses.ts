// What a worker does besides running engines and checking certificates. Each takes plain data, and gives plain data.
import { inductionFailure } from '../analysis/explanation/induction-failure.js';
import { survey } from '../analysis/lint/survey.js';
import { pruneInvariant } from '../analysis/prune.js';
import type { Invariant } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import type { Deadline } from '../support/deadline.js';
import { simulate } from './simulation.js';

interface Proof {
  readonly system: TransitionSystem;
  readonly invariant: Invariant;
}

const PRUNING_MS = 500;

export const ANALYSES = {
  simulate,
  survey,
  inductionFailure: ({ system, invariant }: Proof, deadline: Deadline) =>
    inductionFailure(system, invariant, deadline),
  prune: ({ system, invariant }: Proof, deadline: Deadline) =>
    deadline.attempt(PRUNING_MS, (limited) =>
      pruneInvariant(system, { ...invariant, isPruned: false }, limited),
    ),
};

export type Analyses = typeof ANALYSES;
