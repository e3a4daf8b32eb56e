// The reachable part of a system's abstraction by some predicates. Each edge is a conjunction of literals.
import { convexImplicant, linearStepOf, type LinearStep } from '../../analysis/temporal/linear-steps.js';
import { all, not } from '../../logic/build.js';
import { Assignment } from '../../logic/mbp/index.js';
import type { Sym, Term } from '../../logic/term.js';
import { primer, ruleRelation, type TransitionSystem } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { Unsupported } from '../../support/unsupported.js';
import { MOST_EDGES, STEP_BUDGET } from './tuning.js';

/** A node is the formula that says which predicates hold. */
export interface AbstractEdge {
  readonly from: Term;
  readonly to: Term;
  readonly isBad: boolean;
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
      if (nodes.add(node).size > MOST_EDGES) throw new Unsupported('the initial states have too many cases');
      return [node];
    });
    const relations = system.rules.map((rule) => ruleRelation(system, rule));
    const constraints = [...system.constraints, ...system.constraints.map(prime)];
    // The set grows as it is walked.
    for (const from of nodes) {
      for (const relation of relations) {
        const facts = [from, ...this.invariantAt(from), relation, ...constraints];
        this.enumerate(facts, (model) => {
          const edge = this.edgeIn(model, from, facts);
          if (edges.push(edge) > MOST_EDGES)
            throw new Unsupported(`the steps have more than ${MOST_EDGES} cases`);
          nodes.add(edge.to);
          return edge.literals;
        });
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

  private edgeIn(model: Assignment, from: Term, facts: readonly Term[]): AbstractEdge {
    const { prime, measures } = this;
    const to = this.nodeIn(model, prime);
    const [{ formula }] = this.system.properties;
    const isBad = !model.holds(formula);
    const literals = convexImplicant([...facts, prime(to), isBad ? not(formula) : formula], model);
    const ends = { before: measures, after: measures.map(prime) };
    const { step, assumed } = linearStepOf(literals, ends, this.nextSymbols, model);
    return { from, to, isBad, literals: [...new Set([...literals, ...assumed])], step };
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }
}
