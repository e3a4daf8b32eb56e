// The one question of IC3, for one location: can an edge lead from the frame before into this cube?
import { any, implies, not, or } from '../../../logic/build.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import { BOOL } from '../../../logic/sort.js';
import { symbolSubstitution } from '../../../logic/substitute.js';
import { apply, fresh, type Sym, type Term } from '../../../logic/term.js';
import { Solver, type Parameters, type SolverModel } from '../../../solvers/smt/index.js';
import {
  edgeFormula,
  isLocal,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../../transforms/control-flow/index.js';
import type { PoolView } from '../../../analysis/control-flow/pool-view.js';
import {
  instantiationPoints,
  isQuantified,
  projectKeepingIndices,
  violatedInstance,
} from '../../../analysis/index-variables.js';
import type { PredicateAbstraction } from './abstraction.js';
import { Assignment } from '../../../logic/mbp/index.js';
import { clauseOf, cubeOf, tidyCube, type TheoryCube } from './cubes.js';
import { withFewDivisions } from './divisions.js';
import { FOREVER, type Frames, type FrameLemma } from './frames.js';
import type { Quantities } from './quantities.js';
import { PartialState, Cti } from './steps.js';
import { MOST_STALE_ASSERTIONS, MOST_CTIS } from './tuning.js';

/** The solver could not decide a query that the proof depends on. */
export class Undecided extends Error {}

/** No edge leads into `cube` from the frames below `level`, but from the cube itself. */
export interface Blocked {
  readonly cube: TheoryCube;
  readonly level: number;
}

export interface Shared {
  readonly graph: ControlFlowGraph;
  readonly frames: Frames;
  readonly pool: PoolView;
  readonly quantities: Quantities;
  readonly abstraction?: PredicateAbstraction;
  readonly deadline: Deadline;
  readonly parameters: Parameters;
  readonly counts: { queries: number; solverMs: number };
  /** The level at which the error is being blocked. */
  frontier: number;
}

export class Queries implements Disposable {
  /** Newest last. */
  steps: Cti[] = [];
  private solver: Solver | undefined;
  private staleAssertions = 0;
  private readonly prime: (term: Term) => Term;
  private readonly edgeSwitches: ReadonlyMap<Edge, Term>;
  private readonly sourceSwitches: ReadonlyMap<ControlLocation, Term>;
  private readonly levelSwitches = new Map<number, Term>();
  private readonly literalSwitches = new Map<Term, Term>();
  private readonly assertedLevels = new Map<FrameLemma, number>();
  private readonly logged = new Map<ControlLocation, number>();
  private readonly instances = new Set<Term>();
  private hasQuantifiedLemmas = false;
  private temporary: Term | undefined;

  constructor(
    readonly shared: Shared,
    readonly location: ControlLocation,
    edges: readonly Edge[],
  ) {
    this.prime = symbolSubstitution((symbol) => shared.graph.nextOf.get(symbol));
    this.edgeSwitches = new Map(edges.map((edge) => [edge, fresh('edge', BOOL)]));
    this.sourceSwitches = new Map(edges.map(({ from }) => [from, fresh('source', BOOL)]));
  }

  /** Like `ask`, but a known step may answer. */
  tryToBlock(cube: TheoryCube, level: number): Blocked | Cti {
    return this.steps.findLast((step) => step.enters(this.location, cube, level)) ?? this.ask(cube, level);
  }

  /** The answer may be for a larger cube and a higher level. */
  ask(cube: TheoryCube, level: number): Blocked | Cti {
    const { counts } = this.shared;
    const solver = this.currentSolver();
    const levels = [...this.levelSwitches]
      .filter(([frame]) => frame >= level - 1)
      .sort((a, b) => b[0] - a[0]);
    const switches = cube.map((literal) => this.switchFor(solver, literal));
    const assumptions = [...this.excludeBeforeLoop(solver, cube), ...levels.map(([, on]) => on), ...switches];
    const started = performance.now();
    let answer = solver.check(assumptions);
    while (answer === 'sat' && this.instantiate(solver, cube, level - 1)) answer = solver.check(assumptions);
    counts.solverMs += performance.now() - started;
    counts.queries++;
    if (answer === 'unknown') throw new Undecided(solver.reasonUnknown());
    if (answer === 'sat') return this.record(solver.model(), level - 1);
    const core = new Set(solver.core());
    const lowestUsed = levels.findLast(([, on]) => core.has(on))?.[0] ?? FOREVER;
    return { cube: cube.filter((_, i) => core.has(switches[i])), level: lowestUsed + 1 };
  }

  /** Right after `ask` found a step into the cube: its edge, and states that all have such a step. */
  predecessor(cube: TheoryCube): { edge: Edge; cube: TheoryCube } {
    const { graph, abstraction, quantities } = this.shared;
    const model = new Assignment(this.solver!.model());
    const edge = this.edgeTaken(model);
    if (edge.from === graph.entry) return { edge, cube: [] };
    if (abstraction) return { edge, cube: abstraction.cubeAt(edge.from, model) };
    const step = this.stepInto(edge, cube);
    const { literals, rename } = projectKeepingIndices(step, (leaf) => isLocal(graph, leaf), model);
    return { edge, cube: tidyCube(cubeOf(withFewDivisions(literals, model), model, quantities).map(rename)) };
  }

  /** For when the pool has told more about the sources. */
  forget(): void {
    this.steps = [];
    this[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.solver?.[Symbol.dispose]();
    this.solver = undefined;
  }

  private stepInto({ guard, updates }: Edge, cube: TheoryCube): Term[] {
    const after = symbolSubstitution((symbol) => updates.get(symbol) ?? this.shared.graph.nextOf.get(symbol));
    return [guard, ...cube.map(after)];
  }

  /** Asserts the instances of quantified lemmas that the model breaks. Says whether there are any. */
  private instantiate(solver: Solver, cube: TheoryCube, frame: number): boolean {
    const hasIndices = cube.some(isQuantified);
    if (!hasIndices && !this.hasQuantifiedLemmas) return false;
    const model = new Assignment(solver.model());
    const edge = this.edgeTaken(model);
    const points = instantiationPoints(this.stepInto(edge, cube));
    const premises = [...this.shared.frames.at(edge.from)]
      .filter(({ level, clause }) => level >= Math.max(frame, 1) && isQuantified(clause))
      .map(({ level, clause }) => ({ clause, switches: this.switchesOf(edge.from, level) }));
    if (hasIndices && edge.from === this.location)
      premises.push({
        clause: clauseOf(cube),
        switches: [this.temporary!, ...this.switchesOf(edge.from, FOREVER)],
      });
    const instances = premises.flatMap(({ clause, switches }) => {
      const instance = violatedInstance(clause, points, model);
      return instance ? [any([...switches.map(not), instance])] : [];
    });
    const added = instances.filter((instance) => !this.instances.has(instance));
    for (const instance of added) {
      this.instances.add(instance);
      solver.assert(instance);
    }
    this.staleAssertions += added.length;
    return added.length > 0;
  }

  private edgeTaken(model: SolverModel | Assignment): Edge {
    return [...this.edgeSwitches].find(([, on]) => model.holds(on))![0];
  }

  private record(model: SolverModel, frame: number): Cti {
    const { graph, frames } = this.shared;
    const { from } = this.edgeTaken(model);
    // Reading whole arrays and functions out of a model costs more than it saves.
    const isSimple = ({ sort, parameters }: Sym): boolean => sort.kind !== 'array' && parameters.length === 0;
    const stateOf = (location: ControlLocation, rename: (term: Term) => Term): PartialState => {
      const symbols = [...location.variables, ...graph.rigid].filter(isSimple);
      return new PartialState(
        new Map(symbols.map((symbol) => [symbol, model.evaluate(rename(apply(symbol)))])),
      );
    };
    const [before, after] = [stateOf(from, (term) => term), stateOf(this.location, this.prime)];
    const step = new Cti(frames, from, before, after, from === graph.entry ? 0 : frame);
    this.steps.push(step);
    if (this.steps.length > MOST_CTIS) this.steps.shift();
    return step;
  }

  private switchFor(solver: Solver, literal: Term): Term {
    return cached(this.literalSwitches, literal, () => {
      const on = fresh('literal', BOOL);
      solver.assert(implies(on, this.prime(literal)));
      this.staleAssertions++;
      return on;
    });
  }

  /** The induction hypothesis: a step from the location to itself starts outside the cube. */
  private excludeBeforeLoop(solver: Solver, cube: TheoryCube): Term[] {
    const isLoop = this.sourceSwitches.get(this.location);
    if (!isLoop) return [];
    if (this.temporary) solver.assert(not(this.temporary));
    this.temporary = fresh('hypothesis', BOOL);
    solver.assert(or(not(this.temporary), not(isLoop), clauseOf(cube)));
    this.staleAssertions++;
    return [this.temporary];
  }

  private currentSolver(): Solver {
    if (this.staleAssertions > MOST_STALE_ASSERTIONS) this[Symbol.dispose]();
    const solver = (this.solver ??= this.createSolver());
    for (const source of this.sourceSwitches.keys()) {
      const log = this.shared.frames.logOf(source);
      for (const lemma of log.slice(this.logged.get(source))) this.assertLemma(solver, lemma);
      this.logged.set(source, log.length);
    }
    return solver;
  }

  private createSolver(): Solver {
    const { graph, pool, deadline, parameters } = this.shared;
    const solver = new Solver({ deadline, name: 'ic3', parameters });
    for (const table of [
      this.levelSwitches,
      this.literalSwitches,
      this.assertedLevels,
      this.logged,
      this.instances,
    ])
      table.clear();
    this.temporary = undefined;
    this.staleAssertions = 0;
    for (const axiom of graph.axioms) solver.assert(axiom);
    solver.assert(any(this.edgeSwitches.values()));
    for (const [edge, on] of this.edgeSwitches) {
      solver.assert(implies(on, edgeFormula(graph, edge)));
      solver.assert(implies(on, this.sourceSwitches.get(edge.from)!));
    }
    for (const [source, on] of this.sourceSwitches) {
      if (source !== graph.entry) solver.assert(implies(this.levelSwitch(0), not(on)));
      for (const lemma of pool.at(source)) solver.assert(implies(on, lemma));
    }
    return solver;
  }

  private assertLemma(solver: Solver, lemma: FrameLemma): void {
    const { location, level, clause } = lemma;
    if (
      level === 0 ||
      this.assertedLevels.get(lemma) === level ||
      !this.shared.frames.at(location).has(lemma)
    )
      return;
    if (this.assertedLevels.has(lemma)) this.staleAssertions++;
    this.assertedLevels.set(lemma, level);
    this.hasQuantifiedLemmas ||= isQuantified(clause);
    solver.assert(any([...this.switchesOf(location, level).map(not), clause]));
  }

  private switchesOf(source: ControlLocation, level: number): Term[] {
    return [this.sourceSwitches.get(source)!, ...(level === FOREVER ? [] : [this.levelSwitch(level)])];
  }

  private levelSwitch(level: number): Term {
    return cached(this.levelSwitches, level, () => fresh('level', BOOL));
  }
}
