import { runAlong } from '../../analysis/control-flow/bug-search.js';
import { eq } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, copyOf, type Sym, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { Solver } from '../../solvers/smt/index.js';
import { localsOf, type ControlFlowGraph, type Edge } from '../../transforms/control-flow/index.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';

/** Of one edge of an infeasible trace, what the unsat core needs. */
export interface CoreStep {
  readonly edge: Edge;
  readonly guards: readonly Term[];
  readonly updates: ReadonlyMap<Sym, Term>;
}

interface Infeasible {
  readonly kind: 'infeasible';
  readonly steps: readonly CoreStep[];
}

export function checkFeasibility(
  graph: ControlFlowGraph,
  trace: readonly Edge[],
  deadline: Deadline,
): Infeasible | Trace | Unknown {
  using solver = new Solver({ deadline, name: 'feasibility' });
  for (const axiom of graph.axioms) solver.assert(axiom);
  const steps = staticSingleAssignment(graph, trace);
  const answer = solver.check(
    steps.flatMap(({ guards, updates }) => [...guards.values(), ...updates.values()]),
  );
  const legs = trace.map((edge) => ({ edge }));
  if (answer === 'sat') return runAlong(graph, legs, deadline);
  if (answer === 'unknown') return unknown(`the solver gave up on a trace: ${solver.reasonUnknown()}`);
  const core = new Set(solver.core());
  return {
    kind: 'infeasible',
    steps: steps.map(({ edge, guards, updates }) => ({
      edge,
      guards: [...guards.keys()].filter((guard) => core.has(guards.get(guard)!)),
      updates: new Map([...edge.updates].filter(([symbol]) => core.has(updates.get(symbol)!))),
    })),
  };
}

/** For each edge, its guards and updates over copies of the symbols. Unlike in `GraphUnrolling` they stay apart, for the core. */
function staticSingleAssignment(
  graph: ControlFlowGraph,
  trace: readonly Edge[],
): { edge: Edge; guards: Map<Term, Term>; updates: Map<Sym, Term> }[] {
  const copiesOf = (symbols: readonly Sym[]): [Sym, Sym][] =>
    symbols.map((symbol) => [symbol, copyOf(symbol, symbol.name)]);
  let state = new Map<Sym, Sym>();
  return trace.map((edge) => {
    const copies = new Map([...state, ...copiesOf(localsOf(graph, edge))]);
    const rename = symbolSubstitution((symbol) => copies.get(symbol));
    state = new Map(copiesOf([...edge.updates.keys()]));
    const updates = new Map(
      [...edge.updates].map(([symbol, value]) => [symbol, eq(apply(state.get(symbol)!), rename(value))]),
    );
    for (const symbol of edge.to.variables)
      if (!state.has(symbol)) state.set(symbol, copies.get(graph.nextOf.get(symbol)!)!);
    return { edge, guards: new Map(conjuncts(edge.guard).map((guard) => [guard, rename(guard)])), updates };
  });
}
