// Assume-guarantee reasoning as one of the engine's two methods: it prepares the system, and checks what comes back.
import { surveyOf } from '../../../analysis/networks/hints.js';
import { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import { unknown } from '../../../analysis/unknown.js';
import { checkTrace } from '../../../certify/trace.js';
import type { Term } from '../../../logic/term.js';
import type { Invariant, Trace } from '../../../model/evidence.js';
import { isNetwork } from '../../../model/network.js';
import { stateTest, type TransitionSystem } from '../../../model/system.js';
import { Solver } from '../../../solvers/smt/index.js';
import type { Deadline } from '../../../support/deadline.js';
import { Unsupported } from '../../../support/unsupported.js';
import { arraysToFunctions, type WithFunctions } from '../../../transforms/arrays-to-functions.js';
import type { Context, Outcome } from '../../engine.js';
import { contractsOf, splitOf } from '../../../analysis/networks/component-contracts.js';
import { Candidates } from './candidates.js';
import { lemmasIn } from './cubes.js';
import { Sampling } from './sampling.js';
import { ProofSearch } from './search.js';
import { Supports } from './supports.js';

export class AssumeGuarantee {
  private readonly functions: WithFunctions;
  private readonly network: RuleNetwork;
  private readonly isAboutState: (lemma: Term) => boolean;
  private readonly candidates: Candidates;
  private readonly supports: Supports;
  private readonly search: ProofSearch;

  /** The system is decomposed. */
  constructor(
    private readonly system: TransitionSystem,
    solver: Solver,
    private readonly context: Context,
  ) {
    this.functions = arraysToFunctions(system);
    this.network = new RuleNetwork(this.functions.system);
    this.isAboutState = stateTest(this.functions.system);
    this.candidates = new Candidates(this.functions.system, context);
    const hints = system.hints?.given;
    if (
      hints &&
      this.functions.system === system &&
      isNetwork(system) &&
      hints.lemmas.every(this.isAboutState)
    )
      surveyOf(system, hints.lemmas, context.deadline).seed(this.candidates.graph);
    else this.offer(hints?.lemmas ?? []);
    const sampling = new Sampling(this.network, this.candidates, context);
    this.supports = new Supports(this.network, this.candidates, sampling, solver, context);
    this.search = new ProofSearch(this.candidates, sampling, this.supports);
  }

  /** Goes on from where it was. Undefined when it is stuck, and wants another turn to try harder. */
  run(deadline: Deadline): Outcome | undefined {
    this.offer([...this.context.pool.lemmas(), ...(this.system.hints?.candidates ?? [])]);
    try {
      const outcome = this.search.run(deadline);
      if (!outcome || outcome.kind === 'unknown') return outcome;
      return outcome.kind === 'invariant' ? this.proved(outcome) : this.refuted(outcome, deadline);
    } catch (error) {
      if (error instanceof Unsupported) return unknown(error.message);
      throw error;
    }
  }

  private offer(formulas: readonly Term[]): void {
    this.candidates.offer(formulas.map(this.functions.translate).flatMap(lemmasIn).filter(this.isAboutState));
  }

  private proved(found: Invariant): Invariant {
    const { candidates, supports, context, network } = this;
    const contracts = contractsOf(candidates.graph, found.lemmas, (lemma, rule) =>
      supports.isEssential(lemma, rule),
    );
    Object.assign(context.stats, splitOf(network.system, found.lemmas, contracts));
    context.log(
      `the contracts of ${contracts.length} components, with ${found.lemmas.length} lemmas, fit together: safe`,
    );
    return this.functions.restoreInvariant(found);
  }

  /** The simulator lists only a few Int indices, and gives a division by zero no value, so its run may be none of the system's. */
  private refuted(found: Trace, deadline: Deadline): Outcome {
    const { system, context } = this;
    const checked = checkTrace(system, this.functions.restoreTrace(found), deadline);
    if (checked.kind !== 'valid')
      return unknown(`a simulated run breaks the property, but ${checked.reason}`);
    const taken = new Set(checked.trace.steps.map(({ rule }) => rule));
    const rules = system.rules.filter(({ name }) => taken.has(name));
    Object.assign(context.stats, {
      components: [...new Set(rules.map(({ name, component }) => component ?? name))],
      variables: [...new Set(rules.flatMap(({ owned }) => [...(owned ?? [])]))].map(({ name }) => name),
    });
    context.log(`a run of ${found.steps.length - 1} steps breaks the property: unsafe`);
    return checked.trace;
  }
}
