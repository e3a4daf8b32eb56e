import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'ranking',
  summary: 'Linear, lexicographic and multiphase ranking functions, for loops over numbers',
  settings: [],
  isTemporal: true,
  refusal: needsSystem,
};
