// The linear forms that a location's facts may bound: octagons, the model's own, and those that the samples suggest.
import { pairsOf } from '../../../../logic/cardinality.js';
import { constraintOf } from '../../../../logic/linear.js';
import { Rational } from '../../../../logic/rational.js';
import { REAL } from '../../../../logic/sort.js';
import type { Term } from '../../../../logic/term.js';
import { Hull, difference, gcd, type Form } from './hull.js';
import type { Language } from './language.js';
import type { SamplePoint, SampleTable } from './samples.js';
import { Template } from './template.js';
import {
  MOST_IN_PAIRS,
  MOST_IN_TRIPLES,
  MOST_DRIFTS,
  MOST_TEMPLATES,
  COSTLIEST_COMBINATION,
  STEEPEST_EDGE,
} from '../tuning.js';

/** Two states of one loop, an iteration apart. */
export type Iteration = readonly [before: SamplePoint, after: SamplePoint];

function unit(column: number): Form {
  return [[column, 1]];
}

function dot(form: Form, values: readonly number[]): number {
  return form.reduce((sum, [column, coefficient]) => sum + coefficient * values[column], 0);
}

function combine(first: Form, firstFactor: number, second: Form, secondFactor: number): Form {
  const sums = new Map(first.map(([column, coefficient]) => [column, coefficient * firstFactor]));
  for (const [column, coefficient] of second)
    sums.set(column, (sums.get(column) ?? 0) + coefficient * secondFactor);
  return [...sums].filter(([, coefficient]) => coefficient !== 0);
}

/** The commonest ways in which one iteration changes the features. */
function driftsOf(iterations: readonly Iteration[]): number[][] {
  const counts = new Map<string, { drift: number[]; count: number }>();
  for (const [before, after] of iterations) {
    const drift = after.values.map((value, column) => value - before.values[column]);
    const entry = counts.get(drift.join()) ?? { drift, count: 0 };
    counts.set(drift.join(), { drift, count: entry.count + 1 });
  }
  const common = [...counts.values()].sort((a, b) => b.count - a.count);
  return common.slice(0, MOST_DRIFTS).map(({ drift }) => drift);
}

/** The normals of the convex hull's edges, in the plane of two features (Andrew's monotone chain). */
function edgeNormals(points: readonly SamplePoint[], x: number, y: number): Form[] {
  const plane = points.map(({ values }) => [values[x], values[y]]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [plane, plane.toReversed()].flatMap((ordered) => {
    const chain: number[][] = [];
    const turnsRight = ([a, b]: number[][], c: number[]): boolean =>
      (b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0]);
    for (const point of ordered) {
      while (chain.length >= 2 && turnsRight(chain.slice(-2), point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(1).flatMap((point, position): Form[] => {
      const [run, rise] = [point[0] - chain[position][0], point[1] - chain[position][1]];
      const isGentle = Math.max(Math.abs(run), Math.abs(rise)) <= STEEPEST_EDGE * gcd(run, rise);
      return run !== 0 && rise !== 0 && isGentle ? [combine(unit(x), rise, unit(y), -run)] : [];
    });
  });
}

export class Forms {
  private readonly features: readonly Term[];
  private readonly drifts: readonly number[][];
  /** Variables and the forms of guards. A loop's progress is measured by one of them. */
  private readonly measures: Form[];

  /** `isWanted` says whether a template may have these features. */
  constructor(
    private readonly table: SampleTable,
    private readonly iterations: readonly Iteration[],
    private readonly isWanted: (features: readonly Term[]) => boolean,
  ) {
    this.features = table.vocabulary.features;
    this.drifts = driftsOf(iterations);
    this.measures = this.features
      .slice(0, MOST_IN_PAIRS)
      .flatMap(({ op }, column) => (op === '*' ? [] : [unit(column)]));
  }

  /** Fills the table with the templates of the language. */
  addStandard(points: readonly SamplePoint[], language: Language, moduli: readonly number[]): void {
    const { features, table } = this;
    const units = [...this.measures];
    const singles = features.map((_, column) => unit(column));
    const pairs = pairsOf(units).flatMap(([a, b]) => [combine(a, 1, b, -1), combine(a, 1, b, 1)]);
    for (const form of [...singles, ...pairs]) this.add(form);
    for (const guard of table.vocabulary.guards) {
      const template = this.addAtom(guard);
      if (template && template.form.length > 1) this.measures.push(template.form);
    }
    const constant = [...(points.length > 0 ? table.hull().constantForms() : []), ...this.conserved()];
    for (const form of constant) this.add(form);
    for (const measure of this.measures) this.addBalanced(measure);
    for (const form of [...units, ...constant, ...(units.length <= MOST_IN_TRIPLES ? pairs : [])])
      for (const modulus of [...moduli, ...this.stridesOf(form, points)]) this.add(form, modulus);
    if (language.isRich) this.addRich(units.slice(0, MOST_IN_TRIPLES), points);
  }

  /** The edges of plane hulls, and sums and differences of three. */
  private addRich(few: readonly Form[], points: readonly SamplePoint[]): void {
    const columns = few.map(([[column]]) => column);
    for (const [x, y] of pairsOf(columns)) for (const normal of edgeNormals(points, x, y)) this.add(normal);
    for (const [a, b] of pairsOf(few))
      for (const c of few.slice(few.indexOf(b) + 1))
        for (const pair of [combine(a, 1, b, -1), combine(a, 1, b, 1)])
          for (const sign of [1, -1]) this.add(combine(pair, 1, c, sign));
  }

  /** Adds the form of an arithmetic literal, and its balanced variants. Says whether any was new. */
  learn(literal: Term): boolean {
    const known = this.table.templates.length;
    const template = this.addAtom(literal);
    if (template) this.addBalanced(template.form);
    return this.table.templates.length > known;
  }

  private add(form: Form, modulus: number = 0): Template | undefined {
    const { features, table } = this;
    if (table.templates.length >= MOST_TEMPLATES || !this.isWanted(form.map(([column]) => features[column])))
      return undefined;
    const template = Template.of(form, features, modulus);
    return template && table.addTemplate(template);
  }

  private addAtom(literal: Term): Template | undefined {
    const linear = constraintOf(literal.op === 'not' ? literal.args[0] : literal)?.form;
    if (!linear || linear.isConstant) return undefined;
    const { coefficients, constant } = linear.scale(Rational.of(linear.constant.denominator));
    const form = [...coefficients].map(
      ([atom, { numerator }]) => [this.features.indexOf(atom), Number(numerator)] as const,
    );
    const template = form.some(([column]) => column < 0) ? undefined : this.add(form);
    const level = Number(constant.numerator) * (template?.sort === REAL ? 2 : 1);
    for (const offset of [-1, 0, 1]) template?.landmarks.add(level + offset).add(offset - level);
    return template;
  }

  /** Adds to the form the multiple of a measure that cancels its drift, so that a bound on it survives the loop. */
  private addBalanced(form: Form): void {
    for (const drift of this.drifts) {
      const change = dot(form, drift);
      for (const measure of change === 0 ? [] : this.measures) {
        const balanced =
          dot(measure, drift) === 0 ? [] : combine(form, dot(measure, drift), measure, -change);
        if ((Template.of(balanced, this.features)?.cost ?? Infinity) <= COSTLIEST_COMBINATION)
          this.add(balanced);
      }
    }
  }

  /** The forms that no iteration changes. */
  private conserved(): Form[] {
    if (this.iterations.length === 0) return [];
    const hull = new Hull(this.features.length);
    hull.add(this.features.map(() => 0));
    for (const [before, after] of this.iterations) hull.add(difference(after.residues, before.residues));
    return hull.constantForms();
  }

  /** The distance between the form's values in the samples, and its small divisors. */
  private stridesOf(form: Form, points: readonly SamplePoint[]): number[] {
    let stride = 0;
    for (const { values } of points) {
      const distance = dot(form, values) - dot(form, points[0].values);
      if (!Number.isSafeInteger(distance)) continue;
      stride = gcd(stride, distance);
      if (stride === 1) break;
    }
    return stride > 1 ? [stride, ...[2, 3, 4].filter((divisor) => stride % divisor === 0)] : [];
  }
}
