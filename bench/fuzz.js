// Feeds each parser seeded mutations of tiny inputs and of the files in examples/. Each must be read, or
// refused by an InputError with a location. None may crash or hang.
//
//   node bench/fuzz.js [--runs 100000] [--seed 1] [--parser NAME]... [--keep FOLDER]
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Script, createContext } from 'node:vm';
import { decodeSource } from '../dist/api/decode.js';
import { formatOfPath } from '../dist/formats/table.js';
import { Random } from '../dist/support/random.js';
import { InputError } from '../dist/support/source.js';
import { mutant, seedOf } from './fuzz/mutations.js';
import { PARSERS } from './fuzz/parsers.js';
import { SEEDS } from './fuzz/seeds.js';

const EXAMPLES = join(import.meta.dirname, '..', 'examples');
/** An example takes ten times as long to read as a tiny input. */
const ONE_EXAMPLE_IN = 50;
const BATCH = 1000;
const HANG_MS = 30_000;

function examplesOf(name) {
  return readdirSync(EXAMPLES, { recursive: true })
    .sort()
    .filter((path) => formatOfPath(path)?.format.name === name)
    .map((path) => seedOf(readFileSync(join(EXAMPLES, path), 'latin1')));
}

/** Counts the inputs that were read and refused, and keeps the first input for each kind of fault. */
export function fuzz({ name, parse, isUnlocated }, { runs, seed }) {
  const [tiny, examples] = [SEEDS[name].map(seedOf), examplesOf(name)];
  const donors = [...tiny, ...examples];
  const random = new Random(seed);
  const result = { read: 0, refused: 0, faults: new Map() };
  let input;
  const record = (error) => {
    const fault = error.stack.split('\n', 2).join(' ').slice(0, 300);
    if (!result.faults.has(fault)) result.faults.set(fault, input);
  };
  // Capturing a stack takes longer than reading, so only a fault is repeated with one.
  const errorOf = (stackTraceLimit) => {
    const usual = Error.stackTraceLimit;
    Error.stackTraceLimit = stackTraceLimit;
    try {
      return void parse(decodeSource('mutant', input));
    } catch (error) {
      return error;
    } finally {
      Error.stackTraceLimit = usual;
    }
  };
  const attempt = () => {
    const isExample = examples.length > 0 && random.below(ONE_EXAMPLE_IN) === 0;
    input = mutant(random.pick(isExample ? examples : tiny), donors, random);
    const error = errorOf(0);
    if (!error) result.read++;
    else if (error instanceof InputError && (isUnlocated || error.location?.column >= 1)) result.refused++;
    else record(errorOf(1) ?? error);
  };
  // Only a script can be stopped in the middle of a synchronous loop. Watching one costs a thread, hence the batches.
  const batch = new Script('for (let left = count; left > 0; left--) attempt()');
  const context = createContext({ attempt });
  for (let done = 0; done < runs; done += BATCH) {
    context.count = Math.min(BATCH, runs - done);
    try {
      batch.runInContext(context, { timeout: HANG_MS });
    } catch (timeout) {
      record(timeout);
    }
  }
  return result;
}

function main() {
  const names = PARSERS.map(({ name }) => name);
  const { values } = parseArgs({
    options: {
      runs: { type: 'string', default: '100000' },
      seed: { type: 'string', default: '1' },
      parser: { type: 'string', multiple: true, default: names },
      keep: { type: 'string' },
    },
  });
  for (const name of values.parser) {
    if (!names.includes(name)) throw new Error(`--parser takes ${names.join(', ')}`);
    const { read, refused, faults } = fuzz(PARSERS[names.indexOf(name)], {
      runs: Number(values.runs),
      seed: Number(values.seed),
    });
    console.log(`${name}: ${read} read, ${refused} refused, ${faults.size} kinds of fault`);
    [...faults].forEach(([fault, input], position) => {
      process.exitCode = 1;
      console.log(`  ${position}: ${fault}`);
      if (!values.keep) return;
      mkdirSync(values.keep, { recursive: true });
      writeFileSync(join(values.keep, `${name}-${values.seed}-${position}`), input);
    });
  }
}

if (process.argv[1] === import.meta.filename) main();
