// Implicit predicate abstraction (Cimatti, Griggio, Mover and Tonetta, TACAS 2014). Where all cubes are over the
// predicates, a query about the abstract system is the same as that about the concrete one. So only predecessors
// change: they are the predicates' values in the model. A path that is no run gives new predicates by interpolation.
import type { Leg } from '../../../analysis/control-flow/bug-search.js';
import { interpolatorFor } from '../../../analysis/interpolation.js';
import { all, eq, not } from '../../../logic/build.js';
import { asBounds, canonicalAtom } from '../../../logic/inequalities.js';
import type { Assignment } from '../../../logic/mbp/index.js';
import { normalForm } from '../../../logic/normal-form.js';
import { BOOL } from '../../../logic/sort.js';
import { symbolSubstitution } from '../../../logic/substitute.js';
import { FALSE, TRUE, apply, copyOf, type Sym, type Term } from '../../../logic/term.js';
import { atomsIn } from '../../../logic/walk.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import {
  edgeFormula,
  expressibleAt,
  type ControlFlowGraph,
  type ControlLocation,
} from '../../../transforms/control-flow/index.js';
import { tidyCube, type TheoryCube } from './cubes.js';

export class PredicateAbstraction {
  private readonly predicates = new Map<ControlLocation, Set<Term>>();

  /** It starts with the Boolean variables, and the atoms of the initial conditions and of the property. */
  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly deadline: Deadline,
  ) {
    const failures = graph.edges.filter(({ to }) => to === graph.error).map(({ guard }) => guard);
    for (const location of graph.locations) {
      this.predicates.set(location, new Set());
      const flags = location.variables.filter(
        ({ sort, parameters }) => sort === BOOL && parameters.length === 0,
      );
      const starts = graph.edges
        .filter(({ from, to }) => from === graph.entry && to === location)
        .flatMap(({ updates }) => [...updates].map(([symbol, value]) => eq(apply(symbol), value)));
      this.add(location, [...flags.map((flag) => apply(flag)), ...starts, ...failures]);
    }
  }

  get size(): number {
    return [...this.predicates.values()].reduce((sum, { size }) => sum + size, 0);
  }

  cubeAt(location: ControlLocation, model: Assignment): TheoryCube {
    const literals = [...this.predicates.get(location)!].map((atom) =>
      model.holds(atom) ? atom : not(atom),
    );
    return tidyCube(literals.map(normalForm).flatMap(asBounds));
  }

  /** For a path from the entry whose cubes no run goes through. Says whether there are new predicates. */
  refine(legs: readonly Leg[]): boolean {
    const { graph } = this;
    const copies = legs.map(() => new Map<Sym, Sym>());
    const copyAt = (symbol: Sym, time: number): Sym =>
      cached(copies[time], symbol, () => copyOf(symbol, symbol.name));
    const currentOf = new Map([...graph.nextOf].map(([current, next]) => [next, current]));
    const timed = (time: number): ((term: Term) => Term) =>
      symbolSubstitution((symbol) => {
        if (graph.rigid.has(symbol)) return undefined;
        return currentOf.has(symbol) ? copyAt(currentOf.get(symbol)!, time + 1) : copyAt(symbol, time);
      });
    copies.push(new Map());
    const steps = legs.map(({ edge, arrival = [] }, time) =>
      all([timed(time)(edgeFormula(graph, edge)), timed(time + 1)(all(arrival))]),
    );
    const interpolate = interpolatorFor({ rigid: [...graph.rigid], axioms: graph.axioms }, this.deadline);
    const before = this.size;
    let known: Term | undefined = TRUE;
    for (let time = 1; time < legs.length && known && known !== FALSE; time++) {
      const { to } = legs[time - 1].edge;
      const originals = new Map(to.variables.map((symbol) => [copyAt(symbol, time), symbol]));
      const shared = [...originals.keys()]
        .filter(({ parameters }) => parameters.length === 0)
        .map((copy) => apply(copy));
      known = interpolate(all([known, steps[time - 1]]), all(steps.slice(time)), shared);
      if (known) this.add(to, [symbolSubstitution((copy) => originals.get(copy))(known)]);
    }
    return this.size > before;
  }

  private add(location: ControlLocation, formulas: readonly Term[]): void {
    const isExpressible = expressibleAt(this.graph, location);
    for (const atom of atomsIn(formulas))
      if (atom.hasSymbol && !atom.hasBinder && isExpressible(atom))
        this.predicates.get(location)!.add(canonicalAtom(atom));
  }
}
