import type { About } from '../about.js';
import { needsKnownSorts } from '../temporal-about.js';

export const about: About = {
  name: 'rlive',
  summary: 'Searches from bad state to bad state, and shuts off the states that lead to no more',
  settings: [
    { name: 'level', summary: 'How bit-vectors are treated', default: 'bits', values: ['bits', 'words'] },
  ],
  isTemporal: true,
  usesInner: true,
  refusal: needsKnownSorts,
};
