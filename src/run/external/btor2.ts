// A model for BTOR2 checkers, and the witnesses that they leave.
import { readWitness } from '../../formats/btor2/read-witness.js';
import { layOut } from '../../formats/btor2/write.js';
import type { Model } from '../../model/model.js';
import { withOneProperty, type Handover } from './handover.js';

export function handOverWords(model: Model): Handover {
  const system = withOneProperty(model, 'BTOR2');
  const { text, ...symbols } = layOut(system);
  return { content: text, readRefutation: (output) => readWitness(output, symbols, new Set(system.rigid)) };
}
