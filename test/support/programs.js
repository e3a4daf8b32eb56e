import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import test from 'ava';

export function isInstalled(program) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** Declares a test. If something that it needs is missing, it is skipped, or fails when CI=true. */
export function testUnlessMissing(missing, declare, title, body) {
  const complaint = `not installed: ${missing.join(', ')}`;
  if (missing.length === 0) declare(title, body);
  else if (process.env.CI === 'true') declare(title, (t) => t.fail(complaint));
  else declare.skip(`${title} (${complaint})`, body);
}

/** A test that needs other programs. */
export function testWith(programs, title, body) {
  const missing = programs.filter((program) => !isInstalled(program));
  testUnlessMissing(missing, test, title, body);
}
