// Feeds each reader seeded mutations of the files in examples/. Each must give a model or an
// InputError with a location, and never crash or hang.
//
//   node bench/fuzz.js [--runs 100000] [--seed 1] [--format NAME]... [--keep FOLDER]
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Script, createContext } from 'node:vm';
import { decodeSource } from '../dist/api/decode.js';
import { FORMATS, formatOfPath } from '../dist/formats/table.js';
import { Random } from '../dist/support/random.js';
import { InputError } from '../dist/support/source.js';

const EXAMPLES = join(import.meta.dirname, '..', 'examples');
const LARGEST_SEED = 4000;
const BATCH = 200;
const HANG_MS = 30_000;
const TOKEN = /\s+|[\w.'#:]+|[^]/g;
const AWKWARD_TOKENS = [
  ...['0', '1', '-1', '0.', '65', '4294967296', '9'.repeat(30), '#b', '#x0', '#0', '#3'],
  ...['(', ')', '()', '{', '}', '[', ']', '|', '||', '"', "'", ';', '(*', '*)', '/*', '_', '!', '.', ','],
  ...[
    '\n',
    '\0',
    '\xff',
    '__proto__',
    'constructor',
    'true',
    'Int',
    'Bool',
    'Real',
    '(_ BitVec 3)',
    '(Array Int Int)',
  ],
];

export const READABLE = FORMATS.filter(({ reader }) => reader);

/** The examples of one format as lists of tokens, in Latin-1 so that any byte can stand in them. */
async function seedsOf(format) {
  const seeds = readdirSync(EXAMPLES, { recursive: true })
    .sort()
    .filter((path) => formatOfPath(path)?.format === format)
    .map((path) => readFileSync(join(EXAMPLES, path)))
    .filter((bytes) => bytes.length <= LARGEST_SEED);
  if (seeds.length === 0) throw new Error(`examples/ has no small ${format.name} file`);
  if (format.name === 'aiger') {
    const [{ read }, { write }] = [await format.reader(), await format.writer()];
    seeds.push(Buffer.from(write(read(decodeSource('seed', seeds[0]), {}).model, { binary: true })));
  }
  return seeds.map((bytes) => bytes.toString('latin1').match(TOKEN));
}

/** Where the bracketed group or the line that starts at `start` ends. */
function groupEnd(tokens, start) {
  if (!'({['.includes(tokens[start]))
    return tokens.findIndex((token, i) => i >= start && token.includes('\n')) + 1 || tokens.length;
  let depth = 0;
  for (let end = start; end < tokens.length; end++) {
    if ('({['.includes(tokens[end])) depth++;
    else if (')}]'.includes(tokens[end]) && --depth === 0) return end + 1;
  }
  return tokens.length;
}

function someGroup(tokens, random) {
  const start = random.below(tokens.length);
  return tokens.slice(start, groupEnd(tokens, start));
}

/** Most keep the brackets balanced, so that the input gets past the syntax. */
const MUTATIONS = [
  (tokens, at) => tokens.splice(at, 1),
  (tokens, at) => tokens.splice(at, groupEnd(tokens, at) - at),
  (tokens, at) => tokens.splice(at, 0, ...tokens.slice(at, groupEnd(tokens, at))),
  (tokens, at, random) => tokens.splice(at, 1, random.pick(AWKWARD_TOKENS)),
  (tokens, at, random, donor) => tokens.splice(at, groupEnd(tokens, at) - at, ...someGroup(donor, random)),
  (tokens, at, random, donor) => tokens.splice(at, 0, ...someGroup(donor, random), ' '),
  (tokens, at, random) => swapWord(tokens, at, random, tokens),
  (tokens, at, random, donor) => swapWord(tokens, at, random, donor),
  (tokens, at, random) => tokens.splice(at, 1, String.fromCharCode(random.below(256))),
  (tokens, at, random) => tokens.splice(at, 1, tokens[at].repeat(random.below(50) === 0 ? 5000 : 2)),
  (tokens, at) => tokens.splice(at + 1),
];

function swapWord(tokens, from, random, donor) {
  const at = tokens.findIndex((token, i) => i >= from && /\w/.test(token));
  if (at >= 0) tokens[at] = random.pick(donor.filter((token) => /\w/.test(token)));
}

function mutant(seeds, random) {
  const tokens = [...random.pick(seeds)];
  for (let left = 1 + random.below(3); left > 0 && tokens.length > 0; left--) {
    random.pick(MUTATIONS)(tokens, random.below(tokens.length), random, random.pick(seeds));
  }
  return Buffer.from(tokens.join(''), 'latin1');
}

/** Counts the inputs that were read and refused, and keeps the first input for each kind of fault. */
export async function fuzz(format, { runs, seed }) {
  const seeds = await seedsOf(format);
  const { read } = await format.reader();
  const random = new Random(seed);
  const result = { read: 0, refused: 0, faults: new Map() };
  let input;
  const record = (error) => {
    const fault = error.stack.split('\n', 2).join(' ');
    if (!result.faults.has(fault)) result.faults.set(fault, input);
  };
  const attempt = () => {
    input = mutant(seeds, random);
    try {
      read(decodeSource('mutant', input), {});
      result.read++;
    } catch (error) {
      if (error instanceof InputError && error.location?.line >= 1 && error.location.column >= 1)
        result.refused++;
      else record(error);
    }
  };
  // Only a script can be stopped in the middle of a synchronous loop. Watching one costs a thread, hence the batches.
  const batch = new Script('while (count-- > 0) attempt()');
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

async function main() {
  const { values } = parseArgs({
    options: {
      runs: { type: 'string', default: '100000' },
      seed: { type: 'string', default: '1' },
      format: { type: 'string', multiple: true, default: READABLE.map(({ name }) => name) },
      keep: { type: 'string' },
    },
  });
  for (const format of READABLE.filter(({ name }) => values.format.includes(name))) {
    const { read, refused, faults } = await fuzz(format, {
      runs: Number(values.runs),
      seed: Number(values.seed),
    });
    console.log(`${format.name}: ${read} read, ${refused} refused, ${faults.size} kinds of fault`);
    [...faults].forEach(([fault, input], position) => {
      process.exitCode = 1;
      console.log(`  ${position}: ${fault}`);
      if (!values.keep) return;
      mkdirSync(values.keep, { recursive: true });
      writeFileSync(join(values.keep, `${values.seed}-${position}${format.extensions[0]}`), input);
    });
  }
}

if (process.argv[1] === import.meta.filename) await main();
