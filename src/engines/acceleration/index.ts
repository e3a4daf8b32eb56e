// Accelerated bounded model checking (Frohn and Giesl, FM 2024): cycles are learnt from the runs of a bounded search,
// and any number of iterations of one then counts as a single move.
//
// Departures: only cycles that add constants are accelerated, which keeps every query linear. New cycles come from
// asking for a kind of step that no run has taken yet, not from blocking clauses. A long counterexample is given
// as a recurrent set, whose size does not depend on its length.
import { convexImplicant } from '../../analysis/temporal/linear-steps.js';
import { unknown } from '../../analysis/unknown.js';
import { prove } from '../../certify/prove.js';
import { recurrenceObligations } from '../../certify/temporal/recurrence.js';
import { withInvariant } from '../../certify/temporal/runs.js';
import { all, not } from '../../logic/build.js';
import { Assignment } from '../../logic/mbp/index.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Goal } from '../../model/goal.js';
import { Solver } from '../../solvers/smt/index.js';
import { counted } from '../../support/counted.js';
import { onSystem, type Context, type Engine, type Outcome } from '../engine.js';
import { CycleFinder } from './cycles.js';
import { lengthOfRun, traceOfStretches } from './runs.js';
import { EXPLORING_BUDGET, MOST_CYCLES, NEW_STEPS_PER_DEPTH } from './tuning.js';
import { AcceleratedUnrolling } from './unrolling.js';

export const run: Engine = onSystem((goal, context) => {
  using solver = new Solver({ deadline: context.deadline, name: 'acceleration' });
  using forCycles = new Solver({ deadline: context.deadline, name: 'cycles' });
  return new Search(goal, solver, new CycleFinder(goal.system, forCycles), context).run();
});

class Search {
  private readonly unrolling: AcceleratedUnrolling;
  /** The kinds of step that runs have taken: convex parts of the transition relation. */
  private readonly seen: Term[] = [];

  constructor(
    private readonly goal: Goal,
    private readonly solver: Solver,
    private readonly finder: CycleFinder,
    private readonly context: Context,
  ) {
    this.unrolling = new AcceleratedUnrolling(goal.system, solver);
  }

  run(): Outcome {
    const { solver, unrolling, context } = this;
    for (let depth = 0; depth <= context.depth; depth++) {
      Object.assign(context.stats, { depth, cycles: unrolling.cycles.length });
      const isBad = not(unrolling.plain.at(this.goal.property, depth));
      const answer = solver.check([...unrolling.upTo(depth), isBad]);
      if (answer === 'sat') return this.counterexample(depth);
      if (answer === 'unknown') return unknown(`the solver gave up: ${solver.reasonUnknown()}`);
      context.log(`no counterexample of ${counted(depth, 'move')}`);
      if (solver.check(unrolling.upTo(depth), EXPLORING_BUDGET) === 'unsat')
        return unknown('no run is a counterexample; acceleration gives no proofs');
      // A new cycle also makes shorter runs go further.
      if (depth > 0 && this.learnsCycle(depth)) depth = 0;
    }
    return unknown(`no counterexample of up to ${context.depth} moves`);
  }

  private learnsCycle(depth: number): boolean {
    const { solver, unrolling } = this;
    const { system } = this.goal;
    const state = system.state.map(({ current }) => current);
    const symbols = [...system.state.flatMap(({ current, next }) => [current, next]), ...system.inputs];
    const originals = new Map<Sym, Sym>(
      symbols.map((symbol) => [unrolling.plain.symbolAt(symbol, depth - 1), symbol]),
    );
    for (let tried = 0; tried < NEW_STEPS_PER_DEPTH && unrolling.cycles.length < MOST_CYCLES; tried++) {
      const isNew = all(this.seen.map((kind) => not(unrolling.plain.at(kind, depth - 1))));
      if (
        solver.check([...unrolling.upTo(depth), unrolling.isPlainAt(depth - 1), isNew], EXPLORING_BUDGET) !==
        'sat'
      )
        break;
      const model = new Assignment(solver.model());
      const literals = convexImplicant([unrolling.plain.transitionAt(depth - 1)], model);
      this.seen.push(symbolSubstitution((copy) => originals.get(copy))(all(literals)));
      // The last step of a cycle to be seen comes after all its others.
      const cycle = this.finder.from(
        unrolling.valuesAt([...state, ...system.rigid], depth, solver.model()),
        depth,
      );
      if (!cycle || unrolling.cycles.some(({ condition }) => condition === cycle.condition)) continue;
      this.context.log(`a cycle of ${cycle.phases.length} steps, after ${depth} moves`);
      unrolling.cycles.push(cycle);
      return true;
    }
    return false;
  }

  private counterexample(depth: number): Outcome {
    const { system, property } = this.goal;
    const model = this.solver.model();
    const stretches = this.unrolling.runIn(model, depth);
    this.context.stats.steps = `${lengthOfRun(stretches) - 1n}`;
    const trace = traceOfStretches(stretches, this.unrolling.valuesAt(system.rigid, 0, model));
    if (trace.tail?.kind !== 'recurrent-set') return trace;
    // Two phases of one cycle can pass through the same state, and the rank then need not fall.
    const { kind } = prove(
      recurrenceObligations(withInvariant(system, property), trace.tail),
      this.context.deadline,
    );
    return kind === 'valid' ? trace : unknown('a long counterexample was found, but no recurrent set for it');
  }
}
