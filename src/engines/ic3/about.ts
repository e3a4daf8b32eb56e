import { needsInstances, type About } from '../about.js';

export const about: About = {
  name: 'ic3',
  summary: 'IC3 for bits, arithmetic, arrays and quantified protocols',
  settings: [
    { name: 'level', summary: 'How bit-vectors are treated', default: 'bits', values: ['bits', 'words'] },
    {
      name: 'simplify',
      summary: 'On bits: merge equivalent signals, and rewrite',
      default: 'on',
      values: ['on', 'off'],
    },
    {
      name: 'abstraction',
      summary: 'Refined by counterexamples: latches on bits, predicates on theories',
      default: 'none',
      values: ['none', 'latches', 'words', 'predicates'],
    },
    {
      name: 'induction',
      summary: 'On theories: k adds property-directed k-induction',
      default: '1',
      values: ['1', 'k'],
    },
    {
      name: 'signals',
      summary: 'On bits: what lemmas may speak of besides latches',
      default: 'comparisons',
      values: ['comparisons', 'gates'],
    },
    { name: 'variant', summary: 'On bits: varies the random choices', default: '0', values: 'count' },
  ],
  refusal: needsInstances,
};
