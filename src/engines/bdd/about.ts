import { needsBits, type About } from '../about.js';

export const about: About = {
  name: 'bdd',
  summary: 'Exact reachability of small circuits, by binary decision diagrams',
  settings: [],
  refusal: needsBits,
};
