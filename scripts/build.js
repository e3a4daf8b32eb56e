// Compiles src/ to dist/, generates the Peggy parsers, and relinks Z3. Types are checked by `npm run typecheck`.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import peggy from 'peggy';
import { writeBundles } from './bundles.js';
import { writeSolver } from './z3/index.js';

const root = join(import.meta.dirname, '..');
const [src, dist] = [join(root, 'src'), join(root, 'dist')];
const common = { target: 'node20', sourcemap: true, logLevel: 'warning' };

async function compileModules() {
  const sources = readdirSync(src, { recursive: true }).filter(
    (path) => path.endsWith('.ts') && !path.endsWith('.d.ts'),
  );
  await build({
    ...common,
    format: 'esm',
    outdir: dist,
    outbase: src,
    entryPoints: sources.map((path) => join(src, path)),
  });
}

/** A format asks for a generated parser by declaring its types in parser.d.ts. */
function generateParsers() {
  for (const format of readdirSync(join(src, 'formats'))) {
    if (!existsSync(join(src, 'formats', format, 'parser.d.ts'))) continue;
    const grammar = readFileSync(join(root, 'grammars', `${format}.peggy`), 'utf8');
    mkdirSync(join(dist, 'formats', format), { recursive: true });
    writeFileSync(
      join(dist, 'formats', format, 'parser.js'),
      peggy.generate(grammar, { output: 'source', format: 'es' }),
    );
  }
}

rmSync(dist, { recursive: true, force: true });
await compileModules();
generateParsers();
await writeSolver(root, join(dist, 'solvers', 'smt'));
await writeBundles(dist, common);
