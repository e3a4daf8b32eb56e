// An incremental CDCL solver after MiniSat (Eén and Sörensson, SAT 2003) and CaDiCaL (Biere et al., CAV 2024).
// For the many small queries of IC3 it has a clause that lasts one query, and it assigns only the variables that
// a query depends on. A literal is twice its variable, plus one if negated.
import { doubled } from '../../logic/aig/aig.js';
import { assert } from '../../support/assert.js';
import type { Deadline } from '../../support/deadline.js';
import { FALSE, OPEN, ORIGINAL, OUTSIDE, TEMPORARY, TRUE } from './clauses.js';
import { Elimination } from './elimination.js';
import { Formula } from './formula.js';
import type { ProofLog } from './proof.js';
import { startDimacsLog, type DimacsLog } from './query-log.js';
import { QueryScope } from './scope.js';
import { CdclSearch } from './search.js';
import { MOST_ADDED_CLAUSES, PROPAGATIONS_PER_CLAUSE_TO_ELIMINATE } from './tuning.js';

const NONE: readonly number[] = [];

export interface SatOptions {
  /** For the file that `--log-queries` writes. */
  readonly name?: string;
  /** Hears every clause that is derived. An unsatisfiable query ends with the negation of its core. */
  readonly proof?: ProofLog;
}

export class SatSolver {
  /** After an unsatisfiable query: the assumptions that it needed. */
  core: readonly number[] = NONE;
  /**
   * If set, a long query may eliminate the variables that this rejects. Those have no value, and must not be
   * mentioned again.
   */
  isKept: ((variable: number) => boolean) | undefined = undefined;
  private readonly formula: Formula;
  private readonly scope: QueryScope;
  private readonly search: CdclSearch;
  private readonly log: DimacsLog | undefined;
  private isInQuery: boolean = false;
  private variables: number = 0;
  private eliminated: Int8Array = new Int8Array(64);
  private eliminations: number = 0;
  private lastElimination = { propagations: 0, variables: 0 };
  /** The variables that have been in a query's scope, summed over the queries. */
  private scoped: number = 0;
  /** Assumed while a temporary clause is in force, so whatever is learnt from that clause has its negation. */
  private activation: number;

  constructor(
    private readonly deadline: Deadline,
    { name = 'sat', proof }: SatOptions = {},
  ) {
    this.formula = new Formula(proof);
    this.scope = new QueryScope(this.formula.trail);
    this.search = new CdclSearch(this.formula, this.scope, deadline);
    this.log = startDimacsLog(name);
    this.activation = this.newLiteral();
  }

  get conflicts(): number {
    return this.search.conflicts;
  }

  /** Grows in step with the time spent, at some millions a second, but is the same in every run. */
  get work(): number {
    return this.formula.trail.propagations + Math.floor(this.scoped / 4) + 4 * this.variables;
  }

  /** A new variable. If `define` is going to make it a function of other literals, they are given here. */
  newLiteral(args: readonly number[] = NONE): number {
    const variable = this.variables++;
    if (variable === this.eliminated.length) this.eliminated = doubled(this.eliminated);
    this.formula.clauses.reserve(this.variables);
    this.formula.trail.addVariable(variable);
    this.formula.analysis.addVariable(variable);
    this.scope.addVariable(variable, args);
    this.search.addVariable(variable);
    if (args.length > 0) this.log?.gate(2 * variable, args);
    return 2 * variable;
  }

  isEliminated(literal: number): boolean {
    return this.eliminated[literal >> 1] === 1;
  }

  /**
   * Adds one of the clauses that define a variable from its arguments. They must not constrain the arguments.
   * `id` is the clause's number in the proof.
   */
  define(clause: readonly number[], id: number = 0): void {
    if (this.isInQuery) this.endQuery();
    this.log?.clause(clause);
    this.formula.store(clause, ORIGINAL, 0, id);
  }

  add(clause: readonly number[]): void {
    if (this.isInQuery) this.endQuery();
    this.scope.include(clause);
    this.scope.keep();
    this.log?.assertion();
    this.define(clause);
  }

  /**
   * Whether the clauses, the assumptions and the `temporary` clause can hold together.
   * Undefined if that takes more conflicts than the budget.
   */
  solve(
    assumptions: readonly number[],
    temporary?: readonly number[],
    budget: number = Infinity,
  ): boolean | undefined {
    const { formula, scope, search } = this;
    this.endQuery();
    this.isInQuery = true;
    this.log?.query(assumptions, temporary);
    const assumed = temporary ? [this.activation, ...assumptions] : assumptions;
    if (temporary) {
      assert(!formula.proof && !this.isKept, 'a temporary clause goes without proofs and elimination');
      formula.store([...temporary, this.activation ^ 1], TEMPORARY, 0, 0);
      scope.include(temporary);
    }
    scope.include(assumed);
    this.scoped += scope.size;
    search.start(assumed, temporary ? this.activation : -1);
    const lastConflict = search.conflicts + budget;
    let answer = search.run(lastConflict, this.nextElimination());
    while (answer === undefined && search.conflicts <= lastConflict) {
      this.eliminate(assumed);
      answer = search.run(lastConflict, this.nextElimination());
    }
    this.core = answer === false ? search.core.filter((literal) => literal !== this.activation) : NONE;
    this.log?.answer(answer);
    return answer;
  }

  /** After a satisfiable query: 1 if the literal is true, -1 if false, 0 if the query does not depend on it. */
  value(literal: number): number {
    const value = this.formula.trail.values[literal];
    return value === TRUE ? 1 : value === FALSE ? -1 : 0;
  }

  /** The next decision on this variable will make the literal true. */
  prefer(literal: number): void {
    this.endQuery();
    this.formula.trail.phases[literal >> 1] = literal & 1;
  }

  private endQuery(): void {
    const { trail, clauses } = this.formula;
    this.isInQuery = false;
    trail.backtrack(0);
    clauses.dropTemporaries();
    this.scope.clear();
    // A query that was cut short may leave a unit that is yet to be propagated.
    if (trail.head < trail.size) this.formula.propagateUnits();
    const value = trail.values[this.activation];
    if (value !== OPEN && value !== OUTSIDE) this.activation = this.newLiteral();
  }

  /** At how many propagations. Without new variables, each round waits much longer than the last. */
  private nextElimination(): number {
    if (!this.isKept) return Infinity;
    const { propagations, variables } = this.lastElimination;
    const patience = this.variables > 1.1 * variables ? 1 : 4 * this.eliminations;
    const interval = PROPAGATIONS_PER_CLAUSE_TO_ELIMINATE * (this.formula.clauses.originals + 1000);
    return propagations + patience * interval;
  }

  private eliminate(assumed: readonly number[]): void {
    const { formula, eliminated, variables, deadline } = this;
    const needed = new Set([this.activation, ...assumed].map((literal) => literal >> 1));
    formula.trail.backtrack(0);
    formula.propagateUnits();
    const slack = Math.min(MOST_ADDED_CLAUSES, 2 * this.eliminations++);
    let tried = 0;
    let isWanted = true;
    // An interruption would leave clauses unwatched, so it is only noted, and the next poll throws it.
    const proceed = (): boolean =>
      (isWanted &&= ++tried % 1024 > 0 || (deadline.clock.proceed() && deadline.remainingMs > 0));
    if (formula.isConsistent)
      new Elimination(formula, eliminated, slack, variables).run(
        (v) => needed.has(v) || this.isKept!(v),
        proceed,
      );
    this.scope.replace(variables, (variable) => eliminated[variable] === 0);
    this.lastElimination = { propagations: formula.trail.propagations, variables };
  }
}
