import { systemFor } from '../formats/system-for.js';
import { writeSystem } from '../formats/vmt/write.js';
import { slice, variablesNamed } from '../transforms/slice.js';
import type { Arguments } from './options.js';
import { writeOutput } from './files.js';
import { readOneModel } from './inputs.js';
import { EXIT } from './output.js';

export async function run(args: Arguments): Promise<number> {
  const system = systemFor((await readOneModel(args)).model, 'slicing');
  writeOutput(args.output, writeSystem(slice(system, variablesNamed(system, args.keep ?? []))));
  return EXIT.safe;
}
