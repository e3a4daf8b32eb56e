// The SAT solver. `CircuitSolver` speaks in the literals of an and-inverter graph, and `SatSolver` in clauses.
export { CircuitSolver } from './circuit.js';
export type { ProofLog } from './proof.js';
export { logSatQueries } from './query-log.js';
export { SatSolver, type SatOptions } from './solver.js';
