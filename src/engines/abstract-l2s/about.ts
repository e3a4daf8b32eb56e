import type { About } from '../about.js';
import { needsKnownSorts } from '../temporal-about.js';

export const about: About = {
  name: 'abstract-l2s',
  summary: 'Liveness to safety over predicates and ranking functions, which spurious loops refine',
  settings: [],
  isTemporal: true,
  usesInner: true,
  refusal: needsKnownSorts,
};
