// What a run whose ends look alike can teach: a ranking function, a recurrent set, or predicates that tell them apart.
import { houdini } from '../../analysis/houdini.js';
import { generaliseLoop } from '../../analysis/temporal/generalise-loop.js';
import {
  boundsFrom,
  convexImplicant,
  linearStepOf,
  measuresOf,
  signsOf,
} from '../../analysis/temporal/linear-steps.js';
import { rankSomeEdges } from '../../analysis/temporal/rank-synthesis.js';
import { all, and, eq, le, not } from '../../logic/build.js';
import { canonicalAtom } from '../../logic/inequalities.js';
import { Assignment, project } from '../../logic/mbp/index.js';
import { INT, REAL, isNumeric } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { atomsIn, symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { formulasOf, promoteInputs, stateTest, type TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Solver, type SolverModel } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { Unsupported } from '../../support/unsupported.js';
import { hasValues } from '../../transforms/temporal/stages.js';
import { LOOP_BUDGET, PREDICATES_PER_LOOP } from './tuning.js';

export class AbstractLoop {
  private readonly unrolling: Unrolling;
  private readonly end: number;
  private readonly stem: Term[];
  private readonly loop: Term[];
  private readonly values: Term;

  /** The trace is complete, and may have other symbols too. Its state at `start` is bad. */
  constructor(
    private readonly system: TransitionSystem,
    trace: Trace,
    private readonly start: number,
    private readonly solver: Solver,
    private readonly deadline: Deadline,
  ) {
    const unrolling = (this.unrolling = new Unrolling(promoteInputs(system)));
    const end = (this.end = trace.steps.length - 1);
    const steps = Array.from({ length: end }, (_, step) =>
      and(unrolling.constraintsAt(step), unrolling.transitionAt(step)),
    );
    this.stem = [unrolling.at(system.init, 0), ...steps.slice(0, start)];
    this.loop = [not(unrolling.at(system.properties[0].formula, start)), ...steps.slice(start)];
    this.values = all([
      hasValues(trace.rigid),
      ...trace.steps.map(({ values }, step) => unrolling.at(hasValues(this.stateIn(values)), step)),
    ]);
    this.solver.assert(all([...this.stem, ...this.loop]));
  }

  /** Numbers of which one falls along the loop's path, perhaps under bounds that the stem sets up and the path keeps. */
  ranks(): Term[] {
    const { unrolling, start, end } = this;
    const model = Assignment.of(this.model());
    const measures = measuresOf(this.system);
    const path = convexImplicant(this.loop, model);
    const ends = {
      before: measures.map((measure) => unrolling.at(measure, start)),
      after: measures.map((measure) => unrolling.at(measure, end)),
    };
    const first = this.symbolsAt(start);
    const computed = new Set([...symbolsIn(path)].filter((symbol) => !first.has(symbol)));
    const rankUnder = (facts: readonly Term[]): Term[] | undefined => {
      const { step } = linearStepOf([...path, ...facts], ends, computed, model);
      const found = rankSomeEdges([{ from: 0, to: 0, step }], measures, this.deadline);
      return found?.phases.get(0)!.map((form) => form.toTerm(form.isOverIntegers ? INT : REAL));
    };
    return rankUnder([]) ?? rankUnder(this.keptBounds(path, model)) ?? [];
  }

  recurrentSet(): Trace | undefined {
    const { unrolling, solver, start, end } = this;
    if (solver.check([this.values, unrolling.constraintsAt(end)], LOOP_BUDGET) !== 'sat') return undefined;
    return generaliseLoop({ unrolling, solver }, start, end, this.deadline).trace;
  }

  /** Predicates on which the loop's ends differ: the system's own atoms, those of the path's precondition, or values. */
  predicates(): Term[] {
    const { system, unrolling, start, end } = this;
    const model = Assignment.of(this.model());
    const isOverState = stateTest(system);
    const differs = (term: Term): boolean =>
      isOverState(term) &&
      model.evaluate(unrolling.at(term, start)) !== model.evaluate(unrolling.at(term, end));
    const variables = system.state.flatMap(({ current }) =>
      current.parameters.length === 0 ? [apply(current)] : [],
    );
    const sources = [
      () => variables.filter(({ sort }) => sort.kind === 'bool' || sort.kind === 'bitvec'),
      () => [...atomsIn(formulasOf(system)), ...this.projected(this.loop, model)].map(canonicalAtom),
      () => [...measuresOf(system), ...variables].map((term) => this.threshold(term, model)),
    ];
    for (const source of sources) {
      const found = [...new Set(source())].filter(differs);
      if (found.length > 0) return found.slice(0, PREDICATES_PER_LOOP);
    }
    return [];
  }

  private threshold(term: Term, model: Assignment): Term {
    const [first, last] = [this.start, this.end].map((step) => model.evaluate(this.unrolling.at(term, step)));
    if (!isNumeric(term.sort)) return eq(term, first);
    return le(term, model.holds(le(first, last)) ? first : last);
  }

  private model(): SolverModel {
    if (this.solver.check([this.values], LOOP_BUDGET) !== 'sat')
      throw new Unsupported('the solver cannot replay a spurious loop');
    return this.solver.model();
  }

  private stateIn(values: ReadonlyMap<Sym, Term>): Map<Sym, Term> {
    return new Map(this.system.state.map(({ current }) => [current, values.get(current)!]));
  }

  /** For the copies of the state variables in this step, and for rigid symbols, what they are copies of. */
  private symbolsAt(step: number): Map<Sym, Sym> {
    const { state, rigid } = this.system;
    const symbols = [...state.map(({ current }) => current), ...rigid];
    return new Map(symbols.map((symbol) => [this.unrolling.symbolAt(symbol, step), symbol]));
  }

  /** What the formulas say of the loop's first state, in the model's case. */
  private projected(formulas: readonly Term[], model: Assignment): Term[] {
    if (formulas.some(({ hasBinder }) => hasBinder)) return [];
    const first = this.symbolsAt(this.start);
    const back = symbolSubstitution((symbol) => first.get(symbol));
    return project(formulas, (leaf) => leaf.op !== 'apply' || !first.has(leaf.symbol), model).map((literal) =>
      back(literal),
    );
  }

  /** Over the loop's first state. */
  private keptBounds(path: readonly Term[], model: Assignment): Term[] {
    const { system, unrolling, start, end } = this;
    const reached = this.projected(this.stem, model);
    const candidates = [...new Set([...reached.flatMap(boundsFrom), ...signsOf(measuresOf(system))])];
    const ends = new Map(
      system.state.flatMap(({ current, next }) => [
        [unrolling.symbolAt(current, start), current] as const,
        [unrolling.symbolAt(current, end), next] as const,
      ]),
    );
    const formula = symbolSubstitution((symbol) => ends.get(symbol))(all(path));
    const repeated = { ...system, init: all(reached), constraints: [], rules: [{ name: 'loop', formula }] };
    return houdini(repeated, candidates, { deadline: this.deadline }).map((bound) =>
      unrolling.at(bound, start),
    );
  }
}
