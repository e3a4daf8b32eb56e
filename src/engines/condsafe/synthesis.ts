// CondSafe (Algorithm 2) for one size of template.
import { contradiction, type UnknownInequality } from '../../analysis/farkas.js';
import { add, all, and, any, eq, implies, ite, le, lt, multiply, subtract } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import type { Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { BOOL } from '../../logic/sort.js';
import { TRUE, fresh, real, type Term } from '../../logic/term.js';
import { Optimizer, Solver, type SolverModel } from '../../solvers/smt/index.js';
import type { ControlLocation } from '../../transforms/control-flow/index.js';
import type { LinearView } from '../../analysis/control-flow/linear-view.js';
import { numbersFor } from './numbers.js';
import type { ReachedState } from './samples.js';
import { TemplateRow, asReal, type TemplateValues } from './template.js';
import { MOST_RELAXATIONS, type NumberRange } from './tuning.js';

/** A transition as a disjunction of conjunctions, over the quantities of `from` and the primed ones of `to`. */
export interface LinearTransition {
  readonly from: ControlLocation;
  readonly to: ControlLocation;
  readonly cases: readonly (readonly Constraint[])[];
}

/** A strongly connected component, and an exit from it that must never be taken. */
export interface ComponentProblem {
  readonly locations: readonly ControlLocation[];
  readonly entries: readonly LinearTransition[];
  readonly inner: readonly LinearTransition[];
  readonly exit: Omit<LinearTransition, 'to'>;
  /** States that the template must contain: a precondition that rules one out cannot be proved. */
  readonly samples: ReadonlyMap<ControlLocation, readonly ReachedState[]>;
}

export interface TemplateShape {
  readonly conjuncts: number;
  readonly numbers: NumberRange;
  /** For each call of the solver. */
  readonly rlimit: number;
}

/** For each location, inequalities. Together they are inductive in the component, and disable the exit. */
export type ConditionalInvariant = ReadonlyMap<ControlLocation, readonly Term[]>;

/** The paper's p: it implies that the entry establishes the row. */
interface Initiation {
  readonly row: TemplateRow;
  readonly flag: Term;
}

const ZERO = real(Rational.ZERO);

export class Synthesis {
  private readonly templates: ReadonlyMap<ControlLocation, readonly TemplateRow[]>;
  private readonly initiations: Initiation[] = [];
  /** The hard part of the paper's F_k. */
  private readonly hard: Term;
  private readonly multipliers: readonly bigint[];

  constructor(
    private readonly view: LinearView,
    { locations, entries, inner, exit, samples }: ComponentProblem,
    private readonly shape: TemplateShape,
    private readonly deadline: Deadline,
  ) {
    const [loop, around] = [inner, [exit, ...entries]].map((parts) =>
      parts.flatMap(({ cases }) => cases.flat()),
    );
    const { coefficients, multipliers } = numbersFor(shape.numbers, loop, around);
    this.multipliers = multipliers;
    const templateAt = (location: ControlLocation): TemplateRow[] =>
      Array.from(
        { length: shape.conjuncts },
        () => new TemplateRow(view.quantitiesAt(location), coefficients),
      );
    this.templates = new Map(locations.map((location) => [location, templateAt(location)]));
    const containsSamples = all(
      [...this.templates].flatMap(([location, rows]) =>
        (samples.get(location) ?? []).flatMap((sample) => rows.map((row) => row.holdsAtSample(sample))),
      ),
    );
    this.hard = all([
      containsSamples,
      ...this.rows.map(({ range }) => range),
      ...inner.map((transition) => this.consecution(transition)),
      ...exit.cases.map((constraints) => this.refutes(constraints, this.premisesAt(exit.from))),
      ...entries.map((entry) => this.initiation(entry)),
      any(entries.map((entry) => this.admits(entry))),
    ]);
  }

  solve(): ConditionalInvariant | undefined {
    using optimizer = new Optimizer({ deadline: this.deadline, name: 'condsafe' });
    optimizer.assert(this.hard);
    for (const { flag } of this.initiations) optimizer.assertSoft(flag);
    if (optimizer.check([], { rlimit: this.shape.rlimit }) !== 'sat') return undefined;
    const values = this.relax(optimizer.model());
    const literalsOf = (rows: readonly TemplateRow[]): Term[] =>
      [...new Set(rows.map((row) => row.instance(values)))].filter((literal) => literal !== TRUE);
    return new Map([...this.templates].map(([location, rows]) => [location, literalsOf(rows)]));
  }

  private get rows(): TemplateRow[] {
    return [...this.templates.values()].flat();
  }

  private premisesAt(location: ControlLocation): UnknownInequality[] {
    return (this.templates.get(location) ?? []).map(({ inequality }) => inequality);
  }

  /** Farkas' lemma stays linear, because an unknown inequality is taken with one of the multipliers, or not at all. */
  private refutes(constraints: readonly Constraint[], inequalities: readonly UnknownInequality[]): Term {
    const factors = this.multipliers.map((factor) => real(Rational.of(factor)));
    const multiples = inequalities.map(({ summands, isStrict }): UnknownInequality => {
      const uses = factors.map(() => fresh('used', BOOL));
      const scaled = (term: Term): Term =>
        factors.reduceRight((rest, factor, i) => ite(uses[i], multiply(factor, term), rest), ZERO);
      return {
        summands: summands.map(([atom, term]) => [atom, scaled(term)]),
        isStrict: and(isStrict, any(uses)),
      };
    });
    return contradiction(constraints, multiples);
  }

  /** The transition leads to the row, from the template of its source if that is in the component. */
  private establishes({ from, cases }: LinearTransition, row: TemplateRow): Term {
    this.deadline.check();
    const inequalities = [...this.premisesAt(from), row.negation((quantity) => this.view.primed(quantity))];
    return all(cases.map((constraints) => this.refutes(constraints, inequalities)));
  }

  private consecution(transition: LinearTransition): Term {
    return all(this.templates.get(transition.to)!.map((row) => this.establishes(transition, row)));
  }

  private initiation(entry: LinearTransition): Term {
    const added = this.templates.get(entry.to)!.map((row) => ({ row, flag: fresh('initiated', BOOL) }));
    this.initiations.push(...added);
    return all(added.map(({ row, flag }) => implies(flag, this.establishes(entry, row))));
  }

  /** Some state that the entry leads to satisfies the template. Without this, false would always be a solution. */
  private admits({ to, cases }: LinearTransition): Term {
    const point = new Map<Term, Term>();
    const coordinateOf = (atom: Term): Term => cached(point, atom, () => asReal(fresh('point', atom.sort)));
    const holds = ({ relation, form }: Constraint): Term => {
      const summands = [...form.coefficients].map(([atom, factor]) =>
        multiply(real(factor), coordinateOf(atom)),
      );
      const compare = relation === '=' ? eq : relation === '<' ? lt : le;
      return compare(add(real(form.constant), ...summands), ZERO);
    };
    const rows = this.templates
      .get(to)!
      .map((row) => row.holdsAt((quantity) => coordinateOf(this.view.primed(quantity))));
    return all([any(cases.map((constraints) => all(constraints.map(holds)))), ...rows]);
  }

  /** Asks no more of earlier code than is needed, in the rows that become its assertions. */
  private relax(model: SolverModel): TemplateValues {
    const open = this.initiations.filter(({ flag }) => !model.holds(flag)).map(({ row }) => row);
    if (open.length === 0) return this.valuesIn(model);
    using solver = new Solver({ deadline: this.deadline, name: 'relax' });
    solver.assert(this.hard);
    for (const { flag } of this.initiations) if (model.holds(flag)) solver.assert(flag);
    return this.lowerConstants(solver, open, this.dropQuantities(solver, open, this.valuesIn(model)));
  }

  /** Makes one coefficient after another zero, where there is still a solution. */
  private dropQuantities(
    solver: Solver,
    rows: readonly TemplateRow[],
    start: TemplateValues,
  ): TemplateValues {
    const unknowns = rows.flatMap(({ coefficients }) => [...coefficients.values()]);
    let values = start;
    for (const unknown of unknowns) {
      if (values.get(unknown) === ZERO) continue;
      const zeros = unknowns.filter((other) => other === unknown || values.get(other) === ZERO);
      const areZero = zeros.map((zero) => eq(zero, ZERO));
      if (this.isSolvable(solver, areZero)) values = this.valuesIn(solver.model());
    }
    return values;
  }

  /** Keeps the coefficients, and lowers the sum of the constants by steps that double and halve. */
  private lowerConstants(
    solver: Solver,
    rows: readonly TemplateRow[],
    start: TemplateValues,
  ): TemplateValues {
    for (const { coefficients } of this.rows)
      for (const unknown of coefficients.values()) solver.assert(eq(unknown, start.get(unknown)!));
    const constants = rows.map(({ constant }) => constant);
    let values = start;
    for (let step = 1n, tries = 0; step > 0n && tries < MOST_RELAXATIONS; tries++) {
      const old = constants.map((constant) => values.get(constant)!);
      const lower = le(add(...constants), subtract(add(...old), real(Rational.of(step))));
      const isLower = this.isSolvable(solver, [
        lower,
        ...constants.map((constant, i) => le(constant, old[i])),
      ]);
      if (isLower) values = this.valuesIn(solver.model());
      step = isLower ? 2n * step : step / 2n;
    }
    return values;
  }

  private isSolvable(solver: Solver, assumptions: readonly Term[]): boolean {
    return solver.check(assumptions, { rlimit: this.shape.rlimit }) === 'sat';
  }

  private valuesIn(model: SolverModel): TemplateValues {
    const unknowns = this.rows.flatMap(({ constant, coefficients }) => [constant, ...coefficients.values()]);
    return new Map(unknowns.map((unknown) => [unknown, model.evaluate(unknown)]));
  }
}
