// Asks the solver for choices that a random search does not find.
import { any, eq } from '../../logic/build.js';
import { apply, int, type Sym, type Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { Solver, universeAxiom } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import type { Random } from '../../support/random.js';
import { checkWishing } from '../queries.js';
import type { Memory } from './memory.js';
import { STEP_BUDGET } from './tuning.js';

/** Each round gives up some wishes, and after this many the rest go. */
const WISHING_ROUNDS = 7;

export interface ChoiceProblem {
  readonly formulas: readonly Term[];
  readonly choices: readonly Sym[];
  /** Constants that must be among the Int indices of the instance. */
  readonly indices: readonly Sym[];
  /** The values of the other symbols. */
  valueOf(symbol: Sym): Term | undefined;
}

/** Puts a solution in the memory, if there is one. With `random` it is a random one, as far as that is cheap. */
export function choose(memory: Memory, problem: ChoiceProblem, deadline: Deadline, random?: Random): boolean {
  using solver = new Solver({ deadline, name: 'step' });
  const evaluate = evaluator(problem.valueOf, memory.universe);
  for (const [sort, size] of memory.universe) solver.assert(universeAxiom(sort, size));
  for (const formula of problem.formulas) solver.assert(evaluate(formula));
  for (const index of problem.indices)
    solver.assert(any(memory.indices.map((value) => eq(apply(index), int(value)))));
  const cells = problem.choices.flatMap((choice) =>
    memory.tuplesOf(choice.parameters).map((tuple, offset) => ({
      cell: memory.baseOf(choice) + offset,
      term: apply(
        choice,
        tuple.map((code, i) => memory.decode(code, choice.parameters[i])),
      ),
    })),
  );
  const wishes = cells.flatMap(({ term }) => {
    const options = memory.optionsFor(term.sort);
    return random && options ? eq(term, memory.decode(random.pick(options), term.sort)) : [];
  });
  if (checkWishing(solver, wishes, STEP_BUDGET, { last: WISHING_ROUNDS }) !== 'sat') return false;
  const model = solver.model();
  const codes = cells.map(({ term }) => memory.encode(model.evaluate(term)));
  cells.forEach(({ cell }, i) => (memory.values[cell] = codes[i]));
  return codes.every(Number.isSafeInteger);
}
