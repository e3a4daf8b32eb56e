// Terms from SMT-LIB text, over shared declarations.
import { vmt } from './engine.js';

export function formulasOver(declarations, ...texts) {
  const properties = texts.map((text, i) => `(define-fun .p${i} () Bool (! ${text} :invar-property ${i}))`);
  return vmt(`${declarations}\n${properties.join('\n')}`).system.properties.map(({ formula }) => formula);
}
