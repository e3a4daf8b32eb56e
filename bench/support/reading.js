// The speed of readers and writers.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import parseWithPackage from 's-expression';
import { Source } from '../../dist/support/source.js';
import { readSExpressions } from '../../dist/smtlib/sexpr-reader.js';
import {
  largeBoogie,
  largeCubicle,
  largeIvy,
  largeMypyvy,
  largeVmt,
  largeVmtWithLets,
} from '../families/large.js';
import { VMTKIT, findProgram, inScratchFolder, measure, median, rounded } from './measure.js';

/** Each style's generator, and its count for a file of 20 MB. */
const STYLES = { definitions: [largeVmt, 48_000], lets: [largeVmtWithLets, 160_000] };
const Z3_LIMIT_SECONDS = 30;
const PARSER_ROUNDS = 21;
const SMALL = 3000;
const WRITTEN = ['vmt', 'smt2', 'btor2', 'aag', 'aig', 'moxi', 'smv', 'bmc.smt2'];
const ONLY_WRITTEN = ['smv', 'bmc.smt2'];

async function succeed(command) {
  const run = await measure(command);
  if (run.exitCode !== 0) throw new Error(`${command.join(' ')} failed: ${run.stderr}`);
  return run;
}

/** Ours makes a list's items on demand, so each reader has to reach every atom. */
function atomsOfOurs(expression) {
  if (expression.kind !== 'list') return 1;
  const count = expression.items.reduce((sum, item) => sum + atomsOfOurs(item), 0);
  expression.forget();
  return count;
}

function atomsOfTheirs(tree) {
  return Array.isArray(tree) ? tree.reduce((sum, item) => sum + atomsOfTheirs(item), 0) : 1;
}

function compareParsers() {
  const rows = Object.entries(STYLES).map(([style, [generate, count]]) => {
    const text = Buffer.from(`(${generate(count / 10)})`).toString();
    const readers = [
      () => atomsOfOurs(...readSExpressions(new Source('large', text))),
      () => atomsOfTheirs(parseWithPackage(text)),
    ];
    if (readers[0]() !== readers[1]()) throw new Error('the readers disagree on the number of atoms');
    const secondsOf = (read) => {
      const start = performance.now();
      read();
      return (performance.now() - start) / 1000;
    };
    // The readers take turns, so that a slow spell of the machine hits both.
    const rounds = Array.from({ length: PARSER_ROUNDS }, () => readers.map(secondsOf));
    const [ours, theirs] = readers.map(
      (_, reader) => text.length / 1e6 / median(rounds.map((round) => round[reader])),
    );
    return [
      style,
      { vmtkit: rounded(ours, 1), 's-expression': rounded(theirs, 1), ratio: rounded(ours / theirs, 1) },
    ];
  });
  console.log('\nS-expressions, MB/s');
  console.table(Object.fromEntries(rows));
}

async function compareWithZ3(folder) {
  const file = join(folder, 'large.vmt');
  const rows = {};
  for (const [style, [generate, count]] of Object.entries(STYLES)) {
    writeFileSync(file, generate(count));
    const ours = await succeed([...VMTKIT, 'convert', file, '-o', join(folder, 'out.vmt')]);
    const z3 = findProgram('z3') && (await measure(['z3', '-smt2', file], Z3_LIMIT_SECONDS));
    rows[style] = {
      'file MB': rounded(statSync(file).size / 1e6, 1),
      'convert s': rounded(ours.seconds),
      'peak MB': ours.megabytes,
      'z3 parses in s': z3 && (z3.exitCode === undefined ? `over ${Z3_LIMIT_SECONDS}` : rounded(z3.seconds)),
    };
  }
  console.log('\nVMT to VMT');
  console.table(rows);
}

async function costsAt(folder, count) {
  const path = (extension) => join(folder, `${count}.${extension}`);
  const sources = {
    'source.vmt': largeVmt,
    cub: largeCubicle,
    bpl: largeBoogie,
    pyv: largeMypyvy,
    ivy: largeIvy,
  };
  for (const [extension, generate] of Object.entries(sources))
    writeFileSync(path(extension), generate(count));
  const costs = {};
  for (const extension of WRITTEN)
    costs[`write ${extension}`] = await succeed([
      ...VMTKIT,
      'convert',
      path('source.vmt'),
      '--depth',
      '1',
      '-o',
      path(extension),
    ]);
  for (const extension of [
    ...WRITTEN.filter((one) => !ONLY_WRITTEN.includes(one)),
    'cub',
    'bpl',
    'pyv',
    'ivy',
  ]) {
    costs[`read ${extension}`] = await succeed([...VMTKIT, 'info', path(extension)]);
  }
  return costs;
}

async function compareSizes(folder) {
  const [small, large] = [await costsAt(folder, SMALL), await costsAt(folder, 10 * SMALL)];
  const growth = (name) => ({
    seconds: rounded(small[name].seconds),
    'time ×': rounded(large[name].seconds / small[name].seconds, 1),
    'memory ×': rounded(large[name].megabytes / small[name].megabytes, 1),
  });
  console.log(`\nWhole commands on a model of ${SMALL} parts, and on one ten times that size`);
  console.table(Object.fromEntries(Object.keys(small).map((name) => [name, growth(name)])));
}

export async function measureReading() {
  compareParsers();
  await inScratchFolder(compareWithZ3);
  await inScratchFolder(compareSizes);
}
