// Control and data flow: loop heads, the call graph, and which variables matter where.
import { depthFirst } from '../../support/depth-first.js';
import type { Term, Variable } from '../../logic/term.js';
import { ENTRY, EXIT, oldOf, type Call, type Procedure, type Program } from '../program.js';
import { LONGEST_BLOCK } from './tuning.js';

export interface Flow {
  readonly procedure: Procedure;
  /** The nodes that the entry leads to. Only edges to loop heads go backwards in this order. */
  readonly order: readonly number[];
  /** And the nodes that split long stretches with no loop, which are cut points in just the same way. */
  readonly loopHeads: ReadonlySet<number>;
  readonly calls: ReadonlyMap<number, Call>;
  readonly callers: Set<Flow>;
  /** For each node, the variables whose values before it may be used. */
  readonly live: Set<Variable>[];
  /**
   * What a call hands over: the parameters and globals that it may use, with `oldOf` standing for those that
   * it modifies. They keep their values to the end. Empty if nothing calls the procedure.
   */
  inputs: readonly Variable[];
  /** Whether a check may fail before it returns. */
  mayFail: boolean;
}

/** The flow of each procedure that a run may enter, by its position in the program. */
export function analyseFlow(program: Program): Map<number, Flow> {
  const flows = new Map<number, Flow>();
  const discover = (position: number): Flow => {
    if (!flows.has(position)) flows.set(position, controlFlow(program.procedures[position]));
    return flows.get(position)!;
  };
  for (const [position, { starts }] of program.procedures.entries()) if (starts) discover(position);
  for (const flow of flows.values())
    for (const { callee } of flow.calls.values()) discover(callee).callers.add(flow);

  const stale = new Set([...flows.values()].reverse());
  for (const flow of stale) {
    stale.delete(flow);
    const { inputs, mayFail } = flow;
    findLiveVariables(flow, flows);
    if (flow.callers.size > 0) flow.inputs = inputsOf(flow, program);
    flow.mayFail ||= [...flow.calls.values()].some(({ callee }) => flows.get(callee)!.mayFail);
    if (flow.inputs.length !== inputs.length || flow.mayFail !== mayFail)
      for (const caller of flow.callers) stale.add(caller);
  }
  return flows;
}

function controlFlow(procedure: Procedure): Flow {
  const { nodes } = procedure;
  const { finished, backEdges } = depthFirst(
    [ENTRY],
    (node) => nodes[node].successors.toReversed(),
    (successor) => successor,
  );
  const order = finished.reverse();
  const loopHeads = new Set(backEdges);
  const calls = new Map<number, Call>();
  for (const node of order) {
    const { statement } = nodes[node];
    if (statement.kind === 'call') calls.set(node, statement);
  }
  splitLongBlocks(procedure, order, loopHeads);
  const mayFail = order.some((node) => nodes[node].statement.kind === 'check');
  const live = nodes.map(() => new Set<Variable>());
  return { procedure, order, loopHeads, calls, callers: new Set(), live, inputs: [], mayFail };
}

function splitLongBlocks({ nodes }: Procedure, order: readonly number[], heads: Set<number>): void {
  const lengths = new Map<number, number>();
  for (const node of order) {
    const { statement, successors } = nodes[node];
    let length = lengths.get(node) ?? 0;
    if (length >= LONGEST_BLOCK && statement.kind === 'skip' && node !== EXIT) heads.add(node);
    if (heads.has(node) || statement.kind === 'call') length = 0;
    if (statement.kind === 'check' || successors.length > 1) length++;
    for (const successor of successors) lengths.set(successor, Math.max(length, lengths.get(successor) ?? 0));
  }
}

/** What a call gives back. */
export function outputsOf({ outs, modifies }: Procedure): Variable[] {
  return [...outs, ...modifies];
}

/** For each of the callee's inputs, what the caller gives for it. */
export function actualsOf(call: Call, { procedure, inputs }: Flow): Term[] {
  const given = new Map<Term, Term>(procedure.ins.map((parameter, i) => [parameter, call.args[i]]));
  for (const global of procedure.modifies) given.set(oldOf(global), global);
  return inputs.map((input) => given.get(input) ?? input);
}

/** The variables that are live after a node, less those that it assigns. */
export function liveAcross(flow: Flow, node: number, flows: ReadonlyMap<number, Flow>): Set<Variable> {
  const { statement, successors } = flow.procedure.nodes[node];
  const live = new Set(successors.flatMap((successor) => [...flow.live[successor]]));
  if ('targets' in statement) for (const target of statement.targets) live.delete(target);
  if (statement.kind === 'call')
    for (const global of flows.get(statement.callee)!.procedure.modifies) live.delete(global);
  return live;
}

function termsUsedAt(flow: Flow, node: number, flows: ReadonlyMap<number, Flow>): readonly Term[] {
  const { statement, successors } = flow.procedure.nodes[node];
  switch (statement.kind) {
    case 'skip':
      return node === EXIT && flow.callers.size > 0 ? outputsOf(flow.procedure) : [];
    case 'havoc':
      return [];
    case 'assume':
    case 'check':
      return [statement.condition];
    case 'assign':
      return statement.values.filter((_, i) =>
        successors.some((successor) => flow.live[successor].has(statement.targets[i])),
      );
    case 'call':
      return actualsOf(statement, flows.get(statement.callee)!);
  }
}

function findLiveVariables(flow: Flow, flows: ReadonlyMap<number, Flow>): void {
  const backwards = flow.order.toReversed();
  for (let changed = true; changed;) {
    changed = false;
    for (const node of backwards) {
      const live = liveAcross(flow, node, flows);
      for (const term of termsUsedAt(flow, node, flows))
        for (const used of term.freeVariables) live.add(used);
      changed ||= live.size > flow.live[node].size;
      flow.live[node] = live;
    }
  }
}

function inputsOf({ procedure, live }: Flow, { globals }: Program): Variable[] {
  const isUsed = (variable: Variable): boolean => live[ENTRY].has(variable);
  const modified = new Set(procedure.modifies);
  return [
    ...procedure.ins.filter(isUsed),
    ...globals.filter((global) => !modified.has(global) && isUsed(global)),
    ...procedure.modifies.filter((global) => isUsed(global) || isUsed(oldOf(global))).map(oldOf),
  ];
}
