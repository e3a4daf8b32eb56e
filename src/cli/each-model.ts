// For the commands that take their files one at a time, or with `--compose` as one model, and report on each.
import { Lanes } from '../api/lanes.js';
import { stemOf } from '../api/stem.js';
import type { ModelHandle } from '../api/models.js';
import { Stopped } from '../run/limits.js';
import { InputError } from '../support/source.js';
import { UniqueNames } from '../support/unique-names.js';
import { listedFiles, readComposition, readInput } from './inputs.js';
import { limitsOf, type CommandLimits } from './interruption.js';
import type { Arguments } from './options.js';
import { protectInputs } from './output-files.js';
import { EXIT, print, printable, reportError, showStatus, worstExit } from './output.js';

/** One file or composition of a batch. */
export interface ModelTurn {
  readonly lanes: Lanes;
  readonly limits: CommandLimits;
  /** The paths as given. */
  readonly label: string;
  /** Starts the names of this model's files in a folder. */
  readonly stem: string;
  readonly isBatch: boolean;
  /** Such as "[2/5] ", in a batch. */
  readonly progress: string;
  /** Throws `Stopped` at a limit. */
  read(): Promise<ModelHandle>;
}

/** The paths of each model, which no output will replace. */
export function modelPaths(args: Arguments): string[][] {
  const files = listedFiles(args);
  protectInputs(files);
  return args.compose ? [files] : files.map((file) => [file]);
}

/** Gives the worst of the statuses. `isWarmed` starts a thread while the first file is read. */
export async function inTurns(
  args: Arguments,
  groups: readonly string[][],
  isWarmed: boolean,
  work: (turn: ModelTurn) => Promise<number>,
): Promise<number> {
  const lanes = new Lanes(args.backend);
  if (isWarmed) lanes.warm();
  const [stems, isBatch] = [new UniqueNames(), groups.length > 1];
  const statuses: number[] = [];
  for (const [position, paths] of groups.entries()) {
    // The first file's time limit covers our own start-up, as a caller's clock does.
    const limits = limitsOf(args, position === 0 ? 0 : performance.now());
    if (limits.signal?.aborted) break;
    const label = (args.compose ? args.files : paths).join(' ');
    const stem = stems.take(args.compose ? 'composition' : stemOf(paths[0]));
    const progress = isBatch ? `[${position + 1}/${groups.length}] ` : '';
    const read = (): Promise<ModelHandle> => {
      showStatus(`${progress}reading ${label}`);
      return args.compose ? readComposition(paths, args, limits) : readInput(paths[0], args, limits);
    };
    statuses.push(await work({ lanes, limits, label, stem, isBatch, progress, read }));
  }
  showStatus('');
  void lanes.close();
  return worstExit([...statuses, statuses.length < groups.length ? EXIT.unknown : EXIT.safe]);
}

/** `inTurns` for `lint` and `simulate`, which report a bad file alike and go on. */
export function forEachModel(
  args: Arguments,
  work: (model: ModelHandle, turn: ModelTurn) => Promise<number>,
): Promise<number> {
  return inTurns(args, modelPaths(args), true, async (turn) => {
    try {
      const model = await turn.read();
      showStatus(turn.progress + turn.label);
      return await work(model, turn);
    } catch (error) {
      const isStopped = error instanceof Stopped;
      const { message } = error as InputError;
      const reason = isStopped ? `${message} while the file was being read` : message;
      const status = isStopped ? EXIT.unknown : reportError(error);
      if (args.json)
        print(JSON.stringify({ file: turn.label, result: isStopped ? 'undecided' : 'error', reason }));
      else if (isStopped) print(printable(`${turn.label}: undecided: ${reason}`));
      return status;
    }
  });
}
