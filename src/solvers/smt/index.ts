// The SMT solver. After `await loadSolver()`, once in each thread, every call is synchronous.
export { SolverError } from './api.js';
export type { Answer } from './assertions.js';
export type { Budget, Parameters } from './context.js';
export { eliminateQuantifiers } from './elimination.js';
export { withArraysSpelledOut } from './encoder.js';
export { solveHorn, type GroundFact } from './fixedpoint.js';
export type { SolverModel } from './model.js';
export { Optimizer } from './optimizer.js';
export { SolverNotLoaded, loadSolver, resetSolver } from './session.js';
export { Solver } from './solver.js';
export { universeAxiom } from './universe.js';
