import { needsInstances, type About } from '../about.js';
import { hasValues } from '../../analysis/simulation/values.js';
import { featuresOf, isProtocol } from '../../model/features.js';
import { sortsOf } from '../../model/system.js';

export const about: About = {
  name: 'guess',
  summary: 'Runs the model, guesses lemmas and keeps the inductive ones',
  settings: [],
  refusal(model) {
    const { system } = model;
    if (!system || isProtocol(featuresOf(system)) || sortsOf(system).every(hasValues))
      return needsInstances(model);
    return 'it cannot run datatypes with fields, or arrays indexed by reals or arrays';
  },
};
