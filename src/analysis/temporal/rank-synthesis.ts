// Linear ranking functions by Farkas' lemma (Podelski and Rybalchenko, VMCAI 2004), one for each node of a graph.
// With several phases they are nested ones (Leike and Heizmann, TACAS 2014): each falls once the one before is negative.
import { all, any, build, ite, negate } from '../../logic/build.js';
import { Linear, type Constraint } from '../../logic/linear.js';
import { Rational, lcm } from '../../logic/rational.js';
import { BOOL, REAL } from '../../logic/sort.js';
import { TRUE, fresh, numberOf, real, type Term } from '../../logic/term.js';
import { Solver, type SolverModel } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { contradiction, type Summands } from '../farkas.js';
import type { LinearStep } from './linear-steps.js';

/** More phases are rare in programs, and each makes the query larger. */
const MOST_PHASES = 4;
const BUDGET = { rlimit: 20_000_000 };

const [ZERO, ONE] = [Rational.ZERO, Rational.ONE].map(real);

export interface RankedEdge<Node> {
  readonly from: Node;
  readonly to: Node;
  /** Only edges between the same nodes may share one. */
  readonly step: LinearStep;
}

export interface PartialRanking<Node, Edge> {
  /** For each node, a form over the measures for each phase, with integer coefficients. */
  readonly phases: ReadonlyMap<Node, readonly Linear[]>;
  /** On these edges the phases go down lexicographically. On the others none rises. */
  readonly ranked: ReadonlySet<Edge>;
}

/** A coefficient for each measure, and last the constant. */
type Template = readonly Term[];

/** Ranks at least one of the edges, with as few phases as it can. */
export function rankSomeEdges<Node, Edge extends RankedEdge<Node>>(
  edges: readonly Edge[],
  measures: readonly Term[],
  deadline: Deadline,
): PartialRanking<Node, Edge> | undefined {
  for (let phases = 1; phases <= Math.min(MOST_PHASES, measures.length); phases++) {
    const found = rankWithPhases<Node, Edge>(edges, measures, phases, deadline);
    if (found) return found;
  }
  return undefined;
}

function rankWithPhases<Node, Edge extends RankedEdge<Node>>(
  edges: readonly Edge[],
  measures: readonly Term[],
  count: number,
  deadline: Deadline,
): PartialRanking<Node, Edge> | undefined {
  using solver = new Solver({ deadline, name: 'farkas' });
  const templates = new Map<Node, Template[]>();
  const template = (): Template => [...measures, null].map(() => fresh('coefficient', REAL));
  const at = (node: Node): Template[] =>
    cached(templates, node, () => Array.from({ length: count }, template));
  const known = new Map<LinearStep, Term>();
  const selectors = edges.map(({ from, to, step }) =>
    cached(known, step, () => {
      const isRanked = fresh('ranked', BOOL);
      solver.assert(edgeCondition(step, at(from), at(to), isRanked));
      return isRanked;
    }),
  );
  let found: PartialRanking<Node, Edge> | undefined;
  // Each round keeps the edges that are ranked, and asks for one more.
  for (let kept: Term[] = []; kept.length < edges.length;) {
    const others = selectors.filter((selector) => !kept.includes(selector));
    if (solver.check([...kept, any(others)], BUDGET) !== 'sat') break;
    const model = solver.model();
    kept = selectors.filter((selector) => model.holds(selector));
    const ranked = new Set(edges.filter((_, position) => model.holds(selectors[position])));
    found = { phases: formsOf(templates, measures, model), ranked };
  }
  return found;
}

function edgeCondition(
  { constraints, before, after }: LinearStep,
  sources: readonly Template[],
  targets: readonly Template[],
  isRanked: Term,
): Term {
  const plus = (template: Template, atoms: readonly Term[]): Summands =>
    template.map((coefficient, i) => [atoms[i] ?? null, coefficient]);
  const minus = (template: Template, atoms: readonly Term[]): Summands => plus(template.map(negate), atoms);
  const ifRanked = (summands: Summands): Summands =>
    summands.map(([atom, coefficient]) => [atom, ite(isRanked, coefficient, ZERO)]);
  const changes = sources.map((source, phase) => [
    ...plus(targets[phase], after),
    ...minus(source, before),
    ...ifRanked([[null, ONE], ...(phase > 0 ? minus(sources[phase - 1], before) : [])]),
  ]);
  const isBounded = entailment(constraints, minus(sources[sources.length - 1], before));
  return all([
    ...changes.map((change) => entailment(constraints, change)),
    build('=>', [isRanked, isBounded]),
  ]);
}

/** A condition on the unknowns and on new multipliers, under which the constraints make the sum at most zero. */
function entailment(constraints: readonly Constraint[], summands: Summands): Term {
  const opposite = summands.map(([atom, coefficient]) => [atom, negate(coefficient)] as const);
  return contradiction(constraints, [{ summands: opposite, isStrict: TRUE }]);
}

/** One positive whole factor for all the forms keeps every condition true. */
function formsOf<Node>(
  templates: ReadonlyMap<Node, readonly Template[]>,
  measures: readonly Term[],
  model: SolverModel,
): Map<Node, Linear[]> {
  const valueOf = (unknown: Term): Rational => numberOf(model.evaluate(unknown))!;
  const denominators = [...templates.values()].flat(2).map((unknown) => valueOf(unknown).denominator);
  const factor = Rational.of(denominators.reduce(lcm, 1n));
  const formOf = (template: Template): Linear =>
    Linear.of(
      measures.map((measure, i) => [measure, valueOf(template[i])]),
      valueOf(template[measures.length]),
    ).scale(factor);
  return new Map([...templates].map(([node, phases]) => [node, phases.map(formOf)]));
}
