// Compiles src/ to dist/, generates the Peggy parsers, and relinks Z3. Types are checked by `npm run typecheck`.
import { chmodSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import peggy from 'peggy';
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

/** In a bundle, which lies one folder below dist/, a module still finds files from where it would be alone. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const ownPath = `../${relative(dist, path).replaceAll(sep, '/')}`;
      const ownUrl = `new URL('${ownPath}', require('node:url').pathToFileURL(__filename))`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', ownUrl) };
    });
  },
};

/** The main thread has the table of engines, but only workers load them. */
const withoutEngines = {
  name: 'without-engines',
  setup({ onResolve }) {
    onResolve({ filter: /index\.js$/ }, ({ path, importer }) =>
      importer === join(dist, 'engines', 'table.js')
        ? { path: `../engines/${path}`, external: true }
        : undefined,
    );
  },
};

/**
 * Loading hundreds of modules would take longer than checking a small model, and each thread loads its own.
 * As CommonJS, a bundle also spares each thread the start of Node's module loader.
 */
async function bundle(name, entry, ...plugins) {
  const outfile = join(dist, 'bundles', `${name}.cjs`);
  // Coverage is measured without bundles, where a module that never runs would count as loaded.
  if (process.argv.includes('--no-bundle')) return writeFileSync(outfile, `import('../${entry}');\n`);
  await build({
    ...common,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    minifyWhitespace: true,
    entryPoints: [join(dist, entry)],
    outfile,
    plugins: [keepModuleUrls, ...plugins],
  });
}

rmSync(dist, { recursive: true, force: true });
await compileModules();
generateParsers();
await writeSolver(root, join(dist, 'solvers', 'smt'));
mkdirSync(join(dist, 'bundles'));
await Promise.all([bundle('vmtkit', 'cli/main.js', withoutEngines), bundle('worker', 'run/worker.js')]);
chmodSync(join(dist, 'bundles', 'vmtkit.cjs'), 0o755);
