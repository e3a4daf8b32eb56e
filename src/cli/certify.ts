import { join } from 'node:path';
import { certifyOn, type Certification, type CertifyResult } from '../api/certifying.js';
import { Lanes } from '../api/lanes.js';
import type { Query } from '../certify/queries.js';
import { Stopped } from '../run/limits.js';
import type { Arguments } from './options.js';
import { readSourceFile } from './files.js';
import { writeOutput } from './output-files.js';
import { readOneModel } from './inputs.js';
import { limitsOf } from './interruption.js';
import { EXIT, print, printable, styled } from './output.js';
import { itfObject } from '../formats/traces/itf.js';
import { InputError, sourceOfText } from '../support/source.js';
import { failureLines } from './induction-text.js';
import { indented } from './lines.js';

/** A certificate that was not read in time has no property and no claim. */
type Answer = CertifyResult | { result: 'undecided'; property: null; claim: null; reason: string };

const OUTCOMES = {
  valid: [EXIT.safe, 'green'],
  invalid: [EXIT.unsafe, 'red'],
  undecided: [EXIT.unknown, 'yellow'],
} as const;

async function certify(args: Arguments): Promise<Omit<Certification, 'answer'> & { answer: Answer }> {
  const { solver, emit, timeout, backend } = args;
  if (args.certificate === undefined && !args.inductive)
    throw new InputError('usage', 'certify needs --certificate, or --inductive');
  const limits = limitsOf(args, 0);
  const lanes = new Lanes(backend);
  if (!solver) lanes.warm();
  try {
    const model = await readOneModel(args, limits);
    const certificate = await (args.certificate === undefined
      ? sourceOfText('--inductive', 'true')
      : readSourceFile(args.certificate, limits));
    const options = { timeout, signal: limits.signal, properties: args.property };
    const onQueries =
      emit === undefined ? undefined : (queries: readonly Query[]) => writeQueries(emit, queries);
    return await lanes.call(certifyOn, model, options, certificate, { ...limits, solver, onQueries });
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    const reason = `${error.message} while the files were being read`;
    return { answer: { result: 'undecided', property: null, claim: null, reason }, summary: reason };
  } finally {
    void lanes.close();
  }
}

export async function run(args: Arguments): Promise<number> {
  const { solver, backend } = args;
  const { answer, summary, failure } = await certify(args);
  const { result, reason } = answer;
  const [status, colour] = OUTCOMES[result];
  if (args.json) {
    const found = failure?.data;
    const counterexample = found && {
      ...found,
      trace: itfObject(found.trace, args.files.join(' '), `${reason}`),
    };
    print(JSON.stringify({ ...answer, counterexample, solver: solver ?? backend ?? 'embedded' }));
  } else {
    const details = indented(failure ? failureLines(failure) : []).map(printable);
    print([`${styled(colour, result)}: ${printable(reason ?? summary)}`, ...details].join('\n'));
  }
  return status;
}

function writeQueries(folder: string, queries: readonly Query[]): void {
  const digits = `${queries.length}`.length;
  for (const [position, { name, script }] of queries.entries()) {
    const number = `${position + 1}`.padStart(digits, '0');
    // Rules' names come from the user, so only the kind of obligation goes into a file's name.
    writeOutput(join(folder, `${number}-${name.split(' ')[0]}.smt2`), script);
  }
}
