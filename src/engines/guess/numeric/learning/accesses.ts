// Where a graph reads and writes arrays indexed by Int. A function of one integer counts as an array.
import { select } from '../../../../logic/build.js';
import { INT } from '../../../../logic/sort.js';
import { apply, isBinder, type Sym, type Term } from '../../../../logic/term.js';
import { rewriteTerm, subterms } from '../../../../logic/walk.js';
import { assignmentsOf, termsOf, type IndexedGraph } from '../../../../analysis/simulation/graph.js';

export interface Access {
  readonly array: Sym;
  /** Into an array of arrays, the indices before the last. */
  readonly prefix: readonly Term[];
  readonly index: Term;
  readonly isRead: boolean;
}

export function cellOf({ array, prefix, index }: Omit<Access, 'isRead'>): Term {
  const indices = [...prefix, index];
  return array.parameters.length > 0 ? apply(array, indices) : indices.reduce(select, apply(array));
}

/** The symbol below the stores, along the first branch of each `ite`. */
function rootOf(array: Term): Pick<Access, 'array' | 'prefix'> | undefined {
  const prefix: Term[] = [];
  let term = array;
  while (term.op === 'store' || term.op === 'ite' || term.op === 'select') {
    if (term.op === 'select') prefix.unshift(term.args[1]);
    term = term.args[term.op === 'ite' ? 1 : 0];
  }
  return term.op === 'apply' && term.args.length === 0 ? { array: term.symbol, prefix } : undefined;
}

/** The term as it would read if no array had been written to. */
export function withoutStores(root: Term): Term {
  return rewriteTerm(root, (term) => {
    if (term.op === 'store') return term.args[0];
    return term.op === 'ite' && term.args[1] === term.args[2] ? term.args[1] : term;
  });
}

/** Those outside quantifiers. */
export function accessesIn(roots: readonly Term[]): Access[] {
  return subterms(roots, (term) => !isBinder(term)).flatMap((term): Access[] => {
    if (term.op === 'apply' && term.args.at(-1)?.sort === INT && term.sort.kind !== 'array')
      return [{ array: term.symbol, prefix: term.args.slice(0, -1), index: term.args.at(-1)!, isRead: true }];
    if ((term.op !== 'select' && term.op !== 'store') || term.args[1].sort !== INT) return [];
    const element = term.op === 'select' ? term : term.args[2];
    const root = element.sort.kind === 'array' ? undefined : rootOf(term.args[0]);
    return root ? [{ ...root, index: term.args[1], isRead: term.op === 'select' }] : [];
  });
}

/** Arrays that are assigned to each other form a family: compilers give one array a new name in each loop. */
export class ArrayFamilies {
  private readonly parents = new Map<Sym, Sym>();

  constructor({ edges, origin }: IndexedGraph) {
    for (const [current, next] of origin.nextOf) this.join(current, next);
    for (const edge of edges) {
      for (const [current, value] of assignmentsOf(edge))
        if (value.sort.kind === 'array') this.joinTerms(apply(current), value);
      for (const term of subterms(termsOf(edge))) {
        const [first, second] = term.args.slice(-2);
        if ((term.op === '=' || term.op === 'ite') && first.sort.kind === 'array')
          this.joinTerms(first, second);
      }
    }
  }

  /** The member that stands for the family. */
  of(array: Sym): Sym {
    let root = array;
    while (this.parents.has(root)) root = this.parents.get(root)!;
    return root;
  }

  private joinTerms(first: Term, second: Term): void {
    const [a, b] = [rootOf(first)?.array, rootOf(second)?.array];
    if (a && b && a.sort === b.sort) this.join(a, b);
  }

  private join(first: Sym, second: Sym): void {
    const [a, b] = [this.of(first), this.of(second)];
    if (a !== b) this.parents.set(b, a);
  }
}
