import { slice, writeExactly } from '../api/models.js';
import { writeOutput } from './output-files.js';
import { readOneModel } from './inputs.js';
import type { Arguments } from './options.js';
import { EXIT } from './output.js';

export async function run(args: Arguments): Promise<number> {
  writeOutput(args.output, await writeExactly(slice(await readOneModel(args), args.keep ?? [])));
  return EXIT.safe;
}
