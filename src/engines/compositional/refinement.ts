// The paper's loop (Section III): check the components J, sliced to the variables V, and let one of the two sets grow.
// Departures: the initial condition comes from all components, so they need not be compatible; a trace is replayed
// along its own rules only; and lemmas are kept from round to round. docs/engines/compositional.md says why.
import { contractsOf } from '../../analysis/networks/component-contracts.js';
import { retractFailing } from '../../analysis/networks/hints.js';
import { localPool } from '../../analysis/lemma-pool.js';
import { ProofGraph } from '../../analysis/networks/proof-graph.js';
import { unknown } from '../../analysis/unknown.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import type { Invariant } from '../../model/evidence.js';
import { modelOfSystem } from '../../model/model.js';
import { safetyOf } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { propertyVariables, slice } from '../../transforms/slice.js';
import type { Context, Outcome } from '../engine.js';
import type { IndexedComponent, Composition } from './composition.js';
import { carriedLemmas, oneInductive } from './lemmas.js';
import { replay } from './replay.js';
import { RoundLog } from './rounds.js';
import { CAUTIOUS_REFINEMENTS, CONTRACTS_MS, PATIENT_REFINEMENTS } from './tuning.js';

export class Refinement {
  private readonly V: Set<Sym>;
  private readonly J: Set<IndexedComponent>;
  private readonly log: RoundLog;
  private lemmas: readonly Term[] = [];

  constructor(
    private readonly composition: Composition,
    private readonly context: Context,
    deadline: Deadline,
  ) {
    const { system } = composition;
    this.V = new Set(propertyVariables(system));
    this.J = new Set(composition.breakers(conjuncts(safetyOf(system)), new Set(), deadline));
    this.log = new RoundLog(context, this.J, this.V);
  }

  /** Goes on from where it was. Undefined, once, when the abstraction has stopped paying. */
  run(deadline: Deadline): Outcome | undefined {
    const { composition, context, J, V, log } = this;
    for (;;) {
      const abstraction = slice(composition.productOf(J), V);
      const pool = localPool(
        carriedLemmas(abstraction, [...this.lemmas, ...context.pool.lemmas()], deadline),
      );
      const outcome = context.inner(modelOfSystem(abstraction), deadline, pool);
      this.lemmas = pool.lemmas();

      if (outcome.kind === 'invariant') {
        const psi = oneInductive(abstraction, outcome, deadline);
        if (!psi)
          return unknown('the inner checker gave a k-inductive invariant that could not be made 1-inductive');
        const breakers = composition.breakers(psi.lemmas, J, deadline);
        if (breakers.length === 0) return this.withContracts(log.proved(psi), deadline);
        for (const component of breakers) J.add(component);
        this.lemmas = [...this.lemmas, ...psi.lemmas];
        log.addedComponents(breakers, psi);
      } else if (outcome.kind === 'trace') {
        const replayed = replay(composition.system, abstraction, outcome, deadline);
        if (replayed.kind === 'trace') return log.refuted(replayed);
        if (replayed.kind === 'unknown') return replayed;
        const variables =
          log.refinements < CAUTIOUS_REFINEMENTS
            ? replayed.variables
            : this.withNeighbours(replayed.variables);
        for (const variable of variables) V.add(variable);
        log.addedVariables({ ...replayed, variables });
        if (log.refinements === PATIENT_REFINEMENTS) return undefined;
      } else {
        return unknown(
          outcome.kind === 'unknown'
            ? `the inner checker: ${outcome.reason}`
            : 'the inner checker gave a verdict with no invariant or trace',
        );
      }
    }
  }

  /** Splits the proof among the components of J, if each obligation holds on its slice. */
  private withContracts(psi: Invariant, deadline: Deadline): Invariant {
    if (this.J.size < 2) return psi;
    const product = this.composition.productOf(this.J);
    const graph = new ProofGraph(product);
    for (const lemma of psi.lemmas) graph.add(lemma);
    const failures = deadline.attempt(CONTRACTS_MS, (limited) =>
      retractFailing(graph, product, psi.lemmas, false, limited),
    );
    if (failures?.size === 0) this.context.stats.contracts = contractsOf(graph, psi.lemmas, () => true);
    return psi;
  }

  /** The variables, and the hidden ones that their writers read, which the next rounds would ask for one by one. */
  private withNeighbours(variables: readonly Sym[]): Sym[] {
    const { rules, state } = this.composition.system;
    const writers = rules.filter(({ owned }) => variables.some((variable) => owned?.has(variable)));
    const read = symbolsIn(writers.map(({ formula }) => formula));
    const hidden = state.map(({ current }) => current).filter((one) => read.has(one) && !this.V.has(one));
    return [...new Set([...variables, ...hidden])];
  }
}
