// The largest inductive subset of a set of candidates (Flanagan and Leino's Houdini). It goes rule by rule,
// and asks again only where a dropped candidate was in the unsat core of an earlier proof.
import { all, not } from '../logic/build.js';
import { cached } from '../support/cached.js';
import type { Deadline } from '../support/deadline.js';
import type { Term } from '../logic/term.js';
import type { Rule, TransitionSystem } from '../model/system.js';
import { Solver } from '../solvers/smt/index.js';
import { primerAfter } from '../model/ownership.js';

interface HoudiniOptions {
  readonly deadline: Deadline;
  /** Invariants that are assumed and not checked. */
  readonly known?: readonly Term[];
  /** For each query. A candidate that cannot be decided within it is dropped. */
  readonly budget?: { readonly rlimit?: number; readonly ms?: number };
}

/** Initiation, or one rule. */
interface Obligation {
  readonly rule?: Rule;
  readonly premise: Term;
  /** A candidate in the state that must satisfy it. */
  readonly after: (candidate: Term) => Term;
  /** For each candidate that is proved here, the candidates that the proof assumed. */
  readonly proofs: Map<Term, readonly Term[]>;
}

const DEFAULT_BUDGET = { rlimit: 2_000_000 };

/**
 * The candidates, in their order, that are 1-inductive together and with `known`. They are closed formulas over
 * current and rigid symbols, and only the system's rules may mention inputs (see `promoteInputs`).
 */
export function houdini(
  system: TransitionSystem,
  candidates: readonly Term[],
  options: HoudiniOptions,
): Term[] {
  if (candidates.length === 0) return [];
  using solver = new Solver({ deadline: options.deadline, name: 'houdini' });
  for (const constraint of system.constraints) solver.assert(constraint);
  const search = new Search(solver, candidates, options);
  const obligations = obligationsOf(system, options.known ?? []);
  for (let settled = false; !settled;) {
    settled = true;
    for (const obligation of obligations) if (search.discharge(obligation)) settled = false;
  }
  return [...search.alive];
}

function obligationsOf(system: TransitionSystem, known: readonly Term[]): Obligation[] {
  const steps = system.rules.map((rule): Obligation => {
    const after = primerAfter(system, rule);
    const premise = all([rule.formula, ...system.constraints.map(after), ...known]);
    return { rule, premise, after, proofs: new Map() };
  });
  return [{ premise: system.init, after: (candidate) => candidate, proofs: new Map() }, ...steps];
}

class Search {
  readonly alive: Set<Term>;

  constructor(
    private readonly solver: Solver,
    candidates: readonly Term[],
    private readonly options: HoudiniOptions,
  ) {
    this.alive = new Set(candidates);
  }

  /** Drops candidates until the obligation holds for the rest. Says whether there was anything to ask. */
  discharge(obligation: Obligation): boolean {
    let open = this.openIn(obligation);
    if (open.length === 0) return false;
    this.solver.push();
    this.solver.assert(obligation.premise);
    for (; open.length > 0; open = this.openIn(obligation)) {
      // A model cannot tell which of several quantified formulas it breaks.
      const ground = open.filter((candidate) => !candidate.hasBinder);
      if (ground.length > 1 && this.ask(obligation, ground)) continue;
      for (const candidate of open) this.ask(obligation, [candidate]);
    }
    this.solver.pop();
    return true;
  }

  private openIn({ rule, after, proofs }: Obligation): Term[] {
    // Candidates that were proved together share one core.
    const standing = new Map<readonly Term[], boolean>();
    return [...this.alive].filter((candidate) => {
      if (rule && after(candidate) === candidate) return false;
      const core = proofs.get(candidate);
      return !core || !cached(standing, core, () => core.every((used) => this.alive.has(used)));
    });
  }

  /** Proves the goals or drops some. Only with several goals can it do neither, and it then returns false. */
  private ask({ rule, after, proofs }: Obligation, goals: readonly Term[]): boolean {
    const { solver, alive, options } = this;
    const assumed = rule ? [...alive] : [];
    const answer = solver.check([...assumed, not(all(goals.map(after)))], options.budget ?? DEFAULT_BUDGET);
    if (answer === 'unsat') {
      const core = solver.core().filter((used) => alive.has(used));
      for (const goal of goals) proofs.set(goal, core);
      return true;
    }
    const model = answer === 'sat' ? solver.model() : undefined;
    const broken = goals.length === 1 ? goals : goals.filter((goal) => model && !model.holds(after(goal)));
    if (broken.length === 0) return false;
    for (const goal of broken) alive.delete(goal);
    return true;
  }
}
