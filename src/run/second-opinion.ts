// Puts a certificate's proof obligations to a native solver.
import { VALID, invalid, undecided, type Judgement } from '../certify/judgement.js';
import type { Query } from '../certify/queries.js';
import { InputError } from '../support/source.js';
import { withinLimits, type Limits } from './limits.js';

type NativeSolver = 'z3' | 'cvc5';

/** Quantified queries are fickle, so each solver is tried in several ways. */
const MODES: Record<NativeSolver, readonly (readonly string[])[]> = {
  z3: [['-in'], ['-in', 'smt.random_seed=7']],
  cvc5: [
    ['--lang=smt2', '--finite-model-find'],
    ['--lang=smt2', '--full-saturate-quant'],
  ],
};
const FIRST_TURN_MS = 2000;
const TURN_GROWTH = 3;

/** Our own checker, which evaluates models, must confirm what rests on a delicate `sat`. */
export function secondOpinion(
  queries: readonly Query[],
  solver: NativeSolver,
  limits: Limits,
  ownJudgement: () => Promise<Judgement>,
): Promise<Judgement> {
  const confirmed = async (judgement: Judgement): Promise<Judgement> =>
    (await ownJudgement()).kind === judgement.kind
      ? judgement
      : undecided(`${solver} finds it ${judgement.kind} by a model of arrays that could not be confirmed`);
  return withinLimits(limits, async (stop) => {
    let open: Judgement | undefined;
    let isDoubtful = false;
    for (const { name, script, expected, isDelicate } of queries) {
      const answer = await ask(solver, script, stop);
      if (stop.aborted) return undecided(stop.reason);
      const isDelicateSat = isDelicate && answer === 'sat';
      isDoubtful ||= isDelicateSat;
      if (answer === expected) continue;
      if (isDelicateSat) return confirmed(invalid(`${name} fails`));
      if (answer === 'sat' || answer === 'unsat') return invalid(`${name} fails`);
      open ??= undecided(`${solver} cannot decide ${name}: ${answer}`);
    }
    return open ?? (isDoubtful ? confirmed(VALID) : VALID);
  });
}

/** `sat`, `unsat`, or else the first line of what the solver said. */
async function ask(solver: NativeSolver, script: string, stop: AbortSignal): Promise<string> {
  const { execa } = await import('execa');
  const modes = new Set(MODES[solver]);
  let answer = 'unknown';
  for (let timeout = FIRST_TURN_MS; modes.size > 0 && !stop.aborted; timeout *= TURN_GROWTH) {
    for (const mode of modes) {
      const result = await execa(solver, mode, {
        input: script,
        timeout,
        cancelSignal: stop,
        killSignal: 'SIGKILL',
        reject: false,
      });
      if (result.code === 'ENOENT')
        throw new InputError(
          'usage',
          `${solver} is not on the PATH; install it (on Debian: apt install ${solver})`,
        );
      if (result.timedOut) continue;
      // The whole output counts: z3 goes on after an error, and would still answer.
      const output = `${result.stdout ?? ''}`.trim();
      if (output === 'sat' || output === 'unsat') return output;
      answer = (output || `${result.stderr ?? ''}`).split('\n')[0];
      modes.delete(mode);
    }
  }
  return answer;
}
