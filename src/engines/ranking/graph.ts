// The reachable part of a system's abstraction by some predicates. Each edge is a conjunction of literals.
import { convexImplicant, linearStepOf, type LinearStep } from '../../analysis/temporal/linear-steps.js';
import { all, not } from '../../logic/build.js';
import { Assignment } from '../../logic/mbp/index.js';
import type { Sym, Term } from '../../logic/term.js';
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

export class GraphBuilder implements Disposable {
  private readonly solver: Solver;
  private readonly prime: (term: Term) => Term;
  private readonly nextSymbols: ReadonlySet<Sym>;

  /** Only the system's rules mention inputs. `invariantAt` is assumed of a node's states. */
  constructor(
    private readonly system: TransitionSystem,
    private readonly predicates: readonly Term[],
    private readonly conditions: readonly EdgeCondition[],
    private readonly measures: readonly Term[],
    private readonly invariantAt: (node: Term) => readonly Term[],
    deadline: Deadline,
  ) {
    this.solver = new Solver({ deadline, name: 'abstract-graph' });
    this.prime = primer(system);
    this.nextSymbols = new Set(system.state.map(({ next }) => next));
    for (const constraint of system.constraints) this.solver.assert(constraint);
  }

  /** Throws `Unsupported` where the graph is too large, or the solver gives up. */
  build(): AbstractGraph {
    const { system, prime } = this;
    const nodes = new Set<Term>();
    const edges: AbstractEdge[] = [];
    this.enumerate([system.init], (model) => {
      const node = this.nodeIn(model, (term) => term);
      if (nodes.add(node).size > MOST_EDGES) throw tooManyCases();
      return [node];
    });
    const relations = system.rules.map((rule) => ruleRelation(system, rule));
    const constraints = [...system.constraints, ...system.constraints.map(prime)];
    // The set grows as it is walked.
    for (const from of nodes) {
      for (const relation of relations) {
        const facts = [from, ...this.invariantAt(from), relation, ...constraints];
        for (const edge of this.edgesOf(from, facts)) {
          if (edges.push(edge) > MOST_EDGES) throw tooManyCases();
          nodes.add(edge.to);
        }
      }
    }
    return { nodes: [...nodes], edges };
  }

  /** Calls `cover` on models of the facts until the conjunctions that it gives cover them all. */
  private enumerate(facts: readonly Term[], cover: (model: Assignment) => readonly Term[]): void {
    const { solver } = this;
    solver.push();
    solver.assert(all(facts));
    for (let answer; (answer = solver.check([], STEP_BUDGET)) !== 'unsat';) {
      if (answer === 'unknown') throw new Unsupported('the solver cannot list the cases of a step');
      solver.assert(not(all(cover(Assignment.of(solver.model())))));
    }
    solver.pop();
  }

  private nodeIn(model: Assignment, inState: (term: Term) => Term): Term {
    const isAssignment = ({ op, args }: Term): boolean => op === '=' && !args[1].hasSymbol;
    const truths = new Set(this.predicates.filter((predicate) => model.holds(inState(predicate))));
    const known = new Set([...truths].filter(isAssignment).map(({ args }) => args[0]));
    const isImplied = (predicate: Term): boolean => isAssignment(predicate) && known.has(predicate.args[0]);
    return all(
      this.predicates.flatMap((one) => (truths.has(one) ? [one] : isImplied(one) ? [] : [not(one)])),
    );
  }

  private edgesOf(from: Term, facts: readonly Term[]): AbstractEdge[] {
    const { prime, measures, solver } = this;
    const ends = { before: measures, after: measures.map(prime) };
    const edges: AbstractEdge[] = [];
    const steps = new Map<string, LinearStep>();
    solver.push();
    solver.assert(all(facts));
    for (const meets of [undefined, ...this.conditions]) {
      const condition = meets ? [meets.formula] : [];
      this.enumerate(condition, (model) => {
        const to = this.nodeIn(model, prime);
        const cube = convexImplicant([...facts, ...condition, prime(to)], model).filter(isAboutNumbers);
        const found = linearStepOf(cube, ends, this.nextSymbols, model);
        const literals = [...new Set([...cube, ...found.assumed])].sort((a, b) => a.id - b.id);
        const step = cached(steps, [to, ...literals].map(({ id }) => id).join(), () => found.step);
        if (edges.push({ from, to, meets, literals, step }) > MOST_EDGES) throw tooManyCases();
        return [prime(to), ...literals];
      });
      if (edges.length === 0) break;
    }
    solver.pop();
    return edges;
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }
}

/** Other literals would only split an edge into several with the same polyhedron. */
function isAboutNumbers(literal: Term): boolean {
  return subterms(literal).some(({ sort }) => isNumeric(sort));
}

function tooManyCases(): Unsupported {
  return new Unsupported(`the steps have more than ${MOST_EDGES} cases`);
}
