// Refutes formulas over uninterpreted sorts whose sort graph has cycles, where Z3's own instantiation tends to run on
// for ever. Z3 sees only ground instances of their clauses. The next ones are those that a least model breaks, as in
// model generation (Manthey and Bry, CADE 1988), with the depth of terms bounded as in Feldman et al. (TACAS 2017).
// Only clauses.ts, opaque-parts.ts, total-orders.ts and this file bear on soundness: the rest chooses instances.
import { any, not } from '../../logic/build.js';
import type { Sort } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { fresh, type Sym, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { Unsupported } from '../../support/unsupported.js';
import { Solver } from '../smt/index.js';
import { CandidateModel } from './candidate-model.js';
import { Clausifier, type FirstOrderClause } from './clauses.js';
import { ClauseMatcher } from './matching.js';
import { totalOrdersOf, type TotalOrder } from './total-orders.js';
import { weightsFor } from './weights.js';

const LAST_GENERATION = 30;

interface InstantiationStrategy {
  /** The most that a clause gets in one round. */
  readonly instances: number;
  /** Whether the bound on generations stays raised, or falls back after each round. */
  readonly keepsBound: boolean;
  /** Whether all witnesses of many arguments come late. */
  readonly defersProlific: boolean;
}

/** Run times have heavy tails, so tries differ. */
const STRATEGIES: readonly InstantiationStrategy[] = [
  { instances: 150, keepsBound: true, defersProlific: false },
  { instances: 150, keepsBound: true, defersProlific: true },
  { instances: 40, keepsBound: false, defersProlific: false },
  { instances: 40, keepsBound: true, defersProlific: false },
];

export interface InstanceQuery {
  /** The negated goal comes last. */
  readonly formulas: readonly Term[];
  /** Boolean constants. */
  readonly assumptions?: readonly Term[];
  /** Each number gives another search. */
  readonly attempt: number;
  readonly ms: number;
}

/** The assumptions that a refutation needs. Undefined if none is found, which says nothing. */
export function refuteByInstances(query: InstanceQuery, deadline: Deadline): Term[] | undefined {
  const { formulas, assumptions = [], attempt, ms } = query;
  if (!formulas.some(({ hasBinder }) => hasBinder)) return undefined;
  let clausifier: Clausifier;
  try {
    clausifier = new Clausifier(formulas);
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
  return deadline.attempt(ms, (limited) => {
    using solver = new Solver({ deadline: limited, name: 'instances', seed: attempt });
    const strategy = STRATEGIES[attempt % STRATEGIES.length];
    return new Instantiation(clausifier, solver, assumptions, strategy).run() ? solver.core() : undefined;
  });
}

class Instantiation {
  private readonly orders: ReadonlyMap<Sym, TotalOrder>;
  private readonly matchers: ClauseMatcher[] = [];
  /** The ground clauses, by their disjunctions. */
  private readonly instances = new Map<Term, FirstOrderClause>();
  private readonly weightOf: (symbol: Sym) => number;
  private readonly ranked = new Set<Term>();
  private readonly generations = new Map<Term, number>();
  /** In every candidate model. */
  private readonly seeds: Term[];

  constructor(
    clausifier: Clausifier,
    private readonly solver: Solver,
    private readonly assumed: readonly Term[],
    private readonly strategy: InstantiationStrategy,
  ) {
    const { clauses } = clausifier;
    this.weightOf = weightsFor(clausifier, strategy.defersProlific);
    const orders = totalOrdersOf(clauses);
    this.orders = new Map(orders.map((order) => [order.relation, order]));
    const builtIn = new Set(orders.flatMap(({ axioms }) => axioms));
    for (const clause of clauses) {
      if (clause.every(({ atom }) => atom.freeVariables.length === 0)) this.add(clause);
      else if (!builtIn.has(clause))
        this.matchers.push(
          new ClauseMatcher(clause, (relation) => !this.orders.has(relation), this.weightOf),
        );
    }
    const terms = subterms(clauses.flat().flatMap(({ atom }) => atom.args));
    const constants = terms.filter(({ op, args }) => op !== 'variable' && args.length === 0);
    const inhabitantsOf = (sort: Sort): Term[] =>
      valuesOf(sort, new Map()) ??
      (constants.some((term) => term.sort === sort) ? [] : [fresh('element', sort)]);
    this.seeds = [...constants, ...[...new Set(terms.map(({ sort }) => sort))].flatMap(inhabitantsOf)];
  }

  run(): boolean {
    const { instances, keepsBound } = this.strategy;
    const { solver, assumed } = this;
    const assumptions = assumed.map((atom) => [{ atom, isPositive: true }]);
    for (let limit = 0; ; limit = keepsBound ? limit : 0) {
      const answer = solver.check(assumed);
      if (answer !== 'sat') return answer === 'unsat';
      const model = new CandidateModel(solver.model(), this.orders, this.generationOf);
      for (const seed of this.seeds) model.include(seed);
      model.satisfy([...assumptions, ...this.instances.values()]);
      while (!this.addViolated(model, limit, instances)) if (++limit > LAST_GENERATION) return false;
    }
  }

  private addViolated(model: CandidateModel, limit: number, most: number): boolean {
    const violated = this.matchers.flatMap((matcher) =>
      matcher
        .violations(model, limit, most)
        .map((values) =>
          matcher.clause.map(({ atom, isPositive }) => ({ atom: substitute(atom, values), isPositive })),
        ),
    );
    const before = this.instances.size;
    for (const clause of violated) this.add(clause);
    return this.instances.size > before;
  }

  private add(clause: FirstOrderClause): void {
    const formula = any(
      clause.map(({ atom, isPositive }) => (isPositive ? this.encoded(atom) : not(this.encoded(atom)))),
    );
    if (this.instances.has(formula)) return;
    this.instances.set(formula, clause);
    this.solver.assert(formula);
  }

  private encoded(atom: Term): Term {
    const order = atom.op === 'apply' ? this.orders.get(atom.symbol) : undefined;
    if (!order) return atom;
    for (const fact of atom.args.map((arg) => order.antisymmetryAt(arg))) {
      if (!this.ranked.has(fact)) this.solver.assert(fact);
      this.ranked.add(fact);
    }
    return order.comparison(atom.args);
  }

  private readonly generationOf = (term: Term): number =>
    term.op !== 'apply' || term.args.length === 0
      ? 0
      : cached(
          this.generations,
          term,
          () => this.weightOf(term.symbol) + Math.max(...term.args.map(this.generationOf)),
        );
}
