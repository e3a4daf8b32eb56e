// `--hints`: the lemmas of earlier certificates, or formulas over the model's symbols. The model may have changed since.
import type { Term } from '../../logic/term.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import { symbolsOf, type GivenHints, type TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import type { InputError, Source } from '../../support/source.js';
import { readFormulas } from './formulas.js';
import { readCertificate } from './read-certificate.js';
import { hasOnlyLemmas } from './read-lemmas.js';

/** Text that is no SMT-LIB is an error. A lemma whose names the model lacks is only left out. */
export function readHints(sources: readonly Source[], system: TransitionSystem): GivenHints {
  const formulas: Term[] = [];
  const unusable: string[] = [];
  let depth = 1;
  for (const source of sources) {
    if (hasOnlyLemmas(source)) {
      const skip = ({ message, location }: InputError): unknown =>
        unusable.push(`${source.file}:${location?.line}: ${message}`);
      formulas.push(...readFormulas(source, system, skip).formulas);
      continue;
    }
    const { evidence } = readCertificate(source, system);
    // A counterexample has no lemmas, and a pipeline cannot know which kind its last run left.
    if (evidence.kind !== 'invariant') continue;
    formulas.push(...evidence.lemmas);
    depth = Math.max(depth, evidence.depth);
  }
  const known = new Set(symbolsOf(system));
  const lemmas = [...new Set(formulas.flatMap(conjuncts))].filter((lemma) => {
    const stranger = [...symbolsIn(lemma)].find((symbol) => !known.has(symbol));
    if (stranger) unusable.push(`${showInfix(lemma)}: the model has no such ${stranger.name}`);
    return !stranger;
  });
  return { lemmas, depth, unusable };
}
