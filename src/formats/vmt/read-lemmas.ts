// A certificate that has only the invariant, over the model's own names.
import type { Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Certificate } from '../../model/evidence.js';
import type { Property, TransitionSystem } from '../../model/system.js';
import { expectCount } from '../../smtlib/sexpr.js';
import { LIMITS } from '../../support/limits.js';
import { InputError, type Source } from '../../support/source.js';
import { readFormulas } from './formulas.js';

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
  const numberOf = (wanted: string): number | undefined => {
    const { value, offset } = annotations.find(({ key }) => key === wanted) ?? {};
    if (offset !== undefined && !value) throw source.error('annotation', `${wanted} needs a number`, offset);
    const number = value && expectCount(source, value);
    if (wanted === ':induction-depth' && value && number! > LIMITS.inductionDepth)
      throw source.error('limit', `the induction depth is above ${LIMITS.inductionDepth}`, value.offset);
    return number;
  };
  const [property, depth] = [numberOf(':certifies'), numberOf(':induction-depth')];
  const proof = annotations.find(({ key }) => key === ':certifies');
  if (proof && property !== undefined) {
    if (proof.term.sort.kind !== 'bool' || proof.term.freeVariables.length > 0)
      throw source.error('sort', ':certifies must annotate a closed formula', proof.offset);
    return {
      certificate: { property, evidence: invariant(conjuncts(proof.term), depth) },
      properties: [property],
      labels,
    };
  }
  if (formulas.length === 0) throw source.error('annotation', 'this is no certificate: it has no formula', 0);
  return inductiveClaim(formulas, properties, labels, depth);
}

/** The claim that the lemmas and the properties together are inductive. */
function inductiveClaim(
  lemmas: readonly Term[],
  properties: readonly Property[],
  labels: ReadonlyMap<Term, string>,
  depth: number = 1,
): LemmaFile {
  if (properties.length === 0) throw new InputError('usage', 'the model has no invariant property');
  const all = [...properties.map(({ formula }) => formula), ...lemmas];
  return {
    certificate: {
      property: properties[0].index,
      evidence: invariant([...new Set(all.flatMap(conjuncts))], depth),
    },
    properties: properties.map(({ index }) => index),
    labels: new Map([...labels, ...properties.map(({ formula, name }) => [formula, name] as const)]),
  };
}
