// vmtkit beside the peers that are installed. docs/benchmarks.md describes the options and the figures.
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { corpusFiles, flawOf, rowsOf } from './corpus/index.js';
import { writeGeneratedSuite } from './families/suite.js';
import { measureReading } from './support/reading.js';
import { median, rounded } from './support/measure.js';
import { writeLineChart } from './support/plot.js';
import { TOOLS, toolNamed } from './support/tools.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    timeout: { type: 'string', default: '10' },
    tools: { type: 'string' },
    match: { type: 'string', default: '' },
    out: { type: 'string', default: 'bench-results' },
    clones: { type: 'string' },
    resume: { type: 'boolean', default: false },
    reading: { type: 'boolean', default: false },
  },
});
const timeout = Number(options.timeout);
const toolNames = options.tools?.split(',') ?? Object.keys(TOOLS).filter((name) => TOOLS[name].isInstalled);
const log = join(options.out, 'runs.jsonl');

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

function filesOf(suite) {
  if (options.clones) {
    const files = corpusFiles(suite, options.clones, options.match);
    const flaw = flawOf(suite, files);
    return flaw ? fail(flaw) : files;
  }
  const table = join(suite, 'expected.tsv');
  if (!existsSync(table)) fail(`${table} is missing; it needs the columns "file" and "expected"`);
  return rowsOf(table)
    .filter(({ file }) => file.includes(options.match))
    .map(({ file, expected }) => ({ file, path: join(suite, file), expected }));
}

const isAnswered = ({ verdict, seconds }) =>
  (verdict === 'safe' || verdict === 'unsafe') && seconds <= timeout + 1;
const isWrong = (run) => isAnswered(run) && run.expected !== '?' && run.expected !== run.verdict;
const isSolved = (run) => isAnswered(run) && !isWrong(run);
const sum = (runs, cost) => runs.reduce((total, run) => total + cost(run), 0);

async function runSuite(folder, earlier) {
  const suite = resolve(folder);
  const asksTermination = basename(suite) === 'termination';
  const runs = [];
  for (const { file, path, expected } of filesOf(folder)) {
    for (const tool of toolNames) {
      let run = earlier.find(
        (old) => old.suite === suite && old.file === file && old.tool === tool && old.timeout === timeout,
      );
      if (!run) {
        const { verdict, seconds, megabytes, certificationSeconds } =
          (await toolNamed(tool).run(path, timeout, asksTermination)) ?? {};
        run = { suite, file, tool, timeout, expected, verdict, seconds, megabytes, certificationSeconds };
        appendFileSync(log, `${JSON.stringify(run)}\n`);
        if (verdict)
          console.error(
            `${tool.padEnd(8)} ${(isWrong(run) ? 'WRONG' : verdict).padEnd(8)} ${seconds.toFixed(2).padStart(6)} s  ${file}`,
          );
      }
      if (run.verdict) runs.push(run);
    }
  }
  return runs;
}

/** `common` are the files that every tool has solved. */
function summaryOf(runs, baseline, common) {
  const solved = runs.filter(isSolved);
  const commonSeconds = solved.filter(({ file }) => common.has(file)).map(({ seconds }) => seconds);
  const speedUps = solved.flatMap((run) =>
    baseline
      .filter((other) => other.file === run.file && isSolved(other))
      .map((other) => other.seconds / run.seconds),
  );
  return {
    files: runs.length,
    solved: solved.length,
    wrong: runs.filter(isWrong).length,
    'PAR-2 s': rounded(sum(runs, (run) => (isSolved(run) ? run.seconds : 2 * timeout)) / runs.length),
    ...(common.size > 0 && {
      [`median s on the ${common.size} that all solve`]: rounded(median(commonSeconds), 3),
    }),
    'peak MB': Math.max(...runs.map(({ megabytes }) => megabytes ?? 0)),
    ...(solved[0]?.certificationSeconds !== undefined && {
      'certifying %': rounded(
        (100 * sum(solved, (run) => run.certificationSeconds)) / sum(solved, (run) => run.seconds),
        1,
      ),
    }),
    ...(speedUps.length > 0 && { 'median speed-up': rounded(median(speedUps)) }),
  };
}

function report(name, runs) {
  const byTool = toolNames
    .map((tool) => [tool, runs.filter((run) => run.tool === tool)])
    .filter(([, own]) => own.length > 0);
  const isCommon = (file) => byTool.every(([, own]) => own.some((run) => run.file === file && isSolved(run)));
  const common = new Set(runs.map(({ file }) => file).filter(isCommon));
  console.log(`\n${name}, ${timeout} s a file`);
  console.table(
    Object.fromEntries(byTool.map(([tool, own]) => [tool, summaryOf(own, byTool[0][1], common)])),
  );
  const cactus = (own) =>
    own
      .filter(isSolved)
      .map(({ seconds }) => seconds)
      .sort((a, b) => a - b)
      .map((seconds, i) => [i + 1, seconds]);
  writeLineChart(join(options.out, `${name}.svg`), {
    title: `${name}, ${timeout} s a file`,
    xAxis: { name: 'files solved', minInterval: 1 },
    yAxis: { name: 'seconds for a file', type: 'log' },
    series: byTool.map(([tool, own]) => ({ name: tool, data: cactus(own) })),
  });
}

if (!(Number.isInteger(timeout) && timeout > 0)) fail('--timeout takes whole seconds');
for (const name of toolNames)
  if (!toolNamed(name)?.isInstalled) fail(`the tool ${name} is unknown or not installed`);
mkdirSync(options.out, { recursive: true });
if (!options.resume) rmSync(log, { force: true });
const earlier = existsSync(log)
  ? readFileSync(log, 'utf8')
      .split('\n')
      .filter((line) => line.endsWith('}'))
      .map((line) => JSON.parse(line))
  : [];
const runsEverything = positionals.length === 0 && !options.reading;
for (const folder of runsEverything
  ? [await writeGeneratedSuite(join(options.out, 'generated'))]
  : positionals) {
  const runs = await runSuite(folder, earlier);
  report(basename(resolve(folder)), runs);
  if (runs.some(isWrong)) process.exitCode = 1;
}
if (options.reading || (runsEverything && options.match === '')) await measureReading();
