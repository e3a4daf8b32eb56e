// A finite instance with all that the search keeps about it.
import { Explorer } from '../../../protocols/explore/explorer.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { StateSet } from '../../../protocols/explore/state-set.js';

export class World {
  readonly explorer: Explorer;
  /** States that need not be reachable, but that no lemma within the present limits can keep out. */
  conceded: StateSet;

  constructor(readonly instance: Instance) {
    this.explorer = new Explorer(instance);
    this.conceded = new StateSet(instance);
  }

  withdrawConcessions(): void {
    this.conceded = new StateSet(this.instance);
  }
}
