// Relations that the clauses make total orders. Any finitely many elements of such an order can be numbered, so the
// ground solver compares numbers, and needs no instance of the order's axioms.
import { eq, le } from '../../logic/build.js';
import { REAL } from '../../logic/sort.js';
import { Sym, apply, type Term } from '../../logic/term.js';
import { groupBy } from '../../support/groups.js';
import type { FirstOrderClause } from './clauses.js';

/** Each up to the order of its literals and the names of its variables. `=` is symmetric. */
const AXIOMS = [
  ['-xy', '-yz', '+xz'],
  ['+xy', '+yx'],
  ['-xy', '-yx', '=xy'],
].map((axiom) => axiom.toSorted().join());
const RENAMINGS = ['xyz', 'xzy', 'yxz', 'yzx', 'zxy', 'zyx'];

export class TotalOrder {
  readonly rank: Sym;
  private readonly element: Sym;

  constructor(
    readonly relation: Sym,
    readonly axioms: readonly FirstOrderClause[],
  ) {
    const [sort] = relation.parameters;
    this.rank = new Sym('rank', [sort], REAL);
    this.element = new Sym('element', [REAL], sort);
  }

  comparison([first, second]: readonly Term[]): Term {
    return le(apply(this.rank, [first]), apply(this.rank, [second]));
  }

  /** No other element has the term's rank. */
  antisymmetryAt(term: Term): Term {
    return eq(apply(this.element, [apply(this.rank, [term])]), term);
  }
}

export function totalOrdersOf(clauses: readonly FirstOrderClause[]): TotalOrder[] {
  const byRelation = groupBy(clauses, (clause) => {
    const relations = new Set(clause.flatMap(({ atom }) => (atom.op === 'apply' ? atom.symbol : [])));
    const isBinary = clause.every(
      ({ atom: { args } }) => args.length === 2 && args.every(({ op }) => op === 'variable'),
    );
    return isBinary && relations.size === 1 ? [...relations][0] : undefined;
  });
  return [...byRelation].flatMap(([relation, candidates]) => {
    if (!relation) return [];
    const axioms = AXIOMS.flatMap((axiom) =>
      candidates.filter((clause) => shapesOf(clause).includes(axiom)).slice(0, 1),
    );
    return axioms.length === AXIOMS.length ? new TotalOrder(relation, axioms) : [];
  });
}

function shapesOf(clause: FirstOrderClause): string[] {
  const variables = [...new Set(clause.flatMap(({ atom }) => atom.args))];
  return RENAMINGS.map((names) =>
    clause
      .map(({ atom, isPositive }) => {
        const sign = atom.op === '=' ? (isPositive ? '=' : '!') : isPositive ? '+' : '-';
        return sign + atom.args.map((arg) => names[variables.indexOf(arg)]).join('');
      })
      .sort()
      .join(),
  );
}
