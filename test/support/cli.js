// Runs the real command line in a temporary folder.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';

export const ROOT = join(import.meta.dirname, '..', '..');
export const MAIN = join(ROOT, 'dist', 'bundles', 'vmtkit.cjs');
export const TURNSTILE = join(ROOT, 'examples', 'turnstile.vmt');
export const RAILWAY = join(ROOT, 'examples', 'railway');

/** A folder with these files, which is removed after the test. */
export function folderWith(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-test-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function vmtkit(args, { nodeFlags = [], ...options } = {}) {
  return execa(process.execPath, [...nodeFlags, MAIN, ...args], { reject: false, ...options });
}

export function jsonLines({ stdout }) {
  return stdout.split('\n').map((line) => JSON.parse(line));
}

/** A safe counter that no bound decides, so that `bmc` runs for ever, and a property that fails at once. */
export const ENDLESS = `(declare-fun x () Int) (define-fun .x () Int (! x :next y))
(define-fun .init () Bool (! (= x 0) :init true))
(define-fun .trans () Bool (! (or (= y (+ x 1)) (= y (+ x 2))) :trans true))
(define-fun natural () Bool (! (>= x 0) :invar-property 0))
(define-fun small () Bool (! (< x 1) :invar-property 1))`;
