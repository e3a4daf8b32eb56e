// The loop over instances: prove one, try its proof for all sizes, and go on with one where that fails.
import type { Universe } from '../../../logic/values.js';
import type { Invariant, Trace } from '../../../model/evidence.js';
import { describeUniverse } from '../../../transforms/instance.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import type { InstanceFrames } from './frames.js';
import type { Surcharges } from './tuning.js';
import { InstanceIc3 } from './search.js';
import type { Instances } from './instances.js';

export class InstanceLoop implements Disposable {
  private universe: Universe;
  /** The guesses that the last instance left standing. */
  private seeds: readonly Lemma[];
  private current: { readonly frames: InstanceFrames; readonly search: InstanceIc3 } | undefined;

  constructor(
    private readonly instances: Instances,
    private readonly surcharges: Surcharges,
  ) {
    this.universe = instances.first;
    this.seeds = instances.protocol.claims();
  }

  /** Works for about this long. It can be called again to go on. */
  proceed(ms: number): Invariant | Trace | undefined {
    const { instances } = this;
    const { deadline, log } = instances.context;
    const end = deadline.clock.now() + ms;
    for (;;) {
      const { search } = (this.current ??= this.open());
      const result = search.run(() => deadline.clock.now() > end);
      if (result?.kind !== 'proof') return result;
      log(`${describeUniverse(this.universe)} is safe, by ${result.supports.size} lemmas`);
      const next = instances.generalise(result, this.universe);
      if ('kind' in next) return next;
      this.seeds = search.standing;
      instances.publish(this.seeds);
      this[Symbol.dispose]();
      this.universe = next;
    }
  }

  [Symbol.dispose](): void {
    this.current?.frames[Symbol.dispose]();
    this.current = undefined;
  }

  private open(): { frames: InstanceFrames; search: InstanceIc3 } {
    const { instances, surcharges, seeds } = this;
    const { context } = instances;
    const name = (context.stats.instance = describeUniverse(this.universe));
    context.log(`instance ${name}, with ${surcharges.name} guesses, from ${seeds.length} lemmas`);
    const frames = instances.framesFor(this.universe);
    return { frames, search: new InstanceIc3(instances, frames, surcharges, seeds) };
  }
}
