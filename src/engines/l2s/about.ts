import type { About } from '../about.js';
import { needsKnownSorts } from '../temporal-about.js';

export const about: About = {
  name: 'l2s',
  summary: 'Liveness to safety: saves a state, and asks whether it comes back. Proves only finite systems',
  settings: [],
  isTemporal: true,
  usesInner: true,
  refusal: needsKnownSorts,
};
