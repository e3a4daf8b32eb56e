// Reading, writing and bounded search, for tests of formats and of what they mean.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { checkTrace } from '../../dist/certify/trace.js';
import { decodeSource } from '../../dist/api/decode.js';
import { formatNamed, readSource } from '../../dist/formats/table.js';
import { not } from '../../dist/logic/build.js';
import { Deadline } from '../../dist/support/deadline.js';
import { withProperties } from '../../dist/model/model.js';
import { Unrolling } from '../../dist/model/unrolling.js';
import { Solver } from '../../dist/solvers/smt/index.js';

export const UNLIMITED = Deadline.after(Infinity);

export function example(name) {
  return readFileSync(new URL(`../../examples/formats/${name}`, import.meta.url), 'utf8');
}

export function readAs(format, content) {
  return readSource(decodeSource('test', Buffer.from(content)), { from: format });
}

export async function writeAs(format, model, options = {}) {
  return (await formatNamed(format).writer()).write(model, options);
}

export async function roundTrip(format, model) {
  return (await readAs(format, await writeAs(format, model))).model;
}

/** The shortest run of at most `depth` steps that breaks the property, certified; or undefined. */
export function shortestBug(model, depth, index = 0) {
  const { system } = withProperties(model, [index]);
  const unrolling = new Unrolling(system);
  const solver = new Solver({ deadline: UNLIMITED });
  try {
    solver.assert(unrolling.at(system.init, 0));
    for (let step = 0; step <= depth; step++) {
      solver.assert(unrolling.constraintsAt(step));
      const answer = solver.check([not(unrolling.at(system.properties[0].formula, step))]);
      if (answer === 'unknown') throw new Error(solver.reasonUnknown());
      if (answer === 'sat') {
        const steps = Array.from({ length: step + 1 }, () => ({ values: new Map() }));
        const checked = checkTrace(
          system,
          { kind: 'trace', universe: new Map(), rigid: new Map(), steps },
          UNLIMITED,
        );
        if (checked.kind !== 'valid') throw new Error(checked.reason);
        return checked.trace;
      }
      solver.assert(unrolling.transitionAt(step));
    }
    return undefined;
  } finally {
    solver[Symbol.dispose]();
  }
}

/** The number of steps to the shortest bug, or null if there is none within `depth`. */
export function stepsToBug(model, depth, index = 0) {
  const trace = shortestBug(model, depth, index);
  return trace ? trace.steps.length - 1 : null;
}

/** Each has a limit of its own, so that it ends even if the test is killed. */
const SOLVER_OPTIONS = { z3: ['-in', '-T:60'], cvc5: ['--lang=smt2', '--tlimit=60000'] };

/** What z3 or cvc5 prints for a script. */
export function answerOf(solver, script) {
  const { stdout, stderr } = spawnSync(solver, SOLVER_OPTIONS[solver], { input: script, encoding: 'utf8' });
  return (stdout + stderr).trim();
}

/** Asserts that each text is refused with a matching message, on its last line. */
export async function assertRefusals(t, format, cases) {
  for (const [text, message] of cases) {
    const error = await t.throwsAsync(
      readAs(format, text),
      { name: 'InputError', message },
      text.slice(0, 200),
    );
    t.is(error.location.line, text.split('\n').length, text.slice(0, 200));
  }
}
