// The library. docs/library.md describes it; what is exported here stays working in later releases.
export { InputError, type Location } from './support/source.js';
export {
  compose,
  read,
  slice,
  write,
  type Format,
  type ModelHandle as Model,
  type ReadOptions,
  type WriteOptions,
} from './api/models.js';
export {
  certify,
  check,
  createChecker,
  lint,
  simulate,
  type CheckerOptions,
  type ModelChecker,
} from './api/checker.js';
export type { CheckOptions, Progress } from './api/checking.js';
export type { CertifyOptions, CertifyResult } from './api/certifying.js';
export type { InductionCounterexample } from './api/induction.js';
export type { LintFinding, LintOptions, LintResult } from './api/linting.js';
export type { SimulateOptions, SimulateResult } from './api/simulating.js';
export { addProperties, type AddedProperties } from './api/properties.js';
export type { InvariantData, Result } from './api/results.js';
export type { NamedValues, StateData, TraceData, ValueData } from './formats/traces/data.js';
export type { Warning } from './support/warning.js';
