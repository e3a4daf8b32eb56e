// Runs engines in the test's own thread, with the real solver and the real certification.
import { localPool } from '../../dist/analysis/lemma-pool.js';
import { sourceOfText } from '../../dist/support/source.js';
import { read } from '../../dist/formats/vmt/read.js';
import { Deadline, WORK_CLOCK } from '../../dist/support/deadline.js';
import { conclude } from '../../dist/run/conclude.js';
import { loadEngine } from '../../dist/run/load-engine.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { enableCostlyAssertions } from '../../dist/support/assert.js';

enableCostlyAssertions();

export function useSolver() {
  return loadSolver({ backend: process.env.VMTKIT_TEST_BACKEND ?? 'embedded' });
}

export function vmt(text, options = {}) {
  return read(sourceOfText('test.vmt', text), options).model;
}

/** Decides all the model's properties together. Evidence that certification refutes is an error. */
export async function decide(
  engine,
  model,
  {
    settings = {},
    seconds = 100,
    certifySeconds = Infinity,
    depth = Infinity,
    inner,
    pool = localPool(),
  } = {},
) {
  await useSolver();
  const run = await loadEngine({ engine, inner, settings, depth, inPortfolio: false, checkers: [] });
  const stats = {};
  const log = [];
  const unlimited = Deadline.after(Infinity, WORK_CLOCK);
  const outcome = unlimited.attempt(seconds * 1000, (deadline) =>
    run(model, { deadline, pool, stats, log: (line) => log.push(line) }),
  );
  if (!outcome || outcome.kind === 'unknown')
    return { verdict: 'unknown', reason: outcome?.reason ?? 'out of time', stats, log };
  const conclusion = unlimited.attempt(certifySeconds * 1000, (deadline) =>
    conclude(model, outcome, deadline),
  );
  if (!conclusion) return { verdict: 'unknown', reason: 'not certified in time', stats, log };
  if (conclusion.kind === 'invalid')
    throw new Error(`${engine} gave a wrong ${outcome.kind}: ${conclusion.reason}`);
  if (conclusion.kind === 'undecided') return { verdict: 'unknown', reason: conclusion.reason, stats, log };
  const { finding } = conclusion;
  return { verdict: finding.verdict, evidence: finding.horn ?? finding.system, finding, stats, log };
}
