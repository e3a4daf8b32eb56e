import { isSolverWanted } from '../run/shared-solver.js';
import { stemOf } from '../api/stem.js';
import { InputError } from '../support/source.js';
import { UniqueNames } from '../support/unique-names.js';
import { ThreadedChecker } from '../api/checker.js';
import { runOptionsOf, type CheckExtras, type CheckOptions } from '../api/checking.js';
import type { Arguments } from './options.js';
import { requireRoom } from './evidence-files.js';
import { protectInputs, requireNotInput, writeOutput } from './output-files.js';
import { readSourceFile } from './files.js';
import { listedFiles } from './inputs.js';
import { interruption, limitsOf } from './interruption.js';
import { JobRun } from './job.js';
import type { Job } from './job-result.js';
import { EXIT, print, showStatus, worstExit } from './output.js';
import { summaryTable } from './text-report.js';

export async function run(args: Arguments): Promise<number> {
  const options = checkOptions(args);
  const extras = await checkExtras(args);
  // Bad options are refused once, before any file is read.
  runOptionsOf(options, extras);
  const files = listedFiles(args);
  const groups = args.compose ? [files] : files.map((file) => [file]);
  protectInputs(files);
  requireRoom(args, groups.length, groups.length);
  if (args.report) requireNotInput(args.report);

  const checker = new ThreadedChecker({ backend: args.backend });
  if (isSolverWanted() || args.backend === 'native') checker.warm();
  const stems = new UniqueNames();
  const jobs: Job[] = [];
  for (const paths of groups) {
    if (options.signal?.aborted) break;
    const progress = groups.length > 1 ? `[${jobs.length + 1}/${groups.length}] ` : '';
    // The first file's time limit covers our own start-up, as a caller's clock does.
    const startedAt = jobs.length === 0 ? 0 : performance.now();
    const stem = stems.take(args.compose ? 'composition' : stemOf(paths[0]));
    const limits = limitsOf(args, startedAt);
    const job = await new JobRun(paths, args, groups.length > 1, progress, limits).run(
      (model, onProgress) => checker.check(model, { ...options, onProgress }, { ...extras, ...limits }),
      stem,
    );
    // Only the page needs the models and their evidence later.
    jobs.push(args.report ? job : withoutEvidence(job));
  }
  showStatus('');
  if (groups.length > 1 && !args.json) print(summaryTable(jobs, groups.length));
  if (args.report) writeOutput(args.report, await reportOf(args.report, jobs, args.strict ?? false));
  void checker.close();
  return worstExit([
    ...jobs.map(({ status }) => status),
    jobs.length < groups.length ? EXIT.unknown : EXIT.safe,
  ]);
}

async function reportOf(path: string, jobs: readonly Job[], isStrict: boolean): Promise<string> {
  if (/\.xml(\.gz)?$/i.test(path)) return (await import('./junit.js')).junitReport(jobs, isStrict);
  return (await import('./html/page.js')).reportPage(jobs);
}

function withoutEvidence(job: Job): Job {
  const decisions = job.decisions.map((decision) => ({ ...decision, finding: undefined }));
  return { ...job, input: undefined, decisions };
}

function checkOptions(args: Arguments): CheckOptions {
  const settings = (args.set ?? []).map((pair) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined) throw new InputError('usage', `--set takes NAME=VALUE, not ${pair}`);
    return [name, value];
  });
  const { engine, inner, without, property, timeout, depth, jobs, seed } = args;
  return {
    engine,
    inner,
    without,
    timeout,
    depth,
    jobs,
    seed,
    properties: property,
    settings: Object.fromEntries(settings),
    signal: interruption(),
  };
}

async function checkExtras(args: Arguments): Promise<CheckExtras> {
  const isExternal = args.checker || [args.engine, args.inner].some((name) => name?.startsWith('external:'));
  return {
    checkers: isExternal ? await (await import('./checkers.js')).knownCheckers(args) : [],
    hintFiles: await Promise.all((args.hints ?? []).map((path) => readSourceFile(path))),
    mayBlock: true,
    logDirectory: args.logQueries,
    verbose: args.verbose ?? false,
    wanted: { certificate: args.certificate !== undefined, witness: args.witness !== undefined },
  };
}
