// Bit-parallel random simulation. It finds bugs that are too deep for a solver but not rare, and proves nothing.
// Each input of each run has its own bias, so that some runs never reset and others always request.
import { CircuitProblem } from '../../analysis/circuit/problem.js';
import { initialCubes } from '../../analysis/circuit/initial-states.js';
import { ParallelSimulator } from '../../logic/aig/simulator.js';
import { unknown } from '../../analysis/unknown.js';
import type { Cube, Netlist, Run } from '../../logic/aig/netlist.js';
import { symbolsOf } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { runSeed } from '../../support/random.js';
import { count, onSystem, type Engine } from '../engine.js';
import { LENGTHS, MOST_TRACE_VALUES, PORTFOLIO_MS, SHORTEST_RUN, STALLS_BEFORE_NEW_BIAS } from './tuning.js';

export const run: Engine = onSystem((goal, context) => {
  const { deadline, stats } = context;
  const problem = CircuitProblem.of(goal, true, context);
  if (!problem) return unknown('the circuit is too large');
  const { netlist, blasted } = problem;
  const nextStart = initialCubes(netlist, deadline);
  if (!nextStart) return unknown('there is no initial state');
  const longest = Math.min(
    context.depth + 1,
    Math.ceil(MOST_TRACE_VALUES / (symbolsOf(goal.system).length + 1)),
  );
  const end = context.inPortfolio ? deadline.clock.now() + PORTFOLIO_MS : Infinity;
  for (let round = 0; deadline.clock.now() < end; round++) {
    const length = Math.min(longest, SHORTEST_RUN * 4 ** lengthClassOf(round));
    const start = nextStart();
    const walk = (): RandomWalk => new RandomWalk(netlist, start, runSeed(round));
    const pattern = walk().findBadState(length, deadline, end);
    count(stats, 'runs', 32);
    if (pattern >= 0 || round === 0 || length > SHORTEST_RUN * 4)
      context.log(`${stats.runs} runs, the last of up to ${length} steps`);
    if (pattern >= 0) return blasted.traceOf(walk().replay(pattern));
  }
  return unknown(`none of ${stats.runs} random runs broke a property`);
});

/** Runs that are four times as long come half as often. */
function lengthClassOf(round: number): number {
  return (31 - Math.clz32((round + 1) & ~round)) % LENGTHS;
}

/** The same seed gives the same 32 runs. A run whose inputs break a constraint stays where it is, and tries again. */
class RandomWalk {
  private readonly simulator: ParallelSimulator;
  /** By input: the runs in which it is biased, and its usual value there. */
  private readonly biased: Int32Array;
  private readonly usual: Int32Array;
  private readonly stuck: number;
  private moved: number = 0;
  private steps: number = 0;

  constructor(
    private readonly netlist: Netlist,
    start: Cube,
    seed: number,
  ) {
    const simulator = (this.simulator = new ParallelSimulator(netlist, seed));
    simulator.enter(start);
    this.biased = Int32Array.from(netlist.inputs, () => simulator.randomWord());
    this.usual = Int32Array.from(netlist.inputs, () => simulator.randomWord());
    this.stuck = simulator.randomWord();
  }

  /** Which of the runs reaches one, or -1. */
  findBadState(length: number, deadline: Deadline, end: number): number {
    while (this.steps < length && deadline.clock.now() < end) {
      if (this.steps % 16 === 0) deadline.check();
      const bad = this.chooseInputs();
      if (bad !== 0) return 31 - Math.clz32(bad);
      this.step();
    }
    return -1;
  }

  replay(pattern: number): Run {
    const { inputs, latches } = this.netlist;
    const has = (word: number): boolean => ((word >> pattern) & 1) === 1;
    const valuesOf = (leaves: Cube): number[] =>
      leaves.map((leaf) => leaf ^ Number(!has(this.simulator.word(leaf))));
    const first = valuesOf(latches);
    const run: number[][] = [];
    for (let isBad = false; !isBad;) {
      isBad = has(this.chooseInputs());
      const chosen = valuesOf(inputs);
      if (has(this.step()) || isBad) run.push(run.length === 0 ? [...first, ...chosen] : chosen);
    }
    return run;
  }

  /** Gives the runs that are then bad. A biased input is stuck, or departs from its usual value one time in 16. */
  private chooseInputs(): number {
    const { simulator, biased, usual, netlist } = this;
    for (let i = 0; i < biased.length; i++) {
      const random = simulator.randomWord();
      const rare =
        random & simulator.randomWord() & simulator.randomWord() & simulator.randomWord() & ~this.stuck;
      simulator.words[netlist.inputs[i] >> 1] = (biased[i] & (usual[i] ^ rare)) | (~biased[i] & random);
    }
    simulator.evaluate();
    return simulator.word(netlist.bad) & simulator.word(netlist.constraint);
  }

  private step(): number {
    const { simulator, usual } = this;
    const moving = simulator.step();
    this.moved |= moving;
    if (++this.steps % STALLS_BEFORE_NEW_BIAS > 0) return moving;
    for (let i = 0; i < usual.length && this.moved !== ~0; i++)
      usual[i] ^= simulator.randomWord() & ~this.moved;
    this.moved = 0;
    return moving;
  }
}
