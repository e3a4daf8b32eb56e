// The library. docs/library.md describes it; what is exported here stays working in later releases.
export { InputError, type Location } from './support/source.js';
export {
  compose,
  read,
  slice,
  write,
  type Format,
  type Model,
  type ReadOptions,
  type WriteOptions,
} from './api/models.js';
export {
  certify,
  check,
  type CertifyOptions,
  type CertifyResult,
  type CheckOptions,
  type Progress,
  type Result,
} from './api/checking.js';
