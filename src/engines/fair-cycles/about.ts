import { needsBits, type About } from '../about.js';

export const about: About = {
  name: 'fair-cycles',
  summary: 'Finds the states of a small circuit that can be bad for ever, by binary decision diagrams',
  settings: [],
  isTemporal: true,
  refusal: needsBits,
};
