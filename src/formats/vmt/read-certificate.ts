// Takes the evidence from a certificate. The system that it speaks of always comes from the model.
import { BOOL } from '../../logic/sort.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Certificate } from '../../model/evidence.js';
import { symbolsOf, type TransitionSystem } from '../../model/system.js';
import { expectCount } from '../../smtlib/sexpr.js';
import { readScript, type Annotation } from './script.js';

export function readCertificate(source: Source, system: TransitionSystem): Certificate {
  const script = readScript(source);
  const tagged = (wanted: string): Annotation[] => script.annotations.filter(({ key }) => key === wanted);
  const numberOf = ({ key, value, offset }: Annotation): number => {
    if (!value) throw source.error('annotation', `${key} needs a number`, offset);
    return expectCount(source, value);
  };
  const known = new Map(
    [...symbolsOf(system), ...system.state.map(({ next }) => next)].map((symbol) => [symbol.name, symbol]),
  );
  const overModel = symbolSubstitution((symbol) => {
    const match = known.get(symbol.name);
    return match?.hasSignatureOf(symbol) ? match : undefined;
  });
  const formulaOf = ({ key, term, offset }: Annotation): Term => {
    if (term.sort !== BOOL || term.freeVariables.length > 0)
      throw source.error('sort', `${key} must annotate a closed formula`, offset);
    return overModel(term);
  };

  const [proof] = tagged(':certifies');
  if (proof) {
    const depth = tagged(':induction-depth').find(
      ({ term, holder }) => term === proof.term && holder === proof.holder,
    );
    if (depth && numberOf(depth) > LIMITS.inductionDepth)
      throw source.error('limit', `the induction depth is above ${LIMITS.inductionDepth}`, depth.offset);
    return {
      property: numberOf(proof),
      evidence: invariant(conjuncts(formulaOf(proof)), depth ? numberOf(depth) : 1),
    };
  }
  const [context] = tagged(':refutes');
  if (!context)
    throw source.error(
      'annotation',
      'this is no certificate: no term is annotated :certifies or :refutes',
      0,
    );
  const steps = new Map(tagged(':trace-step').map((step) => [numberOf(step), formulaOf(step)]));
  return {
    property: numberOf(context),
    evidence: { kind: 'described-trace', context: formulaOf(context), steps },
  };
}
