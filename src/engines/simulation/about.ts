import { needsBits, type About } from '../about.js';

export const about: About = {
  name: 'simulation',
  summary: 'Random runs of a circuit, 32 at a time: finds deep bugs',
  settings: [],
  refusal: needsBits,
};
