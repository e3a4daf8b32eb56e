// The loop over instances: prove one, try its proof for all sizes, and go on with one where that fails.
import type { Universe } from '../../../logic/values.js';
import type { Invariant, Trace } from '../../../model/evidence.js';
import { describeUniverse } from '../../../transforms/instance.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import type { Frames } from './frames.js';
import type { Taste } from './generaliser.js';
import { Search } from './search.js';
import type { Workshop } from './instances.js';

export class Prover implements Disposable {
  private universe: Universe;
  /** The guesses that the last instance left standing. */
  private seeds: readonly Lemma[];
  private current: { readonly frames: Frames; readonly search: Search } | undefined;

  constructor(
    private readonly workshop: Workshop,
    private readonly taste: Taste,
  ) {
    this.universe = workshop.first;
    this.seeds = workshop.protocol.claims();
  }

  /** Works for about this long. It can be called again to go on. */
  proceed(ms: number): Invariant | Trace | undefined {
    const { workshop } = this;
    const { deadline, log } = workshop.context;
    const end = deadline.clock.now() + ms;
    for (;;) {
      const { search } = (this.current ??= this.open());
      const result = search.run(() => deadline.clock.now() > end);
      if (result?.kind !== 'proof') return result;
      log(`${describeUniverse(this.universe)} is safe, by ${result.supports.size} lemmas`);
      const next = workshop.generalise(result, this.universe);
      if ('kind' in next) return next;
      this.seeds = search.standing;
      workshop.publish(this.seeds);
      this[Symbol.dispose]();
      this.universe = next;
    }
  }

  [Symbol.dispose](): void {
    this.current?.frames[Symbol.dispose]();
    this.current = undefined;
  }

  private open(): { frames: Frames; search: Search } {
    const { workshop, taste, seeds } = this;
    const { context } = workshop;
    const name = (context.stats.instance = describeUniverse(this.universe));
    context.log(`instance ${name}, with ${taste.name} guesses, from ${seeds.length} lemmas`);
    const frames = workshop.framesFor(this.universe);
    return { frames, search: new Search(workshop, frames, taste, seeds) };
  }
}
