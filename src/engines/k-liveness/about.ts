import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'k-liveness',
  summary: 'Proves that no run has more than k bad states, for growing k',
  settings: [
    { name: 'level', summary: 'How bit-vectors are treated', default: 'bits', values: ['bits', 'words'] },
  ],
  isTemporal: true,
  usesInner: true,
  refusal: needsSystem,
};
