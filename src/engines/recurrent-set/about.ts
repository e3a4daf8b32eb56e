import type { About } from '../about.js';
import { needsKnownSorts } from '../temporal-about.js';

export const about: About = {
  name: 'recurrent-set',
  summary: 'Finds infinite runs that never repeat a state, such as a counter that grows',
  settings: [],
  isTemporal: true,
  refusal: needsKnownSorts,
};
