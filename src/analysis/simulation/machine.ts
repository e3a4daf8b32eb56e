// Takes single steps through a graph: by compiled code, and by the solver where that finds no way.
import { and, eq, fold, not } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { Random } from '../../support/random.js';
import { substituteSymbols } from '../../logic/substitute.js';
import { TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import { checkWishing } from '../queries.js';
import { constantsOf, type IndexedEdge, type IndexedGraph, type IndexedLocation } from './graph.js';
import { GHOSTS } from './quantifiers.js';
import { compileFormula, compileTerms, type Frame, type Slots } from './compile.js';
import { RandomValues } from './random-values.js';
import { Executor } from './executor.js';
import { Undetermined, ifDetermined, termOf, valueOf, valueSortOf, type Value } from './values.js';

export interface MachineState {
  readonly location: IndexedLocation;
  /** Of the graph's variables, in order. Those that are not live here have any value. */
  readonly values: Frame;
  /** The edge that led here, and the values of its locals. */
  readonly edge?: IndexedEdge;
  readonly chosen?: readonly Value[];
}

interface CompiledEdge {
  readonly executor: Executor;
  readonly newValues: (frame: Frame) => Frame;
  readonly chosen: (frame: Frame) => Value[];
}

const SOLVER_BUDGET = { rlimit: 300_000 };
const SCATTERED_LOCALS = 4;

export class GraphMachine {
  readonly slots: Slots;
  readonly randomValues: RandomValues;
  /** How many more steps may be left to the solver. */
  solverSteps = 0;
  private readonly frame: Frame;
  private readonly compiledEdges = new Map<IndexedEdge, CompiledEdge>();
  private readonly properties = new Map<IndexedLocation, (frame: Frame) => boolean>();
  private readonly entries: readonly IndexedEdge[];

  constructor(readonly graph: IndexedGraph) {
    const { variables, edges } = graph;
    const keys = [...new Set([...variables, ...GHOSTS, ...edges.flatMap(({ locals }) => locals)])];
    this.slots = new Map(keys.map((key, slot) => [key, slot]));
    this.frame = keys.map(() => false);
    this.randomValues = new RandomValues(new Random(), constantsOf(graph));
    this.entries = edges.filter(({ source }) => !source);
  }

  /** A random successor, or a random initial state. */
  step(state: MachineState | undefined, deadline: Deadline): MachineState | undefined {
    const edges = state?.location.outgoing ?? this.entries;
    const first = this.randomValues.alternative(edges, edges.length);
    const doubtful: IndexedEdge[] = [];
    if (state) for (let slot = 0; slot < state.values.length; slot++) this.frame[slot] = state.values[slot];
    for (let tried = 0; tried < edges.length; tried++) {
      const edge = edges[(first + tried) % edges.length];
      const { executor } = this.compiled(edge);
      try {
        if (executor.execute(this.frame, deadline)) return this.arrive(edge);
        if (executor.gaveUp) doubtful.push(edge);
      } catch (error) {
        if (!(error instanceof Undetermined)) throw error;
        doubtful.push(edge);
      }
    }
    if (doubtful.length === 0 || this.solverSteps-- <= 0) return undefined;
    return this.solve(state, this.randomValues.random.pick(doubtful), TRUE, deadline);
  }

  /** An initial state that breaks the property, if the solver finds one. */
  badInitialState(deadline: Deadline): MachineState | undefined {
    for (const edge of this.entries) {
      const state =
        edge.target.property !== TRUE &&
        this.solve(undefined, edge, not(edge.after(edge.target.property)), deadline);
      if (state) return state;
    }
    return undefined;
  }

  isBad({ location, values }: MachineState): boolean {
    const holds = cached(this.properties, location, () => compileFormula(location.property, this.slots));
    return ifDetermined(() => holds(values)) === false;
  }

  /** The state in which each live variable has the value that `read` gives. */
  stateOf(location: IndexedLocation, read: (symbol: Sym) => Term): MachineState | undefined {
    const valueFor = (symbol: Sym): Value => location.live.has(symbol) && valueOf(read(symbol));
    return ifDetermined(() => ({ location, values: this.graph.variables.map(valueFor) }));
  }

  /** The values of the state's live variables, as terms. */
  valuationOf({ location, values }: MachineState): Map<Sym, Term> {
    return new Map(
      [...location.live].map((symbol) => [
        symbol,
        termOf(values[this.slots.get(symbol)!], valueSortOf(symbol)),
      ]),
    );
  }

  private arrive(edge: IndexedEdge): MachineState {
    const { newValues, chosen } = this.compiled(edge);
    return { location: edge.target, values: newValues(this.frame), edge, chosen: chosen(this.frame) };
  }

  private solve(
    state: MachineState | undefined,
    edge: IndexedEdge,
    wish: Term,
    deadline: Deadline,
  ): MachineState | undefined {
    return ifDetermined(() => {
      using solver = new Solver({ deadline, name: 'guess-step' });
      solver.assert(
        substituteSymbols(and(edge.guard, wish), state ? this.valuationOf(state) : new Map(), fold),
      );
      if (solver.check([], SOLVER_BUDGET) !== 'sat') return undefined;
      const wishes = this.wishesFor(edge.locals);
      if (checkWishing(solver, wishes, SOLVER_BUDGET, { gentle: wishes.length }) !== 'sat') return undefined;
      for (const symbol of edge.locals)
        this.frame[this.slots.get(symbol)!] = valueOf(solver.model().valueOf(symbol));
      return this.arrive(edge);
    });
  }

  private wishesFor(locals: readonly Sym[]): Term[] {
    const scalars = locals.filter((symbol) => valueSortOf(symbol).kind !== 'array');
    const few = this.randomValues.random.shuffled(scalars).slice(0, SCATTERED_LOCALS);
    return few.map((symbol) => eq(apply(symbol), termOf(this.randomValues.value(symbol.sort), symbol.sort)));
  }

  private compiled(edge: IndexedEdge): CompiledEdge {
    return cached(this.compiledEdges, edge, () => this.compile(edge));
  }

  private compile(edge: IndexedEdge): CompiledEdge {
    const { slots, randomValues, graph } = this;
    const newValue = (symbol: Sym): Term | Sym =>
      edge.target.live.has(symbol)
        ? (edge.origin.updates.get(symbol) ?? graph.origin.nextOf.get(symbol) ?? symbol)
        : TRUE;
    return {
      executor: new Executor({ formula: edge.guard, unknowns: new Set(edge.locals) }, slots, randomValues),
      newValues: compileTerms(graph.variables.map(newValue), slots),
      chosen: compileTerms(edge.locals, slots),
    };
  }
}
