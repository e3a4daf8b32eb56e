// A control-flow graph as Horn clauses: a predicate for each location, and a clause for each edge.
import { all, simplify } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, variable, type Application, type Term, type Variable } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Derivation, Invariant, Solution, Trace } from '../../model/evidence.js';
import { chainOf } from '../../model/horn-evidence.js';
import { applyDefinition, type HornClause, type HornSystem } from '../../model/horn.js';
import * as flow from '../control-flow/index.js';
import type { ControlFlowGraph, Edge, ControlLocation } from '../control-flow/index.js';

/** For graphs whose symbols have no parameters. Rigid symbols are passed along as further arguments. */
export class GraphClauses {
  readonly horn: HornSystem;
  private readonly predicates: ReadonlyMap<ControlLocation, Sym>;

  constructor(private readonly graph: ControlFlowGraph) {
    const predicateFor = (location: ControlLocation): Sym =>
      new Sym(
        location.name,
        this.argumentsAt(location).map(({ sort }) => sort),
        BOOL,
      );
    this.predicates = new Map(graph.locations.map((location) => [location, predicateFor(location)]));
    const clauses = graph.edges.map((edge) => this.clauseFor(edge));
    this.horn = { predicates: [...this.predicates.values()], clauses, rigid: [], axioms: [] };
  }

  invariantOf({ definitions }: Solution): Invariant {
    const lemmasAt = (location: ControlLocation): Term[] => {
      const { symbol, args } = this.atomAt(location, (symbol) => symbol)!;
      return conjuncts(simplify(applyDefinition(definitions.get(symbol)!, args)));
    };
    const { graph } = this;
    return flow.restoreInvariant(
      graph,
      new Map(graph.locations.map((location) => [location, lemmasAt(location)])),
    );
  }

  traceOf(derivation: Derivation): Trace {
    const steps = chainOf(derivation).map(({ clause, values }) => {
      const edge = this.graph.edges[clause];
      return { edge, values: new Map(this.symbolsOf(edge).map((symbol, i) => [symbol, values[i]])) };
    });
    const rigid = new Map([...this.graph.rigid].map((symbol) => [symbol, steps[0].values.get(symbol)!]));
    return flow.restoreTrace(this.graph, { steps, rigid, universe: derivation.universe });
  }

  private argumentsAt(location: ControlLocation): Sym[] {
    return [...location.variables, ...this.graph.rigid];
  }

  /** What the variables of the edge's clause stand for. */
  private symbolsOf(edge: Edge): Sym[] {
    const { graph } = this;
    const arriving = edge.to.variables.map((symbol) => graph.nextOf.get(symbol)!);
    return [...new Set([...this.argumentsAt(edge.from), ...flow.localsOf(graph, edge), ...arriving])];
  }

  /** Undefined for the entry and the error. */
  private atomAt(location: ControlLocation, rename: (symbol: Sym) => Sym): Application | undefined {
    const predicate = this.predicates.get(location);
    const args = this.argumentsAt(location).map((symbol) => apply(rename(symbol)));
    return predicate && apply(predicate, args);
  }

  private clauseFor(edge: Edge): HornClause {
    const { graph } = this;
    const variables = new Map<Term, Variable>(
      this.symbolsOf(edge).map((symbol, i) => [apply(symbol), variable(`v${i}`, symbol.sort)]),
    );
    const overVariables = <T extends Term>(term: T): T => substitute(term, variables) as T;
    const before = this.atomAt(edge.from, (symbol) => symbol);
    const after = this.atomAt(edge.to, (symbol) => graph.nextOf.get(symbol) ?? symbol);
    return {
      name: `${edge.from.name}>${edge.to.name}`,
      variables: [...variables.values()],
      body: before ? [overVariables(before)] : [],
      constraint: overVariables(all([...graph.axioms, flow.edgeFormula(graph, edge)])),
      head: after ? overVariables(after) : null,
    };
  }
}
