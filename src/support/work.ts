// Engines budget by work, not by time, so that a run repeats exactly however busy the machine is. Work is counted
// in nominal milliseconds: about what it takes on one core of the machine in docs/benchmarks.md.

/** What one of each costs, in nominal milliseconds. Fitted to the processor time of the engines on many models. */
export const WORK = {
  /** Looking up or making a term, with the code around it. */
  term: 0.002,
  /** A stretch of a loop between two looks at the deadline. */
  deadlineCheck: 0.01,
  /** A stretch of the embedded Z3 between two polls. */
  solverPoll: 0.09,
  /** One propagation of the SAT solver, with its share of the conflicts. */
  propagation: 0.00018,
  /** One gate of a circuit, on 32 patterns. */
  simulatedGate: 0.000005,
  /** Looking up or making a gate. */
  builtGate: 0.0001,
  /** Giving the SAT solver the clauses for a few gates. */
  cell: 0.003,
  /** Trying one ground rule on one state. */
  groundStep: 0.0002,
  /** Looking up or storing a state that a step has led to. */
  stateVisit: 0.002,
  /** Trying one true atom in a clause. */
  joinRow: 0.0003,
  /** One operation on a block of samples. */
  sampleBlock: 0.0001,
} as const;

/** A plain variable would be boxed anew at every addition. */
const done = new Float64Array(1);

export function spend(nominalMs: number): void {
  done[0] += nominalMs;
}

/** By this thread so far. */
export function workDone(): number {
  return done[0];
}
