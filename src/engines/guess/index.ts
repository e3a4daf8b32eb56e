// Sample, guess, prove: lemmas come from running the model, and only the inductive ones are kept.
import { asProtocol } from '../as-protocol.js';
import { onSystem, type Engine } from '../engine.js';
import { guessNumeric } from './numeric/index.js';
import { guessProtocol } from './protocol/index.js';

export const run: Engine = onSystem(
  (goal, context) => asProtocol(guessProtocol, goal, context) ?? guessNumeric(goal, context),
);
