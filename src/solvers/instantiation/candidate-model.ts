// The least part of the ground solver's model that satisfies the ground clauses: few terms, and few true atoms.
import type { Rational } from '../../logic/rational.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { apply, numberOf, type Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import type { SolverModel } from '../smt/index.js';
import type { FirstOrderClause, SignedAtom } from './clauses.js';
import type { TotalOrder } from './total-orders.js';

/** The terms that are equal in the model. */
export interface TermClass {
  readonly id: number;
  /** Its member of the least generation. */
  term: Term;
  generation: number;
  readonly ranks: Map<TotalOrder, Rational>;
}

/** For a symbol, its entries by their arguments. */
interface Table {
  readonly rows: (readonly TermClass[])[];
  readonly results: Map<number, TermClass | true>;
}

const MOST_CLASSES = 4096;

export function keyOf(args: readonly TermClass[]): number {
  return args.reduce((key, { id }) => key * MOST_CLASSES + id, 0);
}

export class CandidateModel {
  readonly domains = new Map<Sort, TermClass[]>();
  private readonly tables = new Map<Sym, Table>();
  private readonly classesByValue = new Map<Term, TermClass>();
  private readonly classesByTerm = new Map<Term, TermClass>();
  private additions = 0;

  constructor(
    private readonly model: SolverModel,
    private readonly orders: ReadonlyMap<Sym, TotalOrder>,
    private readonly generationOf: (term: Term) => number,
  ) {}

  /** The term is in the domain from now on. */
  include(term: Term): TermClass {
    return cached(this.classesByTerm, term, () => {
      const args = term.args.map((arg) => this.include(arg));
      const generation = this.generationOf(term);
      const members = cached(this.classesByValue, this.model.evaluate(term), () => {
        const added = { id: this.classesByValue.size, term, generation, ranks: new Map() };
        addToGroup(this.domains, term.sort, added);
        return added;
      });
      if (generation < members.generation) Object.assign(members, { term, generation });
      if (term.op === 'apply') this.enter(term.symbol, args, members);
      return members;
    });
  }

  /** Adds terms and true atoms until each clause has a true literal. */
  satisfy(clauses: readonly FirstOrderClause[]): void {
    for (let before = -1; before < this.additions;) {
      before = this.additions;
      for (const clause of clauses) if (!clause.some((literal) => this.isTrue(literal))) this.justify(clause);
    }
  }

  rowsOf(relation: Sym): readonly (readonly TermClass[])[] {
    return this.tables.get(relation)?.rows ?? [];
  }

  /** Undefined where the model has no such term. */
  classOf(term: Term, binding?: ReadonlyMap<Term, TermClass>): TermClass | undefined {
    const known = binding?.get(term) ?? this.classesByTerm.get(term);
    if (known || term.op !== 'apply') return known;
    const args = this.classesOf(term.args, binding);
    return args && (this.tables.get(term.symbol)?.results.get(keyOf(args)) as TermClass | undefined);
  }

  /** A literal about a term that the model lacks is not true, whatever its sign. */
  isTrue({ atom, isPositive }: SignedAtom, binding?: ReadonlyMap<Term, TermClass>): boolean {
    const args = this.classesOf(atom.args, binding);
    if (!args) return false;
    if (atom.op !== 'apply') return (args[0] === args[1]) === isPositive;
    const order = this.orders.get(atom.symbol);
    if (order) return this.rankOf(args[0], order).compare(this.rankOf(args[1], order)) <= 0 === isPositive;
    return (this.tables.get(atom.symbol)?.results.has(keyOf(args)) ?? false) === isPositive;
  }

  private justify(clause: FirstOrderClause): void {
    const holds = ({ atom, isPositive }: SignedAtom): boolean => {
      const order = atom.op === 'apply' ? this.orders.get(atom.symbol) : undefined;
      return this.model.holds(order ? order.comparison(atom.args) : atom) === isPositive;
    };
    const costOf = ({ atom, isPositive }: SignedAtom): number =>
      Number(isPositive) + 2 * atom.args.filter((arg) => !this.classOf(arg)).length;
    const chosen = clause.toSorted((a, b) => costOf(a) - costOf(b)).find(holds);
    if (!chosen) return;
    const { atom, isPositive } = chosen;
    const args = atom.args.map((arg) => this.include(arg));
    if (isPositive && atom.op === 'apply' && atom.sort === BOOL) this.enter(atom.symbol, args, true);
  }

  private enter(symbol: Sym, args: readonly TermClass[], result: TermClass | true): void {
    const table = cached(this.tables, symbol, () => ({ rows: [], results: new Map() }));
    if (table.results.has(keyOf(args))) return;
    table.results.set(keyOf(args), result);
    table.rows.push(args);
    this.additions++;
  }

  private classesOf(terms: readonly Term[], binding?: ReadonlyMap<Term, TermClass>): TermClass[] | undefined {
    const classes: TermClass[] = [];
    for (const term of terms) {
      const found = this.classOf(term, binding);
      if (!found) return undefined;
      classes.push(found);
    }
    return classes;
  }

  private rankOf({ ranks, term }: TermClass, order: TotalOrder): Rational {
    return cached(ranks, order, () => numberOf(this.model.evaluate(apply(order.rank, [term])))!);
  }
}
