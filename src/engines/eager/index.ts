// The baseline of Latorre, Alberti and Sharygina, "VERIGE: Verification with Invariant Generation Engine":
// the invariant generator gets the whole program, with all its variables, in one piece.
import { timedInner, type Engine } from '../engine.js';

export const run: Engine = (model, context) => timedInner(context, model, context.deadline, context.pool);
