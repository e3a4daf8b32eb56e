// Procedure summaries. The summarisation rules of a program are Horn clauses (model/program/summarise.ts), and
// this engine solves any Horn clauses relation by relation, after Komuravelli, Gurfinkel and Chaki, "SMT-Based
// Model Checking for Recursive Programs" (CAV 2014): lemmas over-approximate a relation and facts
// under-approximate it, and both serve every call.
//
// Departures: levels count only recursive uses, so a program without recursion or loops takes one level. Two
// helpers share the time with the search: one guesses inductive lemmas, which finds the linear equalities that
// generalising from cubes misses, and one derives facts forwards, which finds deep counterexamples.
import type { Deadline } from '../../support/deadline.js';
import { subterms } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import { SolverError } from '../../solvers/smt/index.js';
import type { Context, Engine, Outcome } from '../engine.js';
import { unknown } from '../../analysis/unknown.js';
import { prunedSolution, withFewerQuantifiers } from '../../analysis/horn/solutions.js';
import { derivationOf } from './derive.js';
import { guess } from './guess.js';
import { relationsOf } from './relations.js';
import { explore, search } from './search.js';
import { Summaries } from './summaries.js';
import { GUESSING_SHARE, EXPLORING_SHARE, TIDYING_MS } from './tuning.js';

/** Work that advances in small steps. A step gives the level from which the lemmas are a proof, once there is one. */
interface Task {
  readonly steps: Generator<number | undefined, void>;
  readonly share: number;
  spentMs: number;
}

export const run: Engine = (model, context) => {
  const { horn } = model;
  if (!horn) return unknown('the input has no Horn clauses');
  const { deadline, stats } = context;
  using summaries = new Summaries(horn, relationsOf(model), deadline);
  const tasks = tasksFor(summaries, context);
  try {
    const outcome = interleave(tasks, summaries, deadline);
    if (outcome.kind !== 'solution') return outcome;
    const tidied = (limited: Deadline): Solution =>
      withFewerQuantifiers(prunedSolution(model, outcome, limited), limited);
    const solution = deadline.attempt(Math.min(TIDYING_MS, deadline.remainingMs / 2), tidied) ?? outcome;
    const namesElements = subterms(solution.definitions.values()).some(({ op }) => op === 'element');
    return namesElements
      ? unknown('the summaries hold only for particular values of an uninterpreted sort')
      : solution;
  } catch (error) {
    if (error instanceof SolverError) return unknown(error.message);
    throw error;
  } finally {
    for (const { steps } of tasks) steps.return();
    stats.lemmas = summaries.total(({ lemmas }) => lemmas.size);
    stats.facts = summaries.total(({ facts }) => facts.length);
    stats.queries = summaries.total(({ queries }) => queries);
  }
};

function tasksFor(summaries: Summaries, { deadline, settings, stats, log }: Context): Task[] {
  function* guessing(): Task['steps'] {
    for (const hasNewLemmas of guess(summaries, deadline)) {
      if (hasNewLemmas) log('a round of guesses is inductive');
      yield hasNewLemmas && !summaries.goal.mayDerive([], Infinity) ? Infinity : undefined;
    }
  }
  function* searching(): Task['steps'] {
    const levels = search(summaries);
    let step = levels.next();
    for (; !step.done; step = levels.next()) {
      if (stats.level !== step.value) log(`level ${step.value}`);
      stats.level = step.value;
      yield undefined;
    }
    yield step.value;
  }
  const tasks: Task[] = [{ steps: searching(), share: 1, spentMs: 0 }];
  if (settings.guess !== 'off') tasks.push({ steps: guessing(), share: GUESSING_SHARE, spentMs: 0 });
  if (settings.explore !== 'off')
    tasks.push({ steps: explore(summaries), share: EXPLORING_SHARE, spentMs: 0 });
  return tasks;
}

/** The search ends only with an answer, so some task is always left. */
function interleave(tasks: readonly Task[], summaries: Summaries, deadline: Deadline): Outcome {
  const { clock } = deadline;
  for (;;) {
    deadline.check();
    const task = tasks.reduce((best, other) =>
      other.spentMs / other.share < best.spentMs / best.share ? other : best,
    );
    const start = clock.now();
    const { done, value } = task.steps.next();
    task.spentMs += done ? Infinity : clock.now() - start;
    const [refutation] = summaries.goal.facts;
    if (refutation) return derivationOf(refutation, summaries.horn, deadline);
    if (typeof value === 'number') return summaries.solution(value);
  }
}
