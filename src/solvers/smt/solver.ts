import type { Deadline } from '../../support/deadline.js';
import type { Term } from '../../logic/term.js';
import { SolverError, type Handle } from './api.js';
import { Assertions, type AssertionOptions } from './assertions.js';
import type { Budget } from './context.js';
import type { Decide } from './model.js';
import type { Session } from './session.js';
import { universeAxiom } from './universe.js';
import { runSeed } from '../../support/random.js';

interface SolverOptions extends AssertionOptions {
  readonly seed?: number;
  /**
   * The default is Z3's incremental core, which is the cheapest to create and to ask. `tactics` simplifies
   * and picks a method first, as the z3 program does, until a push or an assumption. `bits` is an incremental
   * SAT solver, for Booleans, bit-vectors and enumerations only.
   */
  readonly kind?: 'incremental' | 'tactics' | 'bits';
}

export class Solver extends Assertions {
  constructor(options: SolverOptions) {
    const { deadline, kind } = options;
    const seed = runSeed(options.seed);
    const parameters = seed ? { random_seed: seed, ...options.parameters } : options.parameters;
    super('solver', (session) => create(session, kind), decider(deadline), { ...options, parameters });
  }

  /** A core of the assumptions, if a check with them says `unsat`. */
  refute(assumptions: readonly Term[] = [], budget?: Budget): Term[] | undefined {
    return this.check(assumptions, budget) === 'unsat' ? this.core() : undefined;
  }

  /** Assumptions of the last check that suffice for its `unsat`, in their order. */
  core(): Term[] {
    if (this.answer !== 'unsat') throw new SolverError('only an unsat answer has a core');
    const { z3, handle, encoder } = this.session;
    const core = new Set(this.session.itemsOf(z3.solver_get_unsat_core(handle, this.handle)));
    const needed = this.assumptions.filter((assumption) => core.delete(encoder.encode(assumption)));
    // If Z3 has rewritten an assumption, we cannot tell which one it was.
    return core.size === 0 ? needed : [...this.assumptions];
  }
}

function create(session: Session, kind: SolverOptions['kind']): Handle {
  const { z3, handle } = session;
  if (kind === 'bits') return z3.mk_solver_for_logic(handle, session.symbol('QF_FD'));
  return kind === 'tactics' ? z3.mk_solver(handle) : z3.mk_simple_solver(handle);
}

export function decider(deadline: Deadline): Decide {
  return (closed, universe) => {
    using solver = new Solver({ deadline, name: 'evaluate', kind: 'tactics' });
    for (const [sort, size] of universe) solver.assert(universeAxiom(sort, size));
    solver.assert(closed);
    const answer = solver.check();
    return answer === 'unknown' ? undefined : answer === 'sat';
  };
}
