// Sort inference for integers (Claessen and Sörensson, 2003). Places that can hand each other a value have one role.
import { cached } from '../support/cached.js';
import { Unsupported } from '../support/unsupported.js';
import { INT, type Sort } from './sort.js';
import { isBinder, type Sym, type Term } from './term.js';

const DEEPEST = 500;
const MOST_VISITS = 200_000;

/** What the formulas do with the integers in some places. */
export class Role {
  isComputed = false;
  isOrdered = false;
  /** Of an array or a function. */
  isIndex = false;
  readonly literals = new Set<bigint>();
  private parent?: Role;

  get root(): Role {
    let top = this.parent;
    while (top?.parent) top = top.parent;
    return (this.parent = top) ?? this;
  }

  merge(other: Role): void {
    const [kept, merged] = [this.root, other.root];
    if (kept === merged) return;
    merged.parent = kept;
    kept.isComputed ||= merged.isComputed;
    kept.isOrdered ||= merged.isOrdered;
    kept.isIndex ||= merged.isIndex;
    for (const literal of merged.literals) kept.literals.add(literal);
  }
}

/** One occurrence of a term, with a role for each Int in its sort, from left to right. */
export interface Occurrence {
  readonly term: Term;
  readonly roles: readonly Role[];
  readonly args: readonly Occurrence[];
  readonly bound: readonly Occurrence[];
}

export class IntegerRoles {
  readonly all: Role[] = [];
  private readonly signatures = new Map<Sym, Role[][]>();
  private readonly closed = new Map<Term, Occurrence>();
  private visits = 0;

  /** For each parameter, and then for the result. */
  signatureOf(symbol: Sym): Role[][] {
    return cached(this.signatures, symbol, () => [
      ...symbol.parameters.map((sort) => this.rolesIn(sort, true)),
      this.rolesIn(symbol.sort),
    ]);
  }

  identify(first: Sym, second: Sym): void {
    merge(this.signatureOf(first).flat(), this.signatureOf(second).flat());
  }

  /** Throws `Unsupported` if the formula has a free variable, or is too large. */
  add(formula: Term): Occurrence {
    return this.occurrenceOf(formula, new Map(), 0);
  }

  /** Equal literals, constant arrays and variables in different places need not have one role. */
  private occurrenceOf(term: Term, scope: Map<Term, Occurrence>, depth: number): Occurrence {
    if (depth > DEEPEST || ++this.visits > MOST_VISITS) throw new Unsupported('a formula is too large');
    const infer = (): Occurrence => this.inferred(term, scope, depth + 1);
    if (term.freeVariables.length > 0) return cached(scope, term, infer);
    return term.hasSymbol ? cached(this.closed, term, infer) : infer();
  }

  private inferred(term: Term, outer: Map<Term, Occurrence>, depth: number): Occurrence {
    if (term.op === 'variable') throw new Unsupported('a variable is free');
    const bound = (isBinder(term) ? term.bound : []).map((one) => ({
      term: one,
      roles: this.rolesIn(one.sort),
      args: [],
      bound: [],
    }));
    const scope = isBinder(term)
      ? new Map([
          ...term.freeVariables.map((free) => [free, this.occurrenceOf(free, outer, depth)] as const),
          ...bound.map((one) => [one.term, one] as const),
        ])
      : outer;
    const args = term.args.map((arg) => this.occurrenceOf(arg, scope, depth));
    const roles = this.rolesIn(term.sort);
    this.constrain({ term, roles, args, bound });
    return { term, roles, args, bound };
  }

  private constrain({ term, roles, args, bound }: Occurrence): void {
    const given = args.map((arg) => arg.roles);
    const [a, b, c] = given;
    switch (term.op) {
      case 'literal':
        return void roles[0]?.literals.add(term.value as bigint);
      case 'apply':
        return merge(this.signatureOf(term.symbol).flat(), [...given.flat(), ...roles]);
      case '<':
      case '<=':
        for (const { root } of a) root.isOrdered = true;
        return merge(a, b);
      case '=':
      case 'distinct':
        return given.forEach((other) => merge(a, other));
      case 'ite':
        return merge([...b, ...c], [...roles, ...roles]);
      case 'select':
        return merge(a, [...b, ...roles]);
      case 'store':
        return merge([...a, ...a], [...b, ...c, ...roles]);
      case 'const-array':
        return merge(a, roles.slice(roles.length - a.length));
      case 'lambda':
        return merge([...bound[0].roles, ...a], roles);
    }
    for (const { root } of [...given.flat(), ...roles]) root.isComputed = true;
  }

  private rolesIn(sort: Sort, isIndex: boolean = false): Role[] {
    if (sort.kind === 'array')
      return [...this.rolesIn(sort.index, true), ...this.rolesIn(sort.element, isIndex)];
    if (sort !== INT) return [];
    this.all.push(Object.assign(new Role(), { isIndex }));
    return this.all.slice(-1);
  }
}

function merge(first: readonly Role[], second: readonly Role[]): void {
  first.forEach((role, i) => role.merge(second[i]));
}
