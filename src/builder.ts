// `vmtkit/builder`: models from typed code. docs/builder.md describes it; what is exported here stays working.
export {
  component,
  rule,
  type ComponentParts,
  type GuardedChanges,
  type ParameterisedRule,
} from './api/builder/component.js';
export {
  all,
  any,
  exists,
  expression,
  forall,
  ite,
  ltl,
  operation,
  type Condition,
  type Expr,
  type Operand,
} from './api/builder/expressions.js';
export {
  constant,
  input,
  variable,
  type Change,
  type StateCell,
  type StateFunction,
} from './api/builder/symbols.js';
export {
  Bool,
  Int,
  Real,
  arrayOf,
  bitVector,
  enumeration,
  uninterpreted,
  type ArrayType,
  type SortType,
} from './api/builder/types.js';
