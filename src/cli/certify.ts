import { join } from 'node:path';
import { ThreadedChecker } from '../api/checker.js';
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
  const { solver, emit, timeout, backend } = args;
  const signal = interruption();
  const checker = new ThreadedChecker({ backend });
  if (!solver) void checker.warm(1);
  const { answer, summary } = await checker.certify(
    await readOneModel(args),
    await readSourceFile(args.certificate!),
    { timeout, signal },
    { solver, onQueries: emit === undefined ? undefined : (queries) => writeQueries(emit, queries) },
  );
  void checker.close();

  const { result, reason } = answer;
  const [status, colour] = OUTCOMES[result];
  if (args.json) print(JSON.stringify({ ...answer, solver: solver ?? backend ?? 'embedded' }));
  else print(`${styled(colour, result)}: ${printable(reason ?? summary)}`);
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
