// Compositions whose proof needs all their components: seconds for the whole command, certified.
// Usage: node bench/networks.js                  the main figures, for `auto` and for `compositional` alone
//        node bench/networks.js --plot FILE.svg  growth with the size, against `auto` without `compositional`
//        node bench/networks.js --all [--size N] every family, safe and faulty
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { composition } from './families/compositions.js';
import { NETWORKS } from './families/networks/index.js';
import { VMTKIT, inScratchFolder, measure, rounded } from './support/measure.js';
import { writeLineChart } from './support/plot.js';

const ALONE = ['--engine', 'compositional'];
const SIZES = [3, 10, 30, 100, 300, 1000];
const PLOTTED = { chain: '#0a58b8', tree: '#c4500a', station: '#117a3d' };
/** The plot has to end soon, and the monolithic check would use up any limit. */
const MONOLITHIC_SECONDS = 10;

const { values: options } = parseArgs({
  options: {
    timeout: { type: 'string', default: '60' },
    plot: { type: 'string' },
    all: { type: 'boolean' },
    size: { type: 'string', default: '100' },
  },
});

function write(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Null where there is no answer in time. */
async function secondsFor(folder, isFaulty, args, timeout = options.timeout) {
  const { exitCode, seconds, stderr } = await measure([
    ...VMTKIT,
    'check',
    '--compose',
    folder,
    '-q',
    '--timeout',
    `${timeout}`,
    ...args,
  ]);
  if (exitCode === 30) return null;
  if (exitCode !== (isFaulty ? 10 : 0)) throw new Error(`status ${exitCode} on ${folder}: ${stderr}`);
  return rounded(seconds);
}

async function mainFigures(scratch) {
  const table = {};
  const row = async (name, files, isFaulty, ...args) => {
    const folder = write(join(scratch, `${Object.keys(table).length}`), files);
    table[name] = {
      auto: await secondsFor(folder, isFaulty, args),
      compositional: await secondsFor(folder, isFaulty, [...args, ...ALONE]),
    };
  };
  const { chain, tree, station } = NETWORKS;
  const [ofChain, ofStation] = ['chain', 'station'].map((name) => join(scratch, `${name}.cert.vmt`));
  await row('chain of 10', chain(10, false), false);
  await row('chain of 100', chain(100, false), false, '--certificate', ofChain);
  await row('chain of 30, bug about 140 steps deep', chain(30, true), true);
  await row('integer tree of 31', tree(31, false), false);
  await row('integer tree of 1,000', tree(1000, false), false);
  await row('integer tree of 1,000, with a bug', tree(1000, true), true);
  await row('station of 200', station(200, false), false, '--certificate', ofStation);
  await row('station of 200, with a bug', station(200, true), true);
  await row('10,000 irrelevant components', composition('railway', 10_000), false);

  const edited = (files, file, from, to) => {
    if (!files[file].includes(from)) throw new Error(`${file} has no ${from}`);
    return { ...files, [file]: files[file].replaceAll(from, to) };
  };
  const stricter = edited(
    chain(100, false),
    'stage50.vmt',
    '(and (seen50 r)',
    '(and (seen50 r) (not (clear50 r))',
  );
  await row('chain of 100, hints, a guard added', stricter, false, '--hints', ofChain);
  const renamed = ['stage49.vmt', 'stage50.vmt'].reduce(
    (files, file) => edited(files, file, 'seen50', 'saw50'),
    chain(100, false),
  );
  await row('chain of 100, hints, a variable renamed', renamed, false, '--hints', ofChain);
  const patient = edited(station(200, false), 'route7.vmt', '(< waited7 20)', '(< waited7 30)');
  await row('station of 200, hints, a delay changed', patient, false, '--hints', ofStation);
  console.table(table);
}

async function plot(scratch) {
  const series = [];
  for (const [family, color] of Object.entries(PLOTTED)) {
    for (const isMonolithic of [false, true]) {
      const [args, timeout] = isMonolithic
        ? [['--without', 'compositional'], MONOLITHIC_SECONDS]
        : [[], options.timeout];
      const data = [];
      for (const size of SIZES) {
        const folder = write(join(scratch, `${family}${size}`), NETWORKS[family](size, false));
        data.push(data.at(-1) === null ? null : await secondsFor(folder, false, args, timeout));
      }
      series.push({
        name: `${family}${isMonolithic ? ', monolithic' : ''}`,
        data,
        color,
        dashed: isMonolithic,
      });
    }
  }
  console.table(
    Object.fromEntries(
      series.map(({ name, data }) => [name, Object.fromEntries(SIZES.map((size, i) => [size, data[i]]))]),
    ),
  );
  writeLineChart(options.plot, {
    title: `Proofs that need every component (a dashed line ends at ${MONOLITHIC_SECONDS} s)`,
    xAxis: { name: 'components', type: 'category', data: SIZES },
    yAxis: { name: 'seconds, whole run', type: 'log' },
    series,
  });
}

async function allFamilies(scratch) {
  const table = {};
  for (const [family, generate] of Object.entries(NETWORKS)) {
    const seconds = (isFaulty) =>
      secondsFor(
        write(join(scratch, `${family}${isFaulty}`), generate(Number(options.size), isFaulty)),
        isFaulty,
        [],
      );
    table[family] = { safe: await seconds(false), faulty: await seconds(true) };
  }
  console.table(table);
}

await inScratchFolder(options.plot ? plot : options.all ? allFamilies : mainFigures);
