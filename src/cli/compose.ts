import { writeExactly } from '../api/models.js';
import { writeOutput } from './output-files.js';
import { listedFiles, readComposition } from './inputs.js';
import type { Arguments } from './options.js';
import { EXIT } from './output.js';

export async function run(args: Arguments): Promise<number> {
  writeOutput(args.output, await writeExactly(await readComposition(listedFiles(args), args)));
  return EXIT.safe;
}
