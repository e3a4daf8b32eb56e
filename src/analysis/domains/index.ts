import { congruences } from './congruences.js';
import type { Domain } from './domain.js';
import { equalities } from './equalities.js';
import { intervals } from './intervals.js';
import { octagons } from './octagons.js';
import { product } from './product.js';

export type { Domain } from './domain.js';
export { assumeAll, assumeDynamically, joinAll, post, type Strategy, type Transition } from './post.js';

/** By their names in the `domain` setting. */
export const DOMAINS: ReadonlyMap<string, Domain<unknown>> = new Map(
  Object.entries<Domain<unknown>>({ product, intervals, octagons, congruences, equalities }),
);
