import { featuresOf } from '../../model/features.js';
import { needsSystem, type About } from '../about.js';

export const about: About = {
  name: 'acceleration',
  summary: 'Bounded search that takes a counting loop in one step, for very deep bugs',
  settings: [],
  refusal(model) {
    if (!model.system) return needsSystem(model);
    const { integers, reals, functions, uninterpretedSorts, quantifiers } = featuresOf(model.system);
    if (!integers && !reals) return 'it has no integers or reals to count with';
    return functions || uninterpretedSorts || quantifiers
      ? 'it has quantifiers, or uninterpreted sorts or functions'
      : null;
  },
};
