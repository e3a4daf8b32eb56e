// What is left of a user's hints on a model that may have changed since they were found.
import { obligationsOf, type Obligation } from '../../certify/obligations.js';
import { prove, proveLocally } from '../../certify/prove.js';
import { all, not } from '../../logic/build.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Term } from '../../logic/term.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import { invariant } from '../../model/evidence.js';
import { FormulaIndex } from '../../model/formula-index.js';
import { safetyOf, type Rule, type TransitionSystem } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import type { Cause, ProofGraph } from './proof-graph.js';

/** A component whose obligations assume more lemmas than this is not recorded: the graph would grow with their square. */
const LARGEST_RECORDED_SUPPORT = 200;
/** In nominal milliseconds, for an obligation with all the hints as hypotheses. Showing that it fails can take far longer. */
const WHOLE_QUERY_MS = 150;
/** For one lemma and one rule. A hint that cannot be decided within it is dropped. */
const HINT_BUDGET = { rlimit: 2_000_000 };

/**
 * Which components still keep the hints and the property true, asked as certification will ask it. So certification
 * finds the same answers in its memory, and only the edited components cost anything twice.
 */
export class HintSurvey {
  /** The hints, and the parts of the property. */
  readonly lemmas: readonly Term[];
  /** Whether they are inductive as they stand. */
  readonly isProof: boolean;
  private readonly holdInitially: boolean;
  /** What the obligations of each component assumed. Null if one of them is open. */
  private readonly supports = new Map<string, Set<Term> | null>();

  constructor(system: TransitionSystem, hints: readonly Term[], deadline: Deadline) {
    const lemmas = new Set([...conjuncts(safetyOf(system)), ...hints]);
    const [initiation, steps] = obligationsOf(system, invariant((this.lemmas = [...lemmas])));
    const proofs = proveLocally(steps, deadline);
    // A proof need not be local. But once one obligation has failed, the hints are no proof anyway.
    let mayBeProof = true;
    const assumingAll = (obligation: Obligation): readonly Term[] | undefined => {
      const whole = { shared: steps.shared, obligations: [obligation] };
      mayBeProof &&= deadline.attempt(WHOLE_QUERY_MS, (limited) => prove([whole], limited))?.kind === 'valid';
      return mayBeProof ? this.lemmas : undefined;
    };
    for (const obligation of steps.obligations) {
      if (obligation.component === undefined) continue;
      const support = cached(this.supports, obligation.component, () => new Set<Term>());
      const assumed = proofs.get(obligation) ?? assumingAll(obligation);
      if (!assumed) this.supports.set(obligation.component, null);
      for (const lemma of assumed ?? []) if (lemmas.has(lemma)) support?.add(lemma);
    }
    this.holdInitially = prove([initiation], deadline).kind === 'valid';
    this.isProof = this.holdInitially && ![...this.supports.values()].includes(null);
  }

  /** Adds the lemmas to a graph of the decomposed system, with the obligations that are known to hold discharged. */
  seed(graph: ProofGraph): void {
    for (const lemma of this.lemmas) graph.add(lemma);
    for (const lemma of this.lemmas) {
      for (const cause of graph.openObligations(lemma)) {
        const support =
          cause === 'initiation'
            ? this.holdInitially && new Set<Term>()
            : this.supports.get(cause.component ?? cause.name);
        if (support && support.size <= LARGEST_RECORDED_SUPPORT) graph.discharge(lemma, cause, [...support]);
      }
    }
  }
}

const surveys = new WeakMap<readonly Term[], Map<Term, HintSurvey>>();

/** The first call, which makes the survey, is with the system as it was read. */
export function surveyOf(system: TransitionSystem, hints: readonly Term[], deadline: Deadline): HintSurvey {
  const byProperty = cached(surveys, hints, () => new Map());
  return cached(byProperty, safetyOf(system), () => new HintSurvey(system, hints, deadline));
}

/**
 * Houdini on a proof graph: retracts each of the lemmas that has an obligation which fails on its slice. With `cascades`,
 * those that rested on it are asked again, and the rest are inductive at the end. Gives the cause of each retraction.
 */
export function retractFailing(
  graph: ProofGraph,
  system: TransitionSystem,
  lemmas: readonly Term[],
  cascades: boolean,
  deadline: Deadline,
): Map<Term, Cause> {
  using solver = new Solver({ deadline, name: 'hints' });
  const nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
  const constraints = new FormulaIndex(system.constraints);
  const initial = new FormulaIndex([...conjuncts(system.init), ...system.constraints]);
  const coreOf = (facts: readonly Term[], assumed: readonly Term[]): Term[] | undefined =>
    solver.assuming([all(facts)], () => solver.refute(assumed, HINT_BUDGET));
  const supportUnder = (
    lemma: Term,
    { formula, owned = new Set(nextOf.keys()) }: Rule,
  ): Term[] | undefined => {
    const after = symbolSubstitution((symbol) => (owned.has(symbol) ? nextOf.get(symbol) : undefined));
    const slice = symbolsIn([lemma, formula]);
    const facts = [
      formula,
      ...constraints.near(slice),
      ...constraints.touching(owned).map(after),
      not(after(lemma)),
    ];
    return coreOf(facts, graph.index.near(slice));
  };
  const failures = new Map<Term, Cause>();
  const pending = new Set(lemmas);
  for (const lemma of pending) {
    pending.delete(lemma);
    for (const cause of graph.has(lemma) ? graph.openObligations(lemma) : []) {
      const support =
        cause === 'initiation'
          ? coreOf([not(lemma), ...initial.connected(symbolsIn(lemma))], [])
          : supportUnder(lemma, cause);
      if (support) graph.discharge(lemma, cause, support);
      else {
        failures.set(lemma, cause);
        if (cascades) for (const dependent of graph.retract(lemma)) pending.add(dependent);
        break;
      }
    }
  }
  return failures;
}
