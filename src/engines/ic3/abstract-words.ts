// IC3 on an abstraction of words, refined by counterexamples (CEGAR). Memories are one cell each, multipliers and
// dividers are uninterpreted, and wide words are seen only through the comparisons on them.
import { BoundedSearch } from '../../analysis/circuit/bounded-search.js';
import { Localisation } from '../../analysis/circuit/ic3/localisation.js';
import { PortInstances } from '../../analysis/circuit/ic3/ports.js';
import { BitIc3, type CircuitAnswer } from '../../analysis/circuit/ic3/search.js';
import { withSignals } from '../../analysis/circuit/ic3/signals.js';
import { MemoryCubes } from '../../analysis/circuit/ic3/memory-cubes.js';
import { abstractCircuit, hasAddressBits, type AbstractCircuit } from '../../analysis/circuit/memories.js';
import { MemoryUnrolling } from '../../analysis/circuit/memory-unrolling.js';
import { supportOf } from '../../analysis/circuit/support.js';
import {
  ADDRESS_BITS_TO_ABSTRACT,
  LEAST_TRIMMING_MS,
  MOST_CUT_POINTS,
  WIDEST_CONTROL_WORD,
} from '../../analysis/circuit/tuning.js';
import { bitCount } from '../../logic/aig/layout.js';
import type { Cube, Run } from '../../logic/aig/netlist.js';
import type { Sort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import { invariant, type Invariant, type Trace } from '../../model/evidence.js';
import type { Goal } from '../../model/goal.js';
import { formulasOf, symbolsOf } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { count, type Context, type Outcome } from '../engine.js';

const COSTLY: ReadonlySet<string> = new Set(['bvmul', 'bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod']);

/** Undefined where what cannot stay abstract is too large for a circuit. */
export function abstractIc3(goal: Goal, context: Context): Outcome | undefined {
  const { deadline, stats, log } = context;
  const terms = subterms(formulasOf(goal.system));
  const isCostly = ({ op, sort }: Term): boolean => COSTLY.has(op) && bitCount(sort) > WIDEST_CONTROL_WORD;
  const cut = new Set(terms.filter(isCostly).slice(-MOST_CUT_POINTS));
  const sorts = [...new Set(terms.map(({ sort }) => sort))].filter((sort) =>
    hasAddressBits(sort, ADDRESS_BITS_TO_ABSTRACT),
  );
  const memories: Sort[] = sorts.sort((a, b) => bitCount(b) - bitCount(a));
  for (; ; count(stats, 'refinements')) {
    const circuit = abstractCircuit(
      goal,
      (sort) => memories.includes(sort),
      (term) => cut.has(term),
      deadline,
    );
    stats.level = circuit ? 'bits' : 'words';
    if (!circuit) return undefined;
    log(
      `abstracting ${memories.length} sorts of memory and ${circuit.abstraction.cutPoints.length} operations`,
    );
    const answer = search(circuit, context);
    if ('excluded' in answer) return invariantOf(goal, circuit, answer.excluded, context);
    const run = memories.length === 0 ? answer.run : runWithMemories(circuit, answer.run.length, deadline);
    const trace = circuit.blasted.traceOf(run ?? answer.run);
    const wrong = wrongOperations(circuit, trace);
    if (run && wrong.length === 0) return trace;
    for (const term of wrong) cut.delete(term);
    if (wrong.length === 0) memories.pop();
  }
}

/** An invariant has only the lemmas that it needs, if they are soon found. */
function search(
  { abstraction, blasted, slots }: AbstractCircuit,
  { deadline, log, stats }: Context,
): CircuitAnswer {
  const netlist = withSignals(blasted.netlist);
  const isLatch = new Set(netlist.latches);
  const kept = new Set(slots.flatMap(({ address, cells }) => [...address, ...cells]));
  const words = symbolsOf(abstraction.goal.system)
    .map(blasted.bitsOf)
    .filter((bits) => isLatch.has(bits[0]) && (bits.length > WIDEST_CONTROL_WORD || kept.has(bits[0])));
  const ports = new PortInstances(netlist, slots);
  const memories = slots.length === 0 ? undefined : new MemoryCubes(netlist, words, ports);
  // A comparison may be a single bit, as a sign is.
  const compared = new Set(memories?.comparisons);
  const localisation = new Localisation(
    netlist,
    words.flat().filter((bit) => !compared.has(bit)),
    kept,
  );
  const ic3 = new BitIc3(netlist, { deadline, log, localisation, memories });
  try {
    const answer = ic3.run();
    if ('run' in answer) return answer;
    const trim = (slice: Deadline): Cube[] => supportOf(blasted.netlist, answer.excluded, slice, ports);
    return { excluded: deadline.attempt(LEAST_TRIMMING_MS, trim) ?? answer.excluded };
  } finally {
    Object.assign(stats, {
      frames: ic3.frames.top,
      queries: ic3.frames.queries,
      hidden: localisation.hidden.length,
    });
  }
}

function invariantOf(
  goal: Goal,
  { abstraction, blasted }: AbstractCircuit,
  cubes: readonly Cube[],
  { stats }: Context,
): Invariant {
  stats.lemmas = cubes.length;
  const lemmas = cubes.map((cube) => abstraction.restore(blasted.lemmaOf(cube)));
  return { ...invariant([...lemmas, goal.property]), isPruned: true };
}

/** A run of at most this length in which the memories are real. */
function runWithMemories(
  { blasted, slots, isExact }: AbstractCircuit,
  length: number,
  deadline: Deadline,
): Run | undefined {
  if (!isExact) return undefined;
  const unrolling = new MemoryUnrolling(blasted.netlist, slots, deadline);
  const bmc = new BoundedSearch(unrolling);
  while (bmc.length < length) if (bmc.deepen()) return unrolling.run();
  return undefined;
}

/** The abstracted operations that have a wrong result somewhere in the trace. */
function wrongOperations({ abstraction }: AbstractCircuit, { steps, rigid, universe }: Trace): Term[] {
  const wrong = new Set<Term>();
  for (const { values } of steps) {
    const evaluate = evaluator((symbol) => values.get(symbol) ?? rigid.get(symbol) ?? symbol, universe);
    for (const { original, operation, result } of abstraction.cutPoints)
      if (evaluate(operation) !== evaluate(result)) wrong.add(original);
  }
  return [...wrong];
}
