// When and how much the search simulates. Nothing is sampled before the first CTI, so a proof from hints needs none.
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import { RuleSimulator } from '../../../analysis/rule-simulation/simulator.js';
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
  PURSUED_GOALS,
  SIMULATED_TWINS,
  TURNS_PER_REFUTATION,
} from '../tuning.js';
import { candidateBounds } from './bounds.js';
import type { Candidates } from './candidates.js';

export class Sampling {
  /** A part of the property that a sample breaks. */
  brokenGoal: Term | undefined;
  private readonly random = new Random();
  private current: RuleSimulator | undefined;
  private cone: Rule[][] | undefined;
  /** For each lemma, how many of the first samples are known to satisfy it. */
  private readonly cleared = new Map<Term, number>();
  /** Turns of rules that refutations have paid for. */
  private credit = 0;
  private runs = 0;
  private hasBegun = false;
  /** The rules of components that are left out, since their twins stand for them. */
  private idle: ReadonlySet<Rule> = new Set();

  constructor(
    private readonly network: RuleNetwork,
    private readonly candidates: Candidates,
    private readonly context: Context,
  ) {}

  /** Sees to it that the samples cover the rule, and offers bounds from a look at the whole network. False if they did already. */
  cover(rule: Rule): boolean {
    if (this.hasBegun && !this.idle.has(rule)) return false;
    this.hasBegun = true;
    this.rules();
    if (this.idle.has(rule)) {
      this.idle = new Set();
      this.cone = this.network.coneOf(this.candidates.goals);
      this.simulate(this.current?.size ?? FIRST_INSTANCE);
    }
    this.simulator();
    if (!this.brokenGoal)
      this.candidates.offer(candidateBounds(this.network, this.rules(), this.context.deadline));
    return true;
  }

  simulator(): RuleSimulator {
    return this.current ?? this.simulate(FIRST_INSTANCE);
  }

  /** Whether a sample so far breaks the lemma. */
  breaks(lemma: Term): boolean {
    if (!this.current) return false;
    if (this.current.find(this.candidates.cubeOf(lemma), this.cleared.get(lemma)) !== undefined) return true;
    this.cleared.set(lemma, this.current.history.length);
    return false;
  }

  checkGoals(): void {
    this.brokenGoal = this.candidates.goals.find((goal) => this.breaks(goal));
  }

  /** Samples an initial state that breaks the lemma. If the instance has none, a larger one is tried. */
  startAgainst(lemma: Term): boolean {
    const [simulator, cube] = [this.simulator(), this.candidates.cubeOf(lemma)];
    if (this.brokenGoal || simulator.startIn(cube)) return true;
    const needed = Math.max(
      0,
      ...cube.variables.map(({ sort }) => cube.variables.filter((other) => other.sort === sort).length),
    );
    return needed > simulator.size && needed <= LARGEST_INSTANCE && this.simulate(needed).startIn(cube);
  }

  /** Samples a state that breaks the lemma, one step after the sample at `time`. */
  stepAgainst(lemma: Term, time: number, rule: Rule, command: GuardedCommand): boolean {
    return this.simulator().stepInto(this.candidates.cubeOf(lemma), time, rule, command);
  }

  /** To be called after each refutation. Says whether it has made another random run. */
  runMore(): boolean {
    this.credit += TURNS_PER_REFUTATION;
    const simulator = this.simulator();
    if (this.brokenGoal || this.credit < simulator.turnsPerRun) return false;
    this.credit = 0;
    simulator.run(this.runs++ % 3 === 2);
    this.checkGoals();
    return true;
  }

  traceAgainst(lemma: Term): Trace {
    const [simulator, cube] = [this.simulator(), this.candidates.cubeOf(lemma)];
    const time = simulator.find(cube);
    assert(time !== undefined, 'a trace is asked for only against a lemma that a sample breaks');
    return simulator.traceInto(cube, time);
  }

  private rules(): Rule[][] {
    const { network } = this;
    const { goals } = this.candidates;
    if (this.cone) return this.cone;
    this.idle = network.repeatedRules(symbolsIn(goals), SIMULATED_TWINS);
    return (this.cone = network.coneOf(goals, (rule) => !this.idle.has(rule)));
  }

  private simulate(size: number): RuleSimulator {
    const { network, random, context } = this;
    const rules = this.rules().flat();
    const simulator = (this.current = new RuleSimulator(network, rules, size, random, context.deadline));
    this.cleared.clear();
    const runs = Math.min(MOST_RUNS, Math.max(FEWEST_RUNS, FIRST_RULE_TURNS / simulator.turnsPerRun));
    for (let run = 0; run < runs && !this.brokenGoal; run++) {
      simulator.run();
      this.checkGoals();
    }
    for (const goal of this.brokenGoal ? [] : random.shuffled(this.candidates.goals).slice(0, PURSUED_GOALS))
      if (simulator.pursueFromStart(this.candidates.cubeOf(goal))) this.checkGoals();
    context.log(
      `sampled ${simulator.history.length} states of ${rules.length} rules, with ${size} elements in each sort`,
    );
    return simulator;
  }
}
