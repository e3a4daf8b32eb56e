// The SMT solver. After `await loadSolver()`, once in each thread, every call is synchronous.
export { SolverError } from './api.js';
export type { Answer } from './assertions.js';
export type { Budget, Parameters } from './context.js';
export { eliminateQuantifiers, projectWithZ3 } from './elimination.js';
export { solveHorn, type GroundFact } from './fixedpoint.js';
export type { SolverModel } from './model.js';
export { Optimizer } from './optimizer.js';
export { compileSolver, loadSolver, resetSolver, warmSolver, type LoadOptions } from './session.js';
export { Solver, type SolverOptions } from './solver.js';
export { universeAxiom } from './universe.js';
