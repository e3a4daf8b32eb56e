import { isSolverWanted } from '../run/shared-solver.js';
import { InputError } from '../support/source.js';
import { checkOn, runOptionsOf, type CheckExtras, type CheckOptions } from '../api/checking.js';
import { inTurns, modelPaths } from './each-model.js';
import type { Arguments } from './options.js';
import { requireRoom } from './evidence-files.js';
import { requireNotInput, writeOutput } from './output-files.js';
import { readSourceFile } from './files.js';
import { interruption } from './interruption.js';
import { JobRun } from './job.js';
import type { Job } from './job-result.js';
import { print } from './output.js';
import { summaryTable } from './text-report.js';

export async function run(args: Arguments): Promise<number> {
  const options = checkOptions(args);
  const extras = await checkExtras(args);
  // Bad options are refused once, before any file is read.
  runOptionsOf(options, extras);
  const groups = modelPaths(args);
  requireRoom(args, groups.length, groups.length);
  if (args.report) requireNotInput(args.report);

  const jobs: Job[] = [];
  const status = await inTurns(args, groups, isSolverWanted() || args.backend === 'native', async (turn) => {
    const job = await new JobRun(args, turn).run((model, onProgress) =>
      turn.lanes.call(checkOn, model, { ...options, onProgress }, { ...extras, ...turn.limits }),
    );
    // Only the page needs the models and their evidence later.
    jobs.push(args.report ? job : withoutEvidence(job));
    return job.status;
  });
  if (groups.length > 1 && !args.json) print(summaryTable(jobs, groups.length));
  if (args.report) writeOutput(args.report, await reportOf(args.report, jobs, args.strict ?? false));
  return status;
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
  const { engine, inner, without, property: properties, timeout, depth, jobs, seed } = args;
  const given = { engine, inner, without, properties, timeout, depth, jobs, seed };
  return { ...given, settings: Object.fromEntries(settings), signal: interruption() };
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
