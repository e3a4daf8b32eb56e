// Mutation testing: makes small wrong edits in a copy of dist/, and lists those that no test notices.
// Usage: node scripts/mutate.js [GROUP | SOURCE.ts]... [--record FILE] [--seconds S] [--patience MS] [--harmless]
// Build first. mutation/groups.js maps each trusted file to its tests; with no argument, all are mutated.
// --record    keeps the results, so that the next run tries only what is new or still alive
// --seconds   stops after that time
// --patience  leaves a mutant alive once that much CPU time has gone into it
// --harmless  also tries the mutants that test/harmless-mutants.json lists, under the reason why they need no test
// The status is 1 if any other mutant is left, or if that list names a mutant that does not exist.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { GROUPS } from './mutation/groups.js';
import { PROJECT, Sandbox } from './mutation/sandbox.js';

/** A test that has killed a mutant of the same function is tried as if it were this many times as quick. */
const KILLER_BONUS = 30;

const text = { type: 'string' };
const { values: options, positionals } = parseArgs({
  options: { record: text, seconds: text, patience: text, harmless: { type: 'boolean' } },
  allowPositionals: true,
});
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const harmless = new Set(Object.values(readJson(join(PROJECT, 'test/harmless-mutants.json'))).flat());
const record = options.record && existsSync(options.record) ? readJson(options.record) : {};
if (options.record) process.on('exit', () => writeFileSync(options.record, JSON.stringify(record)));
process.on('SIGINT', () => process.exit(130));
const hasTime = () => performance.now() < 1000 * (options.seconds ?? Infinity);

/** What the record has under this name, unless that was about another text. */
function recorded(name, digest) {
  if (record[name]?.digest !== digest) record[name] = { digest, entries: {} };
  return record[name].entries;
}

/** Each test with its time, the mutants that it reaches, and those of them that it has yet to be tried on. */
async function measuredTests(sandbox, known) {
  const tests = [];
  for (const key of await sandbox.tests()) {
    if (!hasTime()) return undefined;
    const { passed, ms, reached } = known[key] ?? (await sandbox.run(key));
    if (passed === false) throw new Error(`this test fails unmutated: ${key}`);
    known[key] ??= { ms, reached, spared: [] };
    tests.push({ key, ms, reached: new Set(reached), spared: known[key].spared, killsIn: new Set() });
  }
  return tests;
}

async function fateOf({ number, place }, tests, sandbox) {
  const reaching = tests.filter(({ reached }) => reached.has(number));
  const cost = ({ ms, killsIn }) => (killsIn.has(place) ? ms / KILLER_BONUS : ms);
  let spent = 0;
  for (const test of reaching.sort((a, b) => cost(a) - cost(b))) {
    if (spent > (options.patience ?? Infinity)) return 'survived so far';
    spent += test.ms;
    if (test.spared.includes(number)) continue;
    if (!hasTime()) return 'untried';
    if (await sandbox.kills(test, number)) {
      test.killsIn.add(place);
      return 'killed';
    }
    test.spared.push(number);
  }
  return reaching.length > 0 ? 'survived' : 'not reached';
}

async function mutateGroup(name, group, sources) {
  const sandbox = new Sandbox(group);
  const counts = { mutants: 0, killed: 0, harmless: 0, left: 0 };
  let tests;
  for (const source of sources) {
    const { stem, digest, mutants } = sandbox.files.get(source);
    const killed = recorded(source, digest);
    for (const mutant of mutants) {
      const isListed = harmless.has(mutant.name);
      let fate = killed[mutant.name] ? 'killed' : 'untried';
      if (fate === 'untried' && (options.harmless || !isListed) && hasTime()) {
        tests ??= await measuredTests(sandbox, recorded(name, sandbox.digest));
        if (tests) fate = await fateOf(mutant, tests, sandbox);
      }
      if (fate === 'killed') killed[mutant.name] = true;
      else if (!isListed && fate !== 'untried') console.log(`${fate}, line ${mutant.line}: ${mutant.name}`);
      counts[fate === 'killed' ? fate : isListed ? 'harmless' : 'left']++;
      counts.mutants++;
    }
    for (const listed of harmless) {
      if (!listed.startsWith(`${stem} `) || mutants.some((mutant) => mutant.name === listed)) continue;
      console.log(`no such mutant: ${listed}`);
      process.exitCode = 1;
    }
  }
  sandbox.close();
  return counts;
}

const wanted = positionals.map((one) => (one in GROUPS ? one : relative(PROJECT, one)));
const all = Object.values(GROUPS).flatMap(({ sources }) => sources);
const stray = wanted.find((one) => !(one in GROUPS) && !all.includes(one));
if (stray) throw new Error(`scripts/mutation/groups.js does not have ${stray}`);
const table = {};
for (const [name, group] of Object.entries(GROUPS)) {
  const isWhole = wanted.length === 0 || wanted.includes(name);
  const sources = group.sources.filter((source) => isWhole || wanted.includes(source));
  if (sources.length > 0) table[name] = await mutateGroup(name, group, sources);
}
console.table(table);
if (!hasTime()) console.log('out of time');
if (Object.values(table).some(({ left }) => left > 0)) process.exitCode = 1;
