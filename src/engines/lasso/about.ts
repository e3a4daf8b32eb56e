import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'lasso',
  summary: 'Bounded search for a loop that breaks a temporal property',
  settings: [],
  isTemporal: true,
  refusal: needsSystem,
};
