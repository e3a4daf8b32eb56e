// The baseline of Latorre, Alberti and Sharygina, "VERIGE: Verification with Invariant Generation Engine":
// the invariant generator gets the whole program, with all its variables, in one piece.
import { counted } from '../../support/counted.js';
import { timedInner, type Engine } from '../engine.js';

export const run: Engine = (model, context) => {
  const { predicates = [], clauses = [] } = model.horn ?? {};
  const whole = `${counted(predicates.length, 'cut point')} and ${counted(clauses.length, 'path')}`;
  context.log(`the inner checker gets the whole program: ${whole}`);
  return timedInner(context, model, context.deadline, context.pool);
};
