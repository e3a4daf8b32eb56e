// For the commands that take their files one at a time, or with `--compose` as one model, and report on each.
import { ThreadedChecker } from '../api/checker.js';
import type { Model } from '../api/models.js';
import { stemOf } from '../api/stem.js';
import { Stopped } from '../run/limits.js';
import type { InputError } from '../support/source.js';
import { UniqueNames } from '../support/unique-names.js';
import { listedFiles, readComposition, readInput } from './inputs.js';
import { limitsOf, type CommandLimits } from './interruption.js';
import type { Arguments } from './options.js';
import { protectInputs } from './output-files.js';
import { EXIT, print, printable, reportError, showStatus, worstExit } from './output.js';

export interface ModelTurn {
  readonly model: Model;
  readonly checker: ThreadedChecker;
  readonly limits: CommandLimits;
  /** The paths as given. */
  readonly label: string;
  /** Starts the names of this model's files in a folder. */
  readonly stem: string;
  readonly isBatch: boolean;
}

/** Goes on past a bad file, and gives the worst status. */
export async function forEachModel(
  args: Arguments,
  work: (turn: ModelTurn) => Promise<number>,
): Promise<number> {
  const files = listedFiles(args);
  protectInputs(files);
  const groups = args.compose ? [files] : files.map((file) => [file]);
  const checker = new ThreadedChecker({ backend: args.backend });
  checker.warm();
  const stems = new UniqueNames();
  const statuses: number[] = [];
  for (const paths of groups) {
    const limits = limitsOf(args, statuses.length === 0 ? 0 : performance.now());
    if (limits.signal?.aborted) break;
    const label = (args.compose ? args.files : paths).join(' ');
    showStatus(label);
    try {
      const model = await (args.compose
        ? readComposition(paths, args, limits)
        : readInput(paths[0], args, limits));
      const stem = stems.take(args.compose ? 'composition' : stemOf(paths[0]));
      statuses.push(await work({ model, checker, limits, label, stem, isBatch: groups.length > 1 }));
    } catch (error) {
      const isStopped = error instanceof Stopped;
      const { message } = error as InputError;
      const reason = isStopped ? `${message} while the file was being read` : message;
      statuses.push(isStopped ? EXIT.unknown : reportError(error));
      if (args.json)
        print(JSON.stringify({ file: label, result: isStopped ? 'undecided' : 'error', reason }));
      else if (isStopped) print(printable(`${label}: undecided: ${reason}`));
    }
  }
  showStatus('');
  void checker.close();
  return worstExit([...statuses, statuses.length < groups.length ? EXIT.unknown : EXIT.safe]);
}
