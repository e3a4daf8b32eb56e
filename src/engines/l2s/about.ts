import type { About } from '../about.js';
import { needsKnownSorts } from '../temporal-about.js';

export const about: About = {
  name: 'l2s',
  summary: 'Liveness to safety: saves a state, and asks whether it comes back. Proves only finite systems',
  settings: [],
  isTemporal: true,
  usesInner: true,
  refusal(model) {
    const unsaved = model.system?.state.find(({ current }) => current.parameters.length > 0);
    return needsKnownSorts(model) ?? (unsaved ? `it cannot save the function ${unsaved.current.name}` : null);
  },
};
