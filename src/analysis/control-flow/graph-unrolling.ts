// Symbolic execution of a control-flow graph, breadth first, with the runs merged at each location.
// Values that all runs agree on stay terms, so constants fold and locations out of reach cost nothing.
import { all, and, any, eq, implies, symbolsAgree } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, Sym, apply, copyOf, fresh, type Term } from '../../logic/term.js';
import type { Trace } from '../../model/evidence.js';
import { sortsIn } from '../../model/system.js';
import type { Solver } from '../../solvers/smt/index.js';
import {
  edgesAt,
  localsOf,
  restoreTrace,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
  type PathStep,
} from '../../transforms/control-flow/index.js';
import { universeIn } from '../structure.js';

/** The runs that are at one location after some number of edges. */
export interface Visit {
  readonly location: ControlLocation;
  /** A Boolean constant of its own, which implies that there is such a run. */
  readonly reached: Term;
  /** Puts a term over the location's variables in terms of the unrolling. */
  readonly at: (term: Term) => Term;
  readonly state: ReadonlyMap<Sym, Sym | Term>;
  readonly arrivals: readonly Arrival[];
}

interface Arrival {
  readonly edge: Edge;
  readonly source: Visit;
  /** For the source's variables and the edge's locals. */
  readonly symbols: ReadonlyMap<Sym, Sym | Term>;
  readonly taken: Term;
}

interface Move extends Arrival {
  /** For each variable of the target. */
  readonly values: readonly (Sym | Term)[];
}

/** A larger value gets a constant of its own, so that terms do not grow with the depth. */
const LARGEST_INLINED = 5;

export class GraphUnrolling {
  private readonly outgoing: (location: ControlLocation) => readonly Edge[];
  private readonly locals: ReadonlyMap<Edge, readonly Sym[]>;

  /** The solver is told what the visits' terms mean. That rules out no run. */
  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly solver: Solver,
  ) {
    this.outgoing = edgesAt(graph.edges, 'from');
    this.locals = new Map(graph.edges.map((edge) => [edge, localsOf(graph, edge)]));
    for (const axiom of graph.axioms) solver.assert(axiom);
  }

  /** At the location, with any values. */
  start(location: ControlLocation): Visit {
    const state = new Map(location.variables.map((symbol) => [symbol, copyOf(symbol, symbol.name)]));
    return visit(location, fresh('reached', BOOL), state, []);
  }

  /** Where the visits lead by one of the allowed edges. */
  step(visits: readonly Visit[], allowed: (edge: Edge) => boolean = () => true): Visit[] {
    const copies = new Map<Sym, Sym>();
    const copy = (symbol: Sym): Sym => cached(copies, symbol, () => copyOf(symbol, symbol.name));
    const byTarget = new Map<ControlLocation, Move[]>();
    for (const source of visits) {
      for (const edge of this.outgoing(source.location).filter(allowed)) {
        const symbols = new Map(source.state);
        for (const local of this.locals.get(edge)!) symbols.set(local, copy(local));
        const at = normalSubstitution((symbol) => symbols.get(symbol));
        const taken = and(source.reached, at(edge.guard));
        if (taken === FALSE) continue;
        const values = edge.to.variables.map((symbol) => {
          const update = edge.updates.get(symbol);
          return update ? at(update) : copy(this.graph.nextOf.get(symbol)!);
        });
        addToGroup(byTarget, edge.to, { edge, source, symbols, taken, values });
      }
    }
    return [...byTarget].map(([location, moves]) => this.merge(location, moves));
  }

  /** The run from the entry to this visit of the error, which the solver has just found to be reached. */
  traceTo(last: Visit): Trace {
    const model = this.solver.model();
    const valueOf = (value: Sym | Term): Term =>
      value instanceof Sym ? model.valueOf(value) : model.evaluate(value);
    const steps: PathStep[] = [];
    for (let current = last; current.arrivals.length > 0;) {
      const { edge, symbols, source } = model.chosen(current.arrivals, ({ taken }) => taken);
      steps.push({ edge, values: new Map([...symbols].map(([symbol, value]) => [symbol, valueOf(value)])) });
      current = source;
    }
    const { rigid, nextOf, edges } = this.graph;
    const sorts = sortsIn(
      [...rigid, ...nextOf.keys()],
      edges.map(({ guard }) => guard),
    );
    return restoreTrace(this.graph, {
      steps: steps.reverse(),
      rigid: new Map([...rigid].map((symbol) => [symbol, model.valueOf(symbol)])),
      universe: universeIn(model, sorts),
    });
  }

  private merge(location: ControlLocation, moves: readonly Move[]): Visit {
    const state = new Map<Sym, Sym | Term>();
    const equations = moves.map((): Term[] => []);
    location.variables.forEach((symbol, i) => {
      const first = moves[0].values[i];
      const isShared = moves.every(({ values }) => values[i] === first);
      if (isShared && (first instanceof Sym || first.size <= LARGEST_INLINED))
        return void state.set(symbol, first);
      const merged = copyOf(symbol, symbol.name);
      state.set(symbol, merged);
      if (isShared) this.solver.assert(equation(merged, first));
      else moves.forEach(({ values }, move) => equations[move].push(equation(merged, values[i])));
    });
    const arrivals = moves.map((move, i) => ({ ...move, taken: all([move.taken, ...equations[i]]) }));
    const condition = any(arrivals.map(({ taken }) => taken));

    const reached = fresh('reached', BOOL);
    this.solver.assert(implies(reached, condition));
    return visit(location, reached, state, arrivals);
  }
}

function equation(symbol: Sym, value: Sym | Term): Term {
  return value instanceof Sym ? symbolsAgree(symbol, value) : eq(apply(symbol), value);
}

function visit(
  location: ControlLocation,
  reached: Term,
  state: Visit['state'],
  arrivals: readonly Arrival[],
): Visit {
  return { location, reached, state, arrivals, at: normalSubstitution((symbol) => state.get(symbol)) };
}
