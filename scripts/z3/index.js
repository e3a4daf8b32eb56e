// Puts the relinked Z3 into dist/. Relinking takes seconds, so its result is kept for later builds.
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { relink } from './relink.js';

/** `smt` is the folder of the compiled solver layer. */
export async function writeSolver(root, smt) {
  const manifest = createRequire(import.meta.url).resolve('z3-solver/package.json');
  const { SIGNATURES } = await import(pathToFileURL(join(smt, 'api.js')));
  const hash = createHash('sha256')
    .update(readFileSync(manifest))
    .update(`${Object.keys(SIGNATURES)}`);
  for (const file of readdirSync(import.meta.dirname))
    hash.update(readFileSync(join(import.meta.dirname, file)));
  const kept = join(root, 'node_modules', '.cache', 'vmtkit', `${hash.digest('hex')}.wasm`);
  if (!existsSync(kept)) {
    const isWanted = (name) => !name.includes('Z3_') || name.slice('Z3_'.length) in SIGNATURES;
    const bytes = relink(readFileSync(join(dirname(manifest), 'build', 'z3-built.wasm')), isWanted);
    // At run time a function is checked only when it is first called. This checks them all.
    await WebAssembly.compile(bytes);
    rmSync(dirname(kept), { recursive: true, force: true });
    mkdirSync(dirname(kept), { recursive: true });
    writeFileSync(`${kept}.part`, bytes);
    renameSync(`${kept}.part`, kept);
  }
  copyFileSync(kept, join(smt, 'embedded', 'z3.wasm'));
  copyFileSync(join(dirname(manifest), 'LICENSE.txt'), join(smt, 'embedded', 'z3.LICENSE.txt'));
}
