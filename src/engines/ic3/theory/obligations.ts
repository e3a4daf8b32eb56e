import type { Edge, ControlLocation } from '../../../transforms/control-flow/index.js';
import { ObligationQueue } from '../../../analysis/obligation-queue.js';
import type { TheoryCube } from './cubes.js';

/** States to be excluded from a frame. Each of them has a step along `onward.edge` into that obligation. */
export interface ProofObligation {
  readonly location: ControlLocation;
  readonly cube: TheoryCube;
  readonly onward?: { readonly edge: Edge; readonly obligation: ProofObligation };
}

export class RetryingQueue extends ObligationQueue<ProofObligation> {
  constructor(
    private retries: number,
    private readonly frontier: number,
  ) {
    super();
  }

  /**
   * Puts back an obligation that was blocked at a lower level. That finds runs longer than the frontier, but
   * must be rationed: in an infinite state space, predecessors of predecessors may never run out.
   */
  retry(obligation: ProofObligation, level: number): void {
    if (level <= this.frontier && this.retries-- > 0) this.add(obligation, level);
  }
}
