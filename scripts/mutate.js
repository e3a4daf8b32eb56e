// Mutation testing: makes small wrong edits in a copy of dist/, and lists those that no test notices.
// Usage: node scripts/mutate.js SOURCE.ts... TEST.test.js... [--from N] [--only N,N] [--seconds S] [--skip TITLE-PATTERN] [--patience MS]
// With --patience, a mutant survives once that much time has gone into it.
// Build first. Only tests that call dist/ in their own process count. test/harmless-mutants.json lists the survivors
// that need no test, under the reason why. The status is 1 if there is any other.
import { fork } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { instrument } from './mutation/instrument.js';

/** A mutant that keeps the trial silent for this long has hung it. */
const SILENCE_MS = 60_000;
const LONGEST_EXCERPT = 70;

const project = join(import.meta.dirname, '..');
const text = { type: 'string' };
const { values, positionals } = parseArgs({
  options: { from: text, only: text, seconds: text, skip: text, patience: text },
  allowPositionals: true,
});
const paths = positionals.map((path) => relative(project, path));
const files = paths.filter((path) => path.endsWith('.test.js'));
const end = performance.now() + 1000 * (values.seconds ?? Infinity);

const root = mkdtempSync(join(tmpdir(), 'vmtkit-mutants-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
for (const part of ['dist', 'test', 'package.json'])
  cpSync(join(project, part), join(root, part), { recursive: true });
for (const part of ['node_modules', 'examples', 'bench', 'docs'])
  symlinkSync(join(project, part), join(root, part));
cpSync(join(import.meta.dirname, 'mutation', 'ava.js'), join(root, 'test/node_modules/ava/index.js'));
writeFileSync(
  join(root, 'test/node_modules/ava/package.json'),
  '{ "type": "module", "exports": "./index.js" }',
);

const mutants = [];
for (const source of paths.filter((path) => path.endsWith('.ts'))) {
  const path = join(root, source.replace(/^src/, 'dist').replace(/ts$/, 'js'));
  const map = new SourceMap(JSON.parse(readFileSync(`${path}.map`, 'utf8')));
  const add = (change, node) => {
    const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    const excerpt = node.getText().replace(/\s+/g, ' ').slice(0, LONGEST_EXCERPT).replaceAll('"', "'");
    const name = `${source.replace(/^src.|\.ts$/g, '')}: ${change}: ${excerpt}`;
    return mutants.push({ name, line: map.findEntry(line, character).originalLine + 1 }) - 1;
  };
  writeFileSync(path, instrument(readFileSync(path, 'utf8'), add));
}

const harmless = new Set(
  Object.values(JSON.parse(readFileSync(join(project, 'test/harmless-mutants.json')))).flat(),
);
const pending = values.only?.split(',').map(Number) ?? [...mutants.keys()].slice(values.from ?? 0);
const counts = { killed: 0, harmless: 0, survived: 0, 'not reached': 0 };

function record(fate) {
  const number = pending.shift();
  const { name, line } = mutants[number];
  const isListed = fate !== 'killed' && harmless.has(name);
  counts[isListed ? 'harmless' : fate]++;
  if (fate !== 'killed' && !isListed) console.log(`${number} ${fate}, line ${line}: ${name}`);
}

/** Ends when the trial does. A mutant that crashes or hangs it is killed. */
function trial() {
  const child = fork(join(import.meta.dirname, 'mutation', 'trial.js'));
  let [timer, isOver] = [undefined, false];
  child.send({ root, files, numbers: pending, skip: values.skip, patience: Number(values.patience ?? 1e9) });
  child.on('message', ({ fate }) => {
    if (fate) record(fate);
    clearTimeout(timer);
    timer = setTimeout(() => child.kill('SIGKILL'), SILENCE_MS);
    if ((isOver = performance.now() > end)) child.kill('SIGKILL');
  });
  return new Promise((resolve) =>
    child.on('close', () => {
      if (timer === undefined) process.exit(2);
      clearTimeout(timer);
      if (pending.length > 0 && !isOver) record('killed');
      resolve();
    }),
  );
}

while (pending.length > 0 && performance.now() < end) await trial();
console.log(
  `of ${mutants.length} mutants: ${Object.entries(counts)
    .map(([fate, count]) => `${count} ${fate}`)
    .join(', ')}`,
);
if (pending.length > 0) console.log(`out of time: go on with --from ${pending[0]}`);
process.exitCode = counts.survived + counts['not reached'] > 0 ? 1 : 0;
