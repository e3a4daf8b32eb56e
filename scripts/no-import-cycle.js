// An ESLint rule. The published ones pass over type imports, which tie modules together for a reader just the same.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const importsByFile = new Map();

function sourceOf(importer, specifier) {
  return resolve(dirname(importer), specifier).replace(/\.js$/, '.ts');
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const found = text.matchAll(/(?:from |import |import\()'(\.[^']*)'/g);
    importsByFile.set(
      file,
      [...found].map(([, specifier]) => sourceOf(file, specifier)),
    );
  }
  return importsByFile.get(file);
}

/** A shortest chain of imports from one file to another, if there is one. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const noImportCycle = {
  meta: { type: 'problem' },
  create(context) {
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const chain = chainBetween(sourceOf(context.filename, source.value), context.filename);
      const names = chain?.map((file) => relative(context.cwd, file));
      if (names) context.report({ node: source, message: `Import cycle: ${names.join(' -> ')}` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
