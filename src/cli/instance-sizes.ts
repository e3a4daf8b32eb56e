import { InputError } from '../support/source.js';

/** From the words after `--instance`. */
export function instanceSizes(pairs: readonly string[] = []): Record<string, number> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, sort, size] = /^(.+)=(\d+)$/.exec(pair) ?? [];
      if (sort === undefined) throw new InputError('usage', `--instance takes Sort=N, not ${pair}`);
      return [sort, Number(size)];
    }),
  );
}
