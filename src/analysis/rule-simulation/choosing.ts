// Asks the solver for choices that a random search does not find.
import { any, eq } from '../../logic/build.js';
import { apply, int, type Sym, type Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { Solver, universeAxiom } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import type { Random } from '../../support/random.js';
import type { Memory } from './memory.js';
import { STEP_BUDGET } from './tuning.js';

/** Each round gives up some wishes, and after this many the rest go. */
const WISHING_ROUNDS = 8;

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
  let wishes = cells.flatMap(({ term }) =>
    random && (memory.isListed(term.sort) || term.sort.kind === 'int')
      ? [
          eq(
            term,
            memory.decode(
              random.pick(memory.isListed(term.sort) ? memory.domainOf(term.sort) : memory.indices),
              term.sort,
            ),
          ),
        ]
      : [],
  );
  for (let round = 1; ; round++) {
    const answer = solver.check(wishes, STEP_BUDGET);
    if (answer === 'sat') break;
    if (wishes.length === 0) return false;
    const core = new Set(answer === 'unsat' && round < WISHING_ROUNDS ? solver.core() : wishes);
    wishes = core.size === 0 ? [] : wishes.filter((wish) => !core.has(wish));
  }
  const model = solver.model();
  const codes = cells.map(({ term }) => memory.encode(model.evaluate(term)));
  cells.forEach(({ cell }, i) => (memory.values[cell] = codes[i]));
  return codes.every(Number.isSafeInteger);
}
