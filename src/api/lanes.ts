// Bounds concurrent calls. Each lane is a set of threads, which serves one call at a time.
import { Workers } from '../run/workers.js';
import { InputError } from '../support/source.js';
import type { ModelHandle } from './models.js';
import type { CallOptions } from './validation.js';

export class Lanes {
  private readonly all: Workers[] = [];
  private readonly free: Workers[] = [];
  private readonly waiting = new Set<(lane: Workers) => void>();
  private readonly calls = new Set<Promise<unknown>>();
  private isClosed = false;

  constructor(
    private readonly backend: 'embedded' | 'native' | undefined,
    private readonly most: number = 1,
  ) {
    if (!Number.isInteger(most) || most < 1)
      throw new InputError('usage', 'the concurrency must be a whole number above 0');
  }

  /** Starts a thread ahead of need, while the input is read. */
  warm(): void {
    if (this.all.length === 0) this.free.push(this.open());
    this.all[0].warm();
  }

  /** Gives `work` a lane and the other arguments, once it is its turn. */
  async call<Options extends CallOptions, Rest extends unknown[], T>(
    work: (workers: Workers, model: ModelHandle, options: Options, ...rest: Rest) => Promise<T>,
    model: ModelHandle,
    options: Options,
    ...rest: Rest
  ): Promise<T> {
    if (this.isClosed) throw new InputError('usage', 'the checker has been closed');
    const call = this.inTurn(options.signal, (workers) => work(workers, model, options, ...rest));
    this.calls.add(call);
    try {
      return await call;
    } finally {
      this.calls.delete(call);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.calls);
    await Promise.all(this.all.map((lane) => lane.close()));
  }

  private async inTurn<T>(
    signal: AbortSignal | undefined,
    work: (workers: Workers) => Promise<T>,
  ): Promise<T> {
    const lane = this.free.pop() ?? (this.all.length < this.most ? this.open() : await this.nextFree(signal));
    // An aborted call starts no thread, so it need not wait for a lane.
    if (!lane) return work(new Workers(this.backend));
    try {
      await lane.settled();
      return await work(lane);
    } finally {
      const [next] = this.waiting;
      if (next) next(lane);
      else this.free.push(lane);
    }
  }

  private open(): Workers {
    this.all.push(new Workers(this.backend));
    return this.all[this.all.length - 1];
  }

  /** Undefined if the signal aborts first. */
  private nextFree(signal: AbortSignal | undefined): Promise<Workers | undefined> {
    return new Promise((resolve) => {
      const leave = (): void => take(undefined);
      const take = (lane: Workers | undefined): void => {
        this.waiting.delete(take);
        signal?.removeEventListener('abort', leave);
        resolve(lane);
      };
      if (signal?.aborted) return resolve(undefined);
      this.waiting.add(take);
      signal?.addEventListener('abort', leave);
    });
  }
}
