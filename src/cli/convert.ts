import { dirname, join } from 'node:path';
import { stemOf } from '../api/stem.js';
import { formatNamed, formatOfPath } from '../formats/table.js';
import { InputError } from '../support/source.js';
import { UniqueNames } from '../support/unique-names.js';
import { write, type Format, type ModelHandle, type WriteOptions } from '../api/models.js';
import type { Arguments } from './options.js';
import { modelsIn } from './files.js';
import { protectInputs, takesMany, writeOutput } from './output-files.js';
import { isFolder } from './paths.js';
import { readInput, readOneModel } from './inputs.js';
import { EXIT, printError, reportError, showStatus, worstExit } from './output.js';
import { instanceSizes } from './instance-sizes.js';

type Target = WriteOptions & { readonly to: Format };

export async function run(args: Arguments): Promise<number> {
  const { files, output } = args;
  if (files.length === 0) throw new InputError('usage', 'name a file or a folder, or - for standard input');
  const conversion = conversionOf(args);
  const isOne = files.length === 1 && !isFolder(files[0]) && (output === undefined || !takesMany(output));
  if (args.compose || isOne) {
    writeOutput(output, await converted(await readOneModel(args), conversion));
    return EXIT.safe;
  }
  if (output === undefined || output === '-')
    throw new InputError('usage', 'to convert several files, name a folder with -o');
  return convertAll(args, output, conversion);
}

function converted(model: ModelHandle, { to, ...options }: Target): Promise<string | Uint8Array> {
  return write(model, to, options);
}

function conversionOf({ to, output, depth, instance, live, portable }: Arguments): Target {
  const told = output === undefined || takesMany(output) ? undefined : formatOfPath(output);
  const format = to ?? told?.format.name;
  if (!format)
    throw new InputError(
      'usage',
      'name the output format with --to, or by the extension of the file after -o',
    );
  const binary = told?.extension === '.aig';
  return { to: format, depth, live, portable, binary, instance: instanceSizes(instance) };
}

/** Keeps the tree, and goes on past a bad file. */
async function convertAll(args: Arguments, folder: string, conversion: Target): Promise<number> {
  const jobs = args.files.flatMap((path) =>
    isFolder(path)
      ? modelsIn(path).map((relative) => ({ path: join(path, relative), inside: dirname(relative) }))
      : [{ path, inside: '.' }],
  );
  protectInputs(jobs.map(({ path }) => path));
  const [extension] = formatNamed(conversion.to).extensions;
  const stems = new UniqueNames();
  const statuses: number[] = [];
  for (const { path, inside } of jobs) {
    const progress = `[${statuses.length + 1}/${jobs.length}] ${path}`;
    const target = join(folder, stems.take(join(inside, stemOf(path))) + extension);
    showStatus(progress);
    try {
      writeOutput(target, await converted(await readInput(path, args), conversion));
      if (!process.stderr.isTTY) printError(`${progress} -> ${target}`);
      statuses.push(EXIT.safe);
    } catch (error) {
      statuses.push(reportError(error));
    }
  }
  showStatus('');
  const failed = statuses.filter((status) => status !== EXIT.safe).length;
  printError(
    `converted ${jobs.length - failed} of ${jobs.length} files into ${folder}${failed > 0 ? `; ${failed} failed` : ''}`,
  );
  return worstExit(statuses);
}
