import { InputError } from '../support/source.js';
import { ADAPTERS, describeMissing, findProgram } from '../run/external/adapters.js';
import type { Checker } from '../run/external/checker.js';
import { readChecker } from '../run/external/description.js';
import type { Arguments } from './options.js';
import { readSourceFile } from './files.js';

/** The built-in checkers and those of `--checker`, which take the place of any with the same name. */
export async function knownCheckers(args: Arguments): Promise<Checker[]> {
  const checkers = new Map(ADAPTERS.map((checker) => [checker.name, checker]));
  for (const path of args.checker ?? []) {
    const checker = readChecker(await readSourceFile(path));
    checkers.set(checker.name, checker);
  }
  for (const checker of checkers.values()) {
    if ([args.engine, args.inner].includes(`external:${checker.name}`) && !findProgram(checker))
      throw new InputError('usage', describeMissing(checker));
  }
  return [...checkers.values()];
}
