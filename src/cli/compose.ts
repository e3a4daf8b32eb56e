import { writeSystem } from '../formats/vmt/write.js';
import type { Arguments } from './options.js';
import { writeOutput } from './files.js';
import { listedFiles, readComposition } from './inputs.js';
import { EXIT } from './output.js';
import { systemFor } from '../formats/system-for.js';

export async function run(args: Arguments): Promise<number> {
  const { model } = await readComposition(listedFiles(args), args);
  writeOutput(args.output, writeSystem(systemFor(model, 'a composition')));
  return EXIT.safe;
}
