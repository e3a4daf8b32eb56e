import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'kind',
  summary: 'k-induction, strengthened from the lemma pool',
  settings: [
    { name: 'level', summary: 'How bit-vectors are treated', default: 'bits', values: ['bits', 'words'] },
  ],
  refusal: needsSystem,
};
