// Joins the compiled modules for the command and for the workers. Loading hundreds of modules would take longer than
// checking a small model, and each thread loads its own. As CommonJS, they also spare it the start of Node's module loader.
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** NAME.cjs is the launcher, which runs NAME.code.js through the code cache. */
const PROGRAMS = [
  { name: 'vmtkit', launcher: 'cli/launch.js', entry: 'cli/main.js' },
  { name: 'worker', launcher: 'run/launch-worker.js', entry: 'run/worker.js' },
];
const AS_FUNCTION = {
  banner: { js: '(function (require, __filename, importPackage) {' },
  footer: { js: '})' },
};

export async function writeBundles(dist, common) {
  const folder = join(dist, 'bundles');
  const bundle = (entry, file, plugins, options = {}) =>
    build({
      ...common,
      ...options,
      bundle: true,
      format: 'cjs',
      platform: 'node',
      minifyWhitespace: true,
      minifySyntax: true,
      entryPoints: [join(dist, entry)],
      outfile: join(folder, file),
      plugins: [...plugins, relocation(dist)],
    });
  mkdirSync(folder);
  // Coverage is measured without bundles, where a module that never runs would count as loaded.
  if (process.argv.includes('--no-bundle'))
    for (const { name, entry } of PROGRAMS)
      writeFileSync(join(folder, `${name}.cjs`), `import('../${entry}');\n`);
  else
    await Promise.all([
      bundle('run/code-cache.js', 'code-cache.cjs', []),
      ...PROGRAMS.flatMap(({ name, launcher, entry }) => [
        bundle(launcher, `${name}.cjs`, [oneCodeCache]),
        bundle(entry, `${name}.code.js`, [oneCodeCache], AS_FUNCTION),
      ]),
    ]);
  chmodSync(join(folder, 'vmtkit.cjs'), 0o755);
}

/** A module still finds files from where it would be alone. And a cached script cannot use `import()` itself. */
function relocation(dist) {
  const rewrite = ({ path }) => {
    if (!path.startsWith(dist)) return undefined;
    const ownPath = `../${relative(dist, path).replaceAll(sep, '/')}`;
    const ownUrl = `new URL('${ownPath}', require('node:url').pathToFileURL(__filename))`;
    const text = readFileSync(path, 'utf8').replaceAll('import.meta.url', ownUrl);
    return { contents: text.replace(/\bimport\((?="[a-z])/g, 'importPackage(') };
  };
  return { name: 'relocation', setup: ({ onLoad }) => onLoad({ filter: /\.js$/ }, rewrite) };
}

/** A launcher and its program have to share it. */
const oneCodeCache = {
  name: 'one-code-cache',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/code-cache\.js$/ }, () => ({ path: './code-cache.cjs', external: true })),
};
