import { composeInputs } from '../../dist/formats/composition.js';
import { readSource } from '../../dist/formats/table.js';
import { sourceOfText } from '../../dist/support/source.js';

/** The product of files, given as texts by name. */
export async function composed(files) {
  const parts = Object.entries(files).map(async ([file, text]) => ({
    name: file.replace('.vmt', ''),
    input: await readSource(sourceOfText(file, text)),
  }));
  return composeInputs(await Promise.all(parts));
}
