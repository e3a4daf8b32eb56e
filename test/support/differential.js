// Compares `check` and `certify` with explicit enumeration on one random model, in this thread.
import { checkCertificate } from '../../dist/certify/certificate.js';
import { writeCertificate } from '../../dist/formats/vmt/certificate.js';
import { readCertificate } from '../../dist/formats/vmt/read-certificate.js';
import { SolverError } from '../../dist/solvers/smt/index.js';
import { Deadline, WORK_CLOCK } from '../../dist/support/deadline.js';
import { sourceOfText } from '../../dist/support/source.js';
import { decide, vmt } from './engine.js';
import { FiniteModel } from './finite-model.js';

const ENGINES = ['kind', 'kind', 'kind', 'bmc', 'ic3'];
const ENGINE_SECONDS = 0.3;
const CERTIFY_MS = 1500;
const DEPTH = 6;

/**
 * Gives an outcome for each thing tried: `right`, `open` where vmtkit gave no answer, `wrong` where it gave the wrong
 * one, and `fault` where it threw or an engine's evidence was refuted. `detail` reproduces the last two.
 */
export async function compare(seed, engine = ENGINES[seed % ENGINES.length]) {
  const oracle = new FiniteModel(seed);
  const model = vmt(oracle.text);
  const outcomes = [];
  const record = async (what, expected, detail, answer) => {
    try {
      const given = await answer();
      const outcome =
        given === expected ? 'right' : ['unknown', 'undecided'].includes(given) ? 'open' : 'wrong';
      outcomes.push({ what, expected, outcome, detail: `${oracle.text}${detail}` });
    } catch (error) {
      // The portfolio reports an engine's `SolverError` as unknown, with its message.
      if (error instanceof SolverError && what === 'check')
        return outcomes.push({ what, expected, outcome: 'open' });
      outcomes.push({ what, expected, outcome: 'fault', detail: `${oracle.text}${detail}\n${error.stack}` });
    }
  };
  const certify = (what, { text, isValid }) =>
    record(what, isValid ? 'valid' : 'invalid', text, () => {
      const claim = {
        system: model.system,
        certificate: readCertificate(sourceOfText('cert', text), model.system),
      };
      const judgement = Deadline.after(Infinity, WORK_CLOCK).attempt(CERTIFY_MS, (limited) =>
        checkCertificate(claim, limited),
      );
      return judgement?.kind ?? 'undecided';
    });

  let evidence;
  await record('check', oracle.verdict, `; by ${engine}`, async () => {
    const decision = await decide(engine, model, {
      seconds: ENGINE_SECONDS,
      depth: DEPTH,
      certifySeconds: CERTIFY_MS / 1000,
    });
    evidence = decision.evidence;
    return decision.verdict;
  });
  if (evidence)
    await certify('own certificate', { text: writeCertificate(model.system, 0, evidence), isValid: true });
  await certify('proof', oracle.proof());
  await certify('refutation', oracle.refutation());
  return outcomes;
}
