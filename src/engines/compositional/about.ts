import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'compositional',
  summary: 'Abstraction refinement and assume-guarantee reasoning over components',
  settings: [
    {
      name: 'method',
      summary: 'One of its two methods alone',
      default: 'both',
      values: ['both', 'refinement', 'assume-guarantee'],
    },
  ],
  usesInner: true,
  refusal: needsSystem,
};
