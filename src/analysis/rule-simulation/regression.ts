// A short run to a visited state. It goes backwards, and keeps only the cells that matter so far: at the first
// time that they all had their values, the step just taken is needed, and the cells that it read matter instead.
import type { Deadline } from '../../support/deadline.js';
import type { Thunk } from './compile.js';
import type { FiredStep, History } from './history.js';
import type { Memory } from './memory.js';
import { LONGEST_SHORTENED } from './tuning.js';

export interface FiredRun {
  /** The time of its initial state. */
  readonly start: number;
  readonly steps: readonly FiredStep[];
}

/** A run at whose end `holds`, which is true at `time`. */
export function regress(
  memory: Memory,
  history: History,
  holds: Thunk,
  time: number,
  deadline: Deadline,
): FiredRun {
  const needed = new Map<number, number>();
  const noting = (moment: number, evaluate: () => unknown): void => {
    const read = history.at(moment);
    history.reading((cell) => needed.set(cell, read(cell)).get(cell)!, evaluate);
  };
  noting(time, holds);
  const steps: FiredStep[] = [];
  for (let now = time; ; now--) {
    deadline.check();
    const conditions = [...needed].map(
      ([cell, value]) =>
        () =>
          Number(memory.reader?.(cell) === value),
    );
    now = history.earliest(conditions) ?? now;
    const step = history.steps[now];
    if (!step) return shortened(memory, history, holds, { start: now, steps: steps.reverse() }, deadline);
    steps.push(step);
    const written = new Set<number>();
    step.firing.restoreChoices(step.choices);
    for (const cell of needed.keys())
      if (step.firing.command.updates.has(memory.owners[cell])) written.add(cell);
    for (const cell of written) needed.delete(cell);
    noting(now - 1, () => {
      step.firing.isEnabled();
      step.firing.touch((cell) => written.has(cell));
    });
  }
}

/** Takes the step in the memory alone, if it is enabled. */
export function take({ firing, choices }: FiredStep, { values }: Memory): boolean {
  firing.restoreChoices(choices);
  const changes = firing.repeat() ?? [];
  for (let i = 0; i < changes.length; i += 2) values[changes[i]] = changes[i + 1];
  return changes.length > 0;
}

/** Drops each step in turn, with those that it enabled, where the rest still get there. */
function shortened(
  memory: Memory,
  history: History,
  holds: Thunk,
  run: FiredRun,
  deadline: Deadline,
): FiredRun {
  const initial = memory.owners.map((_, cell) => history.at(run.start)(cell));
  let { steps } = run;
  for (let dropped = steps.length - 1; dropped >= 0 && steps.length <= LONGEST_SHORTENED; dropped--) {
    deadline.check();
    initial.forEach((value, cell) => (memory.values[cell] = value));
    const rest = steps.filter((step, position) => position !== dropped && take(step, memory));
    if (holds()) steps = rest;
  }
  return { ...run, steps };
}
