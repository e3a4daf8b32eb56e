// The reachable part of a system's abstraction by some predicates. Each edge is a conjunction of literals.
import { casesCovering } from '../../analysis/queries.js';
import { convexImplicant, linearStepOf, type LinearStep } from '../../analysis/temporal/linear-steps.js';
import { all, not } from '../../logic/build.js';
import { Assignment } from '../../logic/mbp/index.js';
import type { Term } from '../../logic/term.js';
import { primer, ruleRelation, type TransitionSystem } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { Unsupported } from '../../support/unsupported.js';
import { MOST_EDGES, STEP_BUDGET } from './tuning.js';
import { isNumeric } from '../../logic/sort.js';
import { subterms } from '../../logic/walk.js';

/** A condition on a step that a run with infinitely many bad states meets infinitely often. */
export interface EdgeCondition {
  readonly formula: Term;
  /** What every other step keeps from rising, and lowers if it is bad. Absent where no other step is bad. */
  readonly rank?: Term;
}

/** A node is the formula that says which predicates hold. */
export interface AbstractEdge {
  readonly from: Term;
  readonly to: Term;
  /** The condition that its steps meet. A step that meets several is in an edge for each, and in one for none. */
  readonly meets: EdgeCondition | undefined;
  readonly literals: readonly Term[];
  readonly step: LinearStep;
}

export interface AbstractGraph {
  readonly nodes: readonly Term[];
  readonly edges: readonly AbstractEdge[];
}

/** What the graph is made from. Only the system's rules mention inputs. */
export interface Abstraction {
  readonly system: TransitionSystem;
  readonly predicates: readonly Term[];
  readonly conditions: readonly EdgeCondition[];
  readonly measures: readonly Term[];
}

/** `invariants` are assumed of each node's states. Throws `Unsupported` where the graph is too large, or the solver gives up. */
export function abstractGraph(
  abstraction: Abstraction,
  invariants: ReadonlyMap<Term, Term[]>,
  deadline: Deadline,
): AbstractGraph {
  const { system, predicates } = abstraction;
  using solver = new Solver({ deadline, name: 'abstract-graph' });
  for (const constraint of system.constraints) solver.assert(constraint);
  const nodes = new Set(
    casesIn(solver, [system.init], (model) => nodeIn(predicates, (one) => model.holds(one))),
  );
  const edges: AbstractEdge[] = [];
  const edgesFrom = edgeLister(abstraction, solver);
  const relations = system.rules.map((rule) => ruleRelation(system, rule));
  const constraints = [...system.constraints, ...system.constraints.map(primer(system))];
  // The set grows as it is walked.
  for (const from of nodes) {
    for (const relation of relations) {
      const facts = [from, ...(invariants.get(from) ?? []), relation, ...constraints];
      for (const edge of solver.assuming([all(facts)], () => edgesFrom(from, facts))) {
        if (edges.push(edge) > MOST_EDGES)
          throw new Unsupported(`the steps have more than ${MOST_EDGES} cases`);
        nodes.add(edge.to);
      }
    }
  }
  return { nodes: [...nodes], edges };
}

function casesIn(solver: Solver, facts: readonly Term[], caseOf: (model: Assignment) => Term): Term[] {
  const cases = casesCovering(
    solver,
    facts,
    (model) => caseOf(new Assignment(model)),
    STEP_BUDGET,
    MOST_EDGES,
  );
  if (!cases) throw new Unsupported(`the solver cannot list a step in ${MOST_EDGES} cases or fewer`);
  return cases;
}

function nodeIn(predicates: readonly Term[], holds: (predicate: Term) => boolean): Term {
  const isAssignment = ({ op, args }: Term): boolean => op === '=' && !args[1].hasSymbol;
  const truths = new Set(predicates.filter(holds));
  const known = new Set([...truths].filter(isAssignment).map(({ args }) => args[0]));
  const isImplied = (predicate: Term): boolean => isAssignment(predicate) && known.has(predicate.args[0]);
  return all(predicates.flatMap((one) => (truths.has(one) ? [one] : isImplied(one) ? [] : [not(one)])));
}

/** Lists the edges of one rule from one node, while the solver has the facts about those. */
function edgeLister(
  { system, predicates, conditions, measures }: Abstraction,
  solver: Solver,
): (from: Term, facts: readonly Term[]) => AbstractEdge[] {
  const prime = primer(system);
  const nextSymbols = new Set(system.state.map(({ next }) => next));
  const ends = { before: measures, after: measures.map(prime) };
  return (from, facts) => {
    const edges: AbstractEdge[] = [];
    const steps = new Map<string, LinearStep>();
    for (const meets of [undefined, ...conditions]) {
      const condition = meets ? [meets.formula] : [];
      casesIn(solver, condition, (model) => {
        const to = nodeIn(predicates, (one) => model.holds(prime(one)));
        const cube = convexImplicant([...facts, ...condition, prime(to)], model).filter(isAboutNumbers);
        const found = linearStepOf(cube, ends, nextSymbols, model);
        const literals = [...new Set([...cube, ...found.assumed])].sort((a, b) => a.id - b.id);
        const step = cached(steps, [to, ...literals].map(({ id }) => id).join(), () => found.step);
        edges.push({ from, to, meets, literals, step });
        return all([prime(to), ...literals]);
      });
      if (edges.length === 0) break;
    }
    return edges;
  };
}

/** Other literals would only split an edge into several with the same polyhedron. */
function isAboutNumbers(literal: Term): boolean {
  return subterms(literal).some(({ sort }) => isNumeric(sort));
}
