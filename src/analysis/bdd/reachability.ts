// Forward reachability under two variable orders at once. The one that has made fewer nodes takes the next step.
import { CircuitTooLarge, LOW } from '../../logic/aig/aig.js';
import type { Netlist } from '../../logic/aig/netlist.js';
import { spend } from '../../support/work.js';
import type { CircuitContext } from '../circuit/problem.js';
import { unknown, type Unknown } from '../unknown.js';
import { Diagrams } from '../../logic/aig/diagrams.js';
import { SymbolicMachine } from './machine.js';
import { declaredOrder, depthFirstOrder } from './orders.js';
import {
  MOST_LEAVES,
  MOST_LEAVES_IN_PORTFOLIO,
  MOST_NODES,
  MOST_NODES_DECLARED,
  MOST_NODES_IN_PORTFOLIO,
  OPERATION_MS,
} from './tuning.js';

export interface Reachability {
  readonly machine: SymbolicMachine;
  /** The states that are first reached in each step. */
  readonly rings: readonly number[];
  readonly reached: number;
}

/** Goes on until no state is new, or `isEnough`. Diagrams that grow too large, also in `conclude`, give `unknown`. */
export function withReachableStates<Result>(
  netlist: Netlist,
  { deadline, inPortfolio, log }: CircuitContext & { readonly inPortfolio: boolean },
  isEnough: (soFar: Reachability) => boolean,
  conclude: (found: Reachability) => Result,
): Result | Unknown {
  if (netlist.latches.length + netlist.inputs.length > (inPortfolio ? MOST_LEAVES_IN_PORTFOLIO : MOST_LEAVES))
    return unknown('the circuit has too many latches and inputs');
  function* search(name: string, leaves: readonly number[], diagrams: Diagrams): Generator<void, Result> {
    const machine = new SymbolicMachine(netlist, leaves, diagrams);
    const found = { machine, rings: [] as number[], reached: LOW };
    for (const { ring, reached } of machine.rings(machine.initial)) {
      found.reached = reached;
      const depth = found.rings.push(ring) - 1;
      if (Number.isInteger(Math.log2(depth + 1)))
        log(`depth ${depth}, ${name} order: ${diagrams.nodesOf(reached).length} nodes`);
      if (isEnough(found)) break;
      yield;
    }
    return conclude(found);
  }
  const rival = (
    name: string,
    leaves: readonly number[],
    limit: number,
  ): { diagrams: Diagrams; steps: Generator<void, Result> } => {
    const diagrams = new Diagrams(limit, (steps) => {
      spend(OPERATION_MS * steps);
      deadline.check();
    });
    return { diagrams, steps: search(name, leaves, diagrams) };
  };
  const rivals = [
    rival('depth-first', depthFirstOrder(netlist), inPortfolio ? MOST_NODES_IN_PORTFOLIO : MOST_NODES),
    rival('declared', declaredOrder(netlist), MOST_NODES_DECLARED),
  ];
  for (;;) {
    rivals.sort((a, b) => a.diagrams.size - b.diagrams.size);
    try {
      const step = rivals[0].steps.next();
      if (step.done) return step.value;
    } catch (error) {
      if (!(error instanceof CircuitTooLarge)) throw error;
      rivals.shift();
      if (rivals.length === 0) return unknown(`the diagrams take ${error.message}`);
    }
  }
}
