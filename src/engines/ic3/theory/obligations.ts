import type { Edge, ControlLocation } from '../../../transforms/control-flow/index.js';
import type { TheoryCube } from './cubes.js';

/** States to be excluded from a frame. Each of them has a step along `onward.edge` into that obligation. */
export interface ProofObligation {
  readonly location: ControlLocation;
  readonly cube: TheoryCube;
  readonly onward?: { readonly edge: Edge; readonly obligation: ProofObligation };
}
