// Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999). It finds bugs and proves nothing.
import { featuresOf, isBitLevel } from '../../model/features.js';
import { onSystem, type Engine } from '../engine.js';
import { bitBmc } from './bits.js';
import { smtBmc } from './smt.js';

export const run: Engine = onSystem(
  (goal, context) =>
    (isBitLevel(featuresOf(goal.system)) && context.settings.level !== 'words' && bitBmc(goal, context)) ||
    smtBmc(goal, context),
);
