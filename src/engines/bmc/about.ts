import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'bmc',
  summary: 'Bounded model checking: finds shortest counterexamples',
  settings: [
    { name: 'level', summary: 'How bit-vectors are treated', default: 'bits', values: ['bits', 'words'] },
    {
      name: 'stride',
      summary: 'On bits: one step at a time, or more and more, past hard depths',
      default: 'one',
      values: ['one', 'growing'],
    },
  ],
  refusal: needsSystem,
};
