import { all, eq } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import { BOOL, isNumeric } from '../../logic/sort.js';
import { apply, fresh, isBinder, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import {
  afterEdge,
  expressibleAt,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import { indicatorOf } from '../../logic/linear-cases.js';

const MOST_QUANTITIES = 24;

/** A control-flow graph as a program over numbers: its variables, Booleans as 0 and 1, and the cells that it reads. */
export class LinearView {
  /** Rigid numbers, and reads of arrays and functions. */
  private readonly reads: readonly Term[];
  private readonly quantities = new Map<ControlLocation, readonly Term[]>();
  private readonly primes = new Map<Term, Term>();

  constructor(readonly graph: ControlFlowGraph) {
    const terms = graph.edges.flatMap(({ guard, updates }) => [guard, ...updates.values()]);
    this.reads = subterms(terms, (term) => !isBinder(term)).filter(
      (term) => isNumeric(term.sort) && this.isRead(term),
    );
  }

  /** The numeric terms that invariants at the location may speak of. */
  quantitiesAt(location: ControlLocation): readonly Term[] {
    return cached(this.quantities, location, () => this.findQuantities(location));
  }

  /** The constant that stands for the quantity after an edge. */
  primed(quantity: Term): Term {
    return cached(this.primes, quantity, () => fresh('primed', quantity.sort));
  }

  /** The edge's guard, and the value of each primed quantity of its target. */
  relationOf(edge: Edge): Term {
    const after = afterEdge(this.graph, edge);
    const values = this.quantitiesAt(edge.to).map((quantity) => eq(this.primed(quantity), after(quantity)));
    const axioms = edge.from === this.graph.entry ? this.graph.axioms : [];
    return all([edge.guard, ...values, ...axioms]);
  }

  private findQuantities(location: ControlLocation): Term[] {
    if (location === this.graph.entry || location === this.graph.error) return [];
    const constants = location.variables.filter(({ parameters }) => parameters.length === 0);
    return [
      ...constants.filter(({ sort }) => isNumeric(sort)).map((symbol) => apply(symbol)),
      ...this.reads.filter(expressibleAt(this.graph, location)),
      ...constants.filter(({ sort }) => sort === BOOL).map((symbol) => indicatorOf(apply(symbol))),
    ].slice(0, MOST_QUANTITIES);
  }

  private isRead(term: Term): boolean {
    if (term.op === 'apply') return term.args.length > 0 || this.graph.rigid.has(term.symbol);
    return term.op === 'select' && subterms(term).every(({ op }) => op !== 'store' && op !== 'ite');
  }
}
