// A certificate that has only the invariant, over the model's own names.
import type { Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Certificate } from '../../model/evidence.js';
import type { Property, TransitionSystem } from '../../model/system.js';
import { InputError, type Source } from '../../support/source.js';
import { readFormulas } from './formulas.js';
import { formulaIn, numberIn } from './read-certificate.js';

export interface LemmaFile {
  readonly certificate: Certificate;
  /** All that the lemmas prove if they are inductive. The certificate names the first. */
  readonly properties: readonly number[];
  readonly labels: ReadonlyMap<Term, string>;
}

/** Whether the text is a file of lemmas, where a certificate would declare its symbols and annotate its evidence. */
export function hasOnlyLemmas({ text }: Source): boolean {
  const code = text.replace(/\|[^|]*\||"[^"]*"|;.*/g, ' ');
  if (/:(next|init|trans|action|refutes|trace-step|rank|transition-invariant)[\s)]/.test(code)) return false;
  return !(/\(\s*declare-(fun|const)\s/.test(code) && /:certifies\s/.test(code));
}

/** With `:certifies`, that term is the invariant. Otherwise it is all the formulas, together with `properties`. */
export function readLemmas(
  source: Source,
  system: TransitionSystem,
  properties: readonly Property[],
): LemmaFile {
  const { formulas, labels, annotations } = readFormulas(source, system);
  const [proof, deep] = [':certifies', ':induction-depth'].map((key) =>
    annotations.find((one) => one.key === key),
  );
  const depth = deep && numberIn(source, deep);
  if (proof) {
    const [property, evidence] = [
      numberIn(source, proof),
      invariant(conjuncts(formulaIn(source, proof)), depth),
    ];
    return { certificate: { property, evidence }, properties: [property], labels };
  }
  if (formulas.length === 0) throw source.error('annotation', 'this is no certificate: it has no formula', 0);
  if (properties.length === 0) throw new InputError('usage', 'the model has no invariant property');
  const lemmas = new Set([...properties.map(({ formula }) => formula), ...formulas].flatMap(conjuncts));
  return {
    certificate: { property: properties[0].index, evidence: invariant([...lemmas], depth) },
    properties: properties.map(({ index }) => index),
    labels: new Map([...labels, ...properties.map(({ formula, name }) => [formula, name] as const)]),
  };
}
