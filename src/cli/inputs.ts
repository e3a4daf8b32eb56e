// From the command line's file names to models.
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Stopped, stopReasonOf } from '../run/limits.js';
import { InputError } from '../support/source.js';
import type { Arguments } from './options.js';
import { isNamedLikeEvidence, modelsIn, readSourceFile } from './files.js';
import type { CommandLimits } from './interruption.js';
import { isFolder, statOf } from './paths.js';
import { printWarning } from './output.js';
import { composeWith, inputOf, readFrom, type ModelHandle } from '../api/models.js';

const MOST_PREEMPTED_FILES = 8;
const SMALL_FILE_BYTES = 16_384;

async function parse(path: string, args: Arguments, limits: CommandLimits | undefined): Promise<ModelHandle> {
  const source = await readSourceFile(path, limits);
  return readFrom(source, { ...args, name: path, format: args.from }, limits?.preempt);
}

/** With limits, these functions throw `Stopped` when one is reached. */
export async function readInput(path: string, args: Arguments, limits?: CommandLimits): Promise<ModelHandle> {
  return announced(await parse(path, args, limits), args, path);
}

async function announced(
  model: ModelHandle,
  { invariant, reach, isLinted }: Arguments,
  file?: string,
): Promise<ModelHandle> {
  if (!isLinted) for (const warning of inputOf(model).warnings ?? []) printWarning(warning, file);
  if (!invariant && !reach) return model;
  return (await import('../api/properties.js')).addProperties(model, { invariant, reach });
}

export async function readComposition(
  paths: readonly string[],
  args: Arguments,
  limits?: CommandLimits,
): Promise<ModelHandle> {
  const parts: ModelHandle[] = [];
  for (const path of paths) {
    if (isNamedLikeEvidence(path))
      printWarning(
        {
          code: 'evidence-as-component',
          message: 'this file is named like a certificate or witness, and is composed as a component',
        },
        path,
      );
    parts.push(
      await parse(
        path,
        { ...args, termination: false, fair: false },
        limits && limitsFor(path, paths.length, limits),
      ),
    );
    // The solver is being loaded meanwhile, and needs this thread now and then.
    await setImmediate();
  }
  const compose = (): ModelHandle => composeWith(parts, args);
  return announced(limits ? limits.preempt(compose) : compose(), args);
}

/** Preemption starts a thread, which takes longer than reading a small file. So many small ones are only watched in between. */
function limitsFor(path: string, fileCount: number, limits: CommandLimits): CommandLimits {
  const isSmall =
    fileCount > MOST_PREEMPTED_FILES &&
    !/\.gz$/i.test(path) &&
    (statOf(path)?.size ?? Infinity) < SMALL_FILE_BYTES;
  if (!isSmall) return limits;
  const reason = stopReasonOf(limits);
  if (reason) throw new Stopped(reason);
  return { ...limits, preempt: (work) => work() };
}

/** The files, with each folder replaced by the models in it. */
export function listedFiles({ files }: Arguments): string[] {
  if (files.length === 0) throw new InputError('usage', 'name a file, or - for standard input');
  return files.flatMap((path) =>
    isFolder(path) ? modelsIn(path).map((relative) => join(path, relative)) : [path],
  );
}

/** For the commands that work on one model: a file, or with `--compose` a product. */
export function readOneModel(args: Arguments, limits?: CommandLimits): Promise<ModelHandle> {
  if (args.compose) return readComposition(listedFiles(args), args, limits);
  if (args.files.length !== 1)
    throw new InputError(
      'usage',
      args.files.length === 0 ? 'name a file, or - for standard input' : 'name one file, or pass --compose',
    );
  return readInput(args.files[0], args, limits);
}
