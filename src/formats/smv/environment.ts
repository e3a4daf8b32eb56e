// What the evaluation of an expression needs of the model around it.
import type { Sym, Term } from '../../logic/term.js';
import type { Source } from '../../support/source.js';
import type { SmvFaults } from './faults.js';
import type { SmvHierarchy, SmvScope } from './hierarchy.js';
import type { SmvTypeSyntax } from './syntax.js';
import type { SmvTemporalOperators } from './temporal-operators.js';
import type { SmvType } from './types.js';
import type { SmvValue } from './values.js';
import type { SmvVariables } from './variables.js';

export interface Evaluated {
  readonly value: SmvValue;
  readonly fault: Term;
}

export interface SmvFunction {
  readonly symbol: Sym;
  readonly parameters: readonly SmvType[];
  readonly result: SmvType;
}

export interface SmvEnvironment {
  readonly source: Source;
  readonly hierarchy: SmvHierarchy;
  readonly variables: SmvVariables;
  readonly faults: SmvFaults;
  readonly temporal: SmvTemporalOperators;
  /** The offset of the last expression that was entered. */
  reached: number;
  meaningOf(name: SmvScope): Evaluated;
  functionOf(name: SmvScope): SmvFunction;
  typeOf(syntax: SmvTypeSyntax, scope: SmvScope, name: string): SmvType;
}
