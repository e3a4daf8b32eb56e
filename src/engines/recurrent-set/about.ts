import { featuresOf } from '../../model/features.js';
import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'recurrent-set',
  summary: 'Finds infinite runs that never repeat a state, such as a counter that grows',
  settings: [],
  isTemporal: true,
  refusal: (model) =>
    model.system && featuresOf(model.system).uninterpretedSorts
      ? 'a certificate cannot state a recurrent set over uninterpreted sorts'
      : needsSystem(model),
};
