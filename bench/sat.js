// Our SAT solver beside CaDiCaL, in processor seconds, on queries that vmtkit logs. It needs g++ and libcadical-dev.
// Usage: node bench/sat.js FILE:DEPTH... FILE...
// FILE:DEPTH is the query of bmc at that depth, solved from scratch. FILE is the busiest frame of a short run of ic3.
// Choose queries that take CaDiCaL half a second or more: in shorter ones our time is mostly that of compiling JavaScript.
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { VMTKIT, inScratchFolder, measure, rounded } from './support/measure.js';

const IC3_SECONDS = 8;
const LIMIT_SECONDS = 60;
const support = (name) => join(import.meta.dirname, 'support', name);

async function logOf(folder, file, depth) {
  const logs = join(folder, `logs-${readdirSync(folder).length}`);
  const options = depth
    ? ['bmc', '--depth', depth]
    : ['ic3', '--set', 'simplify=off', '--timeout', `${IC3_SECONDS}`];
  await measure([...VMTKIT, 'check', file, '--jobs', '1', '--log-queries', logs, '--engine', ...options]);
  const [path] = readdirSync(logs)
    .filter((name) => name.endsWith(depth ? 'bmc.icnf' : 'frame.icnf'))
    .map((name) => join(logs, name))
    .sort((a, b) => statSync(b).size - statSync(a).size);
  const lines = readFileSync(path, 'utf8').split('\n');
  const last = lines.findLastIndex((line, i) => line[0] === 'a' && /^c (un)?sat/.test(lines[i + 1]));
  const units = lines[last]
    .split(' ')
    .slice(1, -1)
    .map((number) => `${number} 0`);
  const clauses = lines.slice(0, last).filter((line) => !/^[ac]/.test(line));
  writeFileSync(path, `${(depth ? [...clauses, ...units, 'a 0'] : lines.slice(0, last + 1)).join('\n')}\n`);
  return path;
}

await inScratchFolder(async (folder) => {
  const cadical = join(folder, 'replay');
  await execa('g++', ['-O2', '-std=c++17', support('replay.cpp'), '-lcadical', '-o', cadical]);
  const rows = [];
  for (const word of process.argv.slice(2)) {
    const [, file, depth] = /^(.*?)(?::(\d+))?$/.exec(word);
    const log = await logOf(folder, file, depth);
    const results = [];
    for (const command of [[process.execPath, support('replay.js')], [cadical]]) {
      const { stdout } = await measure([...command, log], LIMIT_SECONDS);
      results.push(stdout ? stdout.split(' ').map(Number) : [undefined, LIMIT_SECONDS]);
    }
    const [[ourAnswers, ours], [theirAnswers, theirs]] = results;
    if (ourAnswers - theirAnswers) throw new Error(`the solvers disagree on ${word}`);
    rows.push({
      input: word.split('/').pop(),
      kind: depth ? 'bmc' : 'ic3',
      ours: rounded(ours),
      cadical: rounded(theirs),
      ratio: rounded(ours / theirs),
    });
  }
  console.table(rows);
  for (const kind of new Set(rows.map((row) => row.kind))) {
    const logs = rows.filter((row) => row.kind === kind).map(({ ratio }) => Math.log(ratio));
    console.log(
      `${kind}: ${rounded(Math.exp(logs.reduce((a, b) => a + b) / logs.length))} times CaDiCaL's time, by the geometric mean`,
    );
  }
});
