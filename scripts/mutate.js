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

/** A direct test, or one that has killed in the same function, is tried as if it were this many times as quick. */
const BONUS = 100;
const NO_MUTANT = -1;

const text = { type: 'string' };
const { values: options, positionals } = parseArgs({
  options: { record: text, seconds: text, patience: text, harmless: { type: 'boolean' } },
  allowPositionals: true,
});
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const harmless = new Set(Object.values(readJson(join(PROJECT, 'test/harmless-mutants.json'))).flat());
const record = options.record && existsSync(options.record) ? readJson(options.record) : {};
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
  for (const { key, isDirect } of await sandbox.tests()) {
    if (!hasTime()) return undefined;
    const { passed, ms, reached } = known[key] ?? (await sandbox.measure(key));
    if (passed === false) throw new Error(`this test fails unmutated: ${key}`);
    known[key] ??= { ms, reached, spared: [] };
    tests.push({
      key,
      isDirect,
      ms,
      reached: new Set(reached),
      spared: known[key].spared,
      killsIn: new Set(),
    });
  }
  return tests;
}

/** Its fate, and the test that killed it. */
async function tryMutant({ number, place }, tests, sandbox) {
  const cost = ({ ms, isDirect, killsIn }) => ms / BONUS ** (isDirect + killsIn.has(place));
  const reaching = tests.filter(({ reached }) => reached.has(number)).sort((a, b) => cost(a) - cost(b));
  let spent = 0;
  const chosen = reaching.filter(({ ms }) => (spent += ms) - ms <= (options.patience ?? Infinity));
  const left = chosen.filter(({ spared }) => !spared.includes(number));
  const killer = await sandbox.firstFailure(left, number);
  killer?.killsIn.add(place);
  if (killer) return { fate: 'killed', killer };
  for (const { spared } of left) spared.push(number);
  if (reaching.length === 0) return { fate: 'not reached' };
  return { fate: chosen.length < reaching.length ? 'survived so far' : 'survived' };
}

/** A mutant may spoil the process for the next. If a killer then fails unmutated, its kills are each tried in a new one. */
async function tryMutants(mutants, tests, sandbox) {
  const results = new Map();
  for (const mutant of mutants) if (hasTime()) results.set(mutant, await tryMutant(mutant, tests, sandbox));
  const spoilt = new Set();
  for (const killer of new Set([...results.values()].map((result) => result.killer)))
    if (killer && (await sandbox.firstFailure([killer], NO_MUTANT))) spoilt.add(killer);
  for (const [mutant, { killer }] of results) {
    if (!spoilt.has(killer)) continue;
    sandbox.stop();
    results.set(mutant, hasTime() ? await tryMutant(mutant, tests, sandbox) : {});
  }
  if (spoilt.size > 0) sandbox.stop();
  return results;
}

async function mutateGroup(name, group, sources) {
  const sandbox = new Sandbox(group);
  const counts = { mutants: 0, killed: 0, harmless: 0, left: 0 };
  let tests;
  for (const source of sources) {
    const { stem, digest, mutants } = sandbox.files.get(source);
    const killed = recorded(source, digest);
    const open = mutants.filter(({ name }) => !killed[name] && (options.harmless || !harmless.has(name)));
    if (open.length > 0 && hasTime()) tests ??= await measuredTests(sandbox, recorded(name, sandbox.digest));
    for (const [{ name, line }, { fate }] of tests ? await tryMutants(open, tests, sandbox) : []) {
      if (fate === 'killed') killed[name] = true;
      else if (fate && !harmless.has(name)) console.log(`${fate}, line ${line}: ${name}`);
    }
    if (options.record && open.length > 0) writeFileSync(options.record, JSON.stringify(record));
    counts.mutants += mutants.length;
    for (const { name } of mutants)
      counts[killed[name] ? 'killed' : harmless.has(name) ? 'harmless' : 'left']++;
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
  if (sources.length > 0 && hasTime()) table[name] = await mutateGroup(name, group, sources);
}
console.table(table);
if (!hasTime()) console.log('out of time');
if (!hasTime() || Object.values(table).some(({ left }) => left > 0)) process.exitCode = 1;
