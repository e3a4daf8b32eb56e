import { join } from 'node:path';
import type { Judgement } from '../certify/judgement.js';
import { queriesOf } from '../certify/queries.js';
import { InputError } from '../support/source.js';
import { judge, readClaim } from '../run/certification.js';
import { secondOpinion } from '../run/second-opinion.js';
import { Workers } from '../run/workers.js';
import type { Arguments } from './options.js';
import { readSourceFile, writeOutput } from './files.js';
import { readOneModel } from './inputs.js';
import { interruption } from './interruption.js';
import { EXIT, print, printable, styled } from './output.js';

const OUTCOMES = {
  valid: [EXIT.safe, 'green'],
  invalid: [EXIT.unsafe, 'red'],
  undecided: [EXIT.unknown, 'yellow'],
} as const;

export async function run(args: Arguments): Promise<number> {
  const { solver, emit, timeout } = args;
  if (timeout !== undefined && !(timeout > 0))
    throw new InputError('usage', 'the timeout must be a number of seconds above 0');
  const limits = { signal: interruption(), timeoutMs: timeout && timeout * 1000 };
  const workers = new Workers(args.backend);
  if (!solver) void workers.warm(1);
  const claim = readClaim(await readOneModel(args), await readSourceFile(args.certificate!));
  const queries = solver || emit !== undefined ? queriesOf(claim) : [];
  let judgement: Judgement;
  if (Array.isArray(queries)) {
    if (emit !== undefined) writeQueries(emit, queries);
    judgement = await (solver ? secondOpinion(queries, solver, limits) : judge(claim, workers, limits));
  } else judgement = queries;
  void workers.close();

  const { property, evidence } = claim.certificate;
  const verdict = evidence.kind === 'invariant' ? 'safe' : 'unsafe';
  const reason = judgement.kind === 'valid' ? null : judgement.reason;
  const shown =
    evidence.kind === 'invariant'
      ? `a ${evidence.depth}-inductive invariant proves`
      : `a trace of length ${evidence.steps.size - 1} refutes`;
  const [status, colour] = OUTCOMES[judgement.kind];
  if (args.json)
    print(
      JSON.stringify({
        result: judgement.kind,
        property,
        claim: verdict,
        solver: solver ?? args.backend ?? 'embedded',
        reason,
      }),
    );
  else print(`${styled(colour, judgement.kind)}: ${printable(reason ?? `${shown} property ${property}`)}`);
  return status;
}

function writeQueries(folder: string, queries: readonly { name: string; script: string }[]): void {
  const digits = `${queries.length}`.length;
  for (const [position, { name, script }] of queries.entries()) {
    const number = `${position + 1}`.padStart(digits, '0');
    // Rules' names come from the user, so only the kind of obligation goes into a file's name.
    writeOutput(join(folder, `${number}-${name.split(' ')[0]}.smt2`), script);
  }
}
