// From the command line's file names to models.
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Deadline } from '../support/deadline.js';
import { InputError } from '../support/source.js';
import type { Arguments } from './options.js';
import { isFolder, modelsIn, readSourceFile } from './files.js';
import { withDefaultSignals } from './interruption.js';
import { printWarning } from './output.js';
import { composeWith, inputOf, readFrom, type Model } from '../api/models.js';

const LONGEST_QUICK_READ = 1_000_000;

async function parse(path: string, args: Arguments, deadline: Deadline | undefined): Promise<Model> {
  // Reading keeps the thread busy, and standard input may never end: a handler would only delay the signal.
  const source = await (path === '-' ? withDefaultSignals(() => readSourceFile(path)) : readSourceFile(path));
  source.deadline = deadline;
  const read = (): Promise<Model> => readFrom(source, { ...args, name: path, format: args.from });
  return source.text.length > LONGEST_QUICK_READ ? withDefaultSignals(read) : read();
}

export async function readInput(path: string, args: Arguments, deadline?: Deadline): Promise<Model> {
  return announced(await parse(path, args, deadline), path);
}

function announced(model: Model, file?: string): Model {
  for (const warning of inputOf(model).warnings ?? []) printWarning(warning, file);
  return model;
}

export async function readComposition(
  paths: readonly string[],
  args: Arguments,
  deadline?: Deadline,
): Promise<Model> {
  const parts: Model[] = [];
  for (const path of paths) {
    parts.push(await parse(path, args, deadline));
    // The solver is being loaded meanwhile, and needs this thread now and then.
    await setImmediate();
  }
  return announced(composeWith(parts, args));
}

/** The files, with each folder replaced by the models in it. */
export function listedFiles({ files }: Arguments): string[] {
  if (files.length === 0) throw new InputError('usage', 'name a file, or - for standard input');
  return files.flatMap((path) =>
    isFolder(path) ? modelsIn(path).map((relative) => join(path, relative)) : [path],
  );
}

/** For the commands that work on one model: a file, or with `--compose` a product. */
export function readOneModel(args: Arguments): Promise<Model> {
  if (args.compose) return readComposition(listedFiles(args), args);
  if (args.files.length !== 1)
    throw new InputError(
      'usage',
      args.files.length === 0 ? 'name a file, or - for standard input' : 'name one file, or pass --compose',
    );
  return readInput(args.files[0], args);
}
