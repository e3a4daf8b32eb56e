// Decides temporal properties in the test's own thread, and checks the certificate that is written for each answer.
import { checkCertificate } from '../../dist/certify/certificate.js';
import { certificateText } from '../../dist/formats/answers.js';
import { readSource } from '../../dist/formats/table.js';
import { withTemporalOptions } from '../../dist/formats/temporal-options.js';
import { withProperties } from '../../dist/model/model.js';
import { readClaim } from '../../dist/run/certification.js';
import { liveModel } from '../../dist/run/temporal.js';
import { Deadline } from '../../dist/support/deadline.js';
import { sourceOfText } from '../../dist/support/source.js';
import { decide, useSolver } from './engine.js';

export async function inputOf(text, options = {}) {
  return withTemporalOptions(
    await readSource(sourceOfText(options.name ?? 'test.vmt', text), options),
    options,
  );
}

export async function judge(input, certificate) {
  await useSolver();
  return checkCertificate(
    readClaim(input, sourceOfText('test.cert.vmt', certificate)),
    Deadline.after(Infinity),
  );
}

/** As `decide`, with the `certificate`. One that is not valid for the input is an error. */
export async function decideTemporal(engine, input, { property = 0, ...options } = {}) {
  const result = await decide(engine, liveModel(withProperties(input.model, [property])), options);
  if (!result.finding) return result;
  const certificate = certificateText(input, property, result.finding.system);
  const judgement = await judge(input, certificate);
  if (judgement.kind !== 'valid')
    throw new Error(`${engine}'s certificate is ${judgement.kind}: ${judgement.reason}`);
  return { ...result, certificate };
}

/** VMT for variables given as `{ name: sort }`, whose next-state symbols end in `.next`. */
export function systemText(variables, init, trans, rest = '') {
  const declarations = Object.entries(variables).map(
    ([name, sort]) => `(declare-fun ${name} () ${sort}) (declare-fun ${name}.next () ${sort})
(define-fun .${name} () ${sort} (! ${name} :next ${name}.next))`,
  );
  return `${declarations.join('\n')}
${rest}
(define-fun .init () Bool (! ${init} :init true))
(define-fun .trans () Bool (! ${trans} :trans true))
`;
}

export const live = (formula, index = 0) =>
  `(define-fun p${index} () Bool (! ${formula} :live-property ${index}))\n`;
export const ltl = (formula, index = 0) =>
  `(define-fun p${index} () Bool (! ${formula} :ltl-property ${index}))\n`;
