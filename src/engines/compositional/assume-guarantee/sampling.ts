// When and how much the search simulates. Nothing is sampled before the first CTI, so a proof from hints needs none.
import type { RuleNetwork } from '../../../analysis/rule-network.js';
import { RuleSimulator, type StateCube } from '../../../analysis/rule-simulation/simulator.js';
import type { Term } from '../../../logic/term.js';
import { symbolsIn } from '../../../logic/walk.js';
import type { Trace } from '../../../model/evidence.js';
import type { Rule } from '../../../model/system.js';
import { assert } from '../../../support/assert.js';
import { Random } from '../../../support/random.js';
import type { GuardedCommand } from '../../../transforms/guarded-commands.js';
import type { Context } from '../../engine.js';
import {
  FEWEST_RUNS,
  FIRST_INSTANCE,
  FIRST_RULE_TURNS,
  LARGEST_INSTANCE,
  MOST_RUNS,
  SIMULATED_TWINS,
  TURNS_PER_REFUTATION,
} from '../tuning.js';
import { candidateBounds } from './bounds.js';

export class Sampling {
  private readonly random = new Random();
  private current: RuleSimulator | undefined;
  private cone: Rule[][] | undefined;
  /** For each cube, how many of the first samples are known to be outside it. */
  private readonly cleared = new Map<StateCube, number>();
  /** Turns of rules that refutations have paid for. */
  private credit = 0;
  private runs = 0;
  hasBegun: boolean = false;

  constructor(
    private readonly network: RuleNetwork,
    private readonly goals: readonly Term[],
    private readonly context: Context,
  ) {}

  /** Takes the first samples, and gives candidate lemmas from a look at the whole network. */
  begin(): Term[] {
    this.hasBegun = true;
    this.simulator();
    return candidateBounds(this.network, this.rules(), this.context.deadline);
  }

  simulator(): RuleSimulator {
    return this.current ?? this.simulate(FIRST_INSTANCE);
  }

  /** Whether a sample so far is in the cube. */
  breaks(cube: StateCube): boolean {
    if (!this.current) return false;
    if (this.current.find(cube, this.cleared.get(cube)) !== undefined) return true;
    this.cleared.set(cube, this.current.history.length);
    return false;
  }

  /** If the instance has no initial state in the cube, a larger one is tried. */
  startIn(cube: StateCube): boolean {
    const simulator = this.simulator();
    if (simulator.startIn(cube)) return true;
    const needed = Math.max(
      0,
      ...cube.variables.map(({ sort }) => cube.variables.filter((other) => other.sort === sort).length),
    );
    return needed > simulator.size && needed <= LARGEST_INSTANCE && this.simulate(needed).startIn(cube);
  }

  stepInto(cube: StateCube, time: number, rule: Rule, command: GuardedCommand): boolean {
    return this.simulator().stepInto(cube, time, rule, command);
  }

  /** To be called after each refutation. Says whether it has made another random run. */
  runMore(): boolean {
    this.credit += TURNS_PER_REFUTATION;
    const simulator = this.simulator();
    if (this.credit < simulator.turnsPerRun) return false;
    this.credit = 0;
    simulator.run(this.runs++ % 2 === 1);
    return true;
  }

  traceInto(cube: StateCube): Trace {
    const time = this.simulator().find(cube);
    assert(time !== undefined, 'a trace is asked for only into a cube with a sample');
    return this.simulator().traceInto(cube, time);
  }

  private rules(): Rule[][] {
    const { network, goals } = this;
    if (this.cone) return this.cone;
    const repeated = network.repeatedRules(symbolsIn(goals), SIMULATED_TWINS);
    return (this.cone = network.coneOf(goals, (rule) => !repeated.has(rule)));
  }

  private simulate(size: number): RuleSimulator {
    const { network, random, context } = this;
    const rules = this.rules().flat();
    const simulator = (this.current = new RuleSimulator(network, rules, size, random, context.deadline));
    this.cleared.clear();
    const runs = Math.min(MOST_RUNS, Math.max(FEWEST_RUNS, FIRST_RULE_TURNS / simulator.turnsPerRun));
    for (let run = 0; run < runs; run++) simulator.run();
    context.log(
      `sampled ${simulator.history.length} states of ${rules.length} rules, with ${size} elements in each sort`,
    );
    return simulator;
  }
}
