// A finite instance with all that the search keeps about it.
import { Explorer } from '../../../protocols/explore/explorer.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { StateSet } from '../../../protocols/explore/state-set.js';

export class SampledInstance {
  readonly explorer: Explorer;
  /** States that need not be reachable, but that no lemma within the present limits can keep out. */
  inseparable: StateSet;

  constructor(readonly instance: Instance) {
    this.explorer = new Explorer(instance);
    this.inseparable = new StateSet(instance);
  }

  forgetInseparable(): void {
    this.inseparable = new StateSet(this.instance);
  }
}
