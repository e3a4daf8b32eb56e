// Integers that are only compared, as the names of nodes and rounds are, become elements of uninterpreted sorts, with a
// total order where they need one. The integers are a model of those sorts, so what holds for the sorts holds for them.
import { cached } from '../support/cached.js';
import { Unsupported } from '../support/unsupported.js';
import { and, distinct, eq, forall, implies, le, not, or, variablesFor } from './build.js';
import { IntegerRoles, type Occurrence, type Role } from './integer-roles.js';
import { constArray, make, type InferredOperator } from './signature.js';
import { BOOL, INT, arraySort, sortsWithin, uninterpretedSort, type Sort } from './sort.js';
import { variableAvoiding } from './substitute.js';
import {
  Sym,
  apply,
  binder,
  fresh,
  int,
  isBinder,
  variable,
  withArguments,
  type Application,
  type Term,
  type Variable,
} from './term.js';
import { reduceTerm, subterms } from './walk.js';

export interface IndexSort {
  readonly sort: Sort;
  readonly order?: Sym;
  /** For the literals, the least first. */
  readonly constants: ReadonlyMap<bigint, Application>;
}

export class IndexSorts {
  readonly list: readonly IndexSort[];
  /** The orders and the constants for literals. */
  readonly rigid: readonly Sym[];
  readonly axioms: readonly Term[];
  private readonly symbols = new Map<Sym, Sym>();
  private readonly terms = new Map<Occurrence, Term>();

  private constructor(
    private readonly roles: IntegerRoles,
    private readonly formulas: ReadonlyMap<Term, Occurrence>,
    private readonly sorts: ReadonlyMap<Role, IndexSort>,
  ) {
    this.list = [...sorts.values()];
    this.rigid = this.list.flatMap(({ order, constants }) => [
      ...(order ? [order] : []),
      ...[...constants.values()].map(({ symbol }) => symbol),
    ]);
    this.axioms = this.list.flatMap(axiomsOf);
  }

  /** Undefined unless there is an index over Int, and the formulas compute none. `alike` are symbols that keep one signature. */
  static of(formulas: readonly Term[], alike: readonly (readonly [Sym, Sym])[] = []): IndexSorts | undefined {
    const roles = new IntegerRoles();
    let occurrences: Map<Term, Occurrence>;
    try {
      occurrences = new Map(formulas.map((formula) => [formula, roles.add(formula)]));
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
    for (const [first, second] of alike) roles.identify(first, second);
    const roots = roles.all.filter((role) => role.root === role);
    const indices = roots.filter(({ isIndex }) => isIndex);
    if (indices.length === 0 || indices.some(({ isComputed }) => isComputed)) return undefined;
    const used = subterms(formulas).flatMap((term) => [term, ...(isBinder(term) ? term.bound : [])]);
    const taken = new Set(sortsWithin(used.map(({ sort }) => sort)));
    // A control location, with its many literals, is better off as a number.
    const chosen = roots.filter((role) => !role.isComputed && (role.isIndex || role.literals.size <= 1));
    return new IndexSorts(
      roles,
      occurrences,
      new Map(chosen.map((role) => [role, indexSortFor(role, taken)])),
    );
  }

  readonly symbolFor = (symbol: Sym): Sym =>
    cached(this.symbols, symbol, () => {
      const signature = this.roles.signatureOf(symbol);
      const sorts = [...symbol.parameters, symbol.sort].map((sort, i) =>
        this.sortFor(sort, [...signature[i]]),
      );
      const retyped = new Sym(symbol.name, sorts.slice(0, -1), sorts.at(-1)!);
      return retyped.hasSignatureOf(symbol) ? symbol : retyped;
    });

  /** Of one of the given formulas. */
  readonly translate = (formula: Term): Term => this.termFor(this.formulas.get(formula)!);

  /** A formula about the new sorts, as one about integers. */
  restore(formula: Term): Term {
    const sorts = this.list;
    const originals = new Map([...this.symbols].map(([original, retyped]) => [retyped, original]));
    const literals = new Map<Term, Term>(
      sorts.flatMap(({ constants }) => [...constants].map(([value, constant]) => [constant, int(value)])),
    );
    const variables = new Map<Variable, Variable>();
    const restoredVariable = (one: Variable): Variable =>
      cached(variables, one, () =>
        variableAvoiding(one.name, this.restoreSort(one.sort), new Set(variables.values())),
      );
    return reduceTerm<Term>(formula, (term, args) => {
      if (term.op === 'variable') return restoredVariable(term);
      if (isBinder(term)) return binder(term.op, term.bound.map(restoredVariable), args[0]);
      if (term.op !== 'apply') return rebuilt(term, args, this.restoreSort(term.sort));
      if (sorts.some(({ order }) => order === term.symbol)) return le(args[0], args[1]);
      return literals.get(term) ?? apply(originals.get(term.symbol) ?? term.symbol, args);
    });
  }

  restoreSort(sort: Sort): Sort {
    if (sort.kind === 'array') return arraySort(this.restoreSort(sort.index), this.restoreSort(sort.element));
    return this.list.some((one) => one.sort === sort) ? INT : sort;
  }

  private termFor(occurrence: Occurrence): Term {
    return cached(this.terms, occurrence, () => {
      const { term, roles, bound } = occurrence;
      const args = occurrence.args.map((arg) => this.termFor(arg));
      const sort = this.sortFor(term.sort, [...roles]);
      if (term.op === 'variable') return variable(term.name, sort);
      if (term.op === 'apply') return apply(this.symbolFor(term.symbol), args);
      if (isBinder(term))
        return binder(
          term.op,
          bound.map((one) => this.termFor(one) as Variable),
          args[0],
        );
      if (term.op === 'literal')
        return this.sorts.get(roles[0]?.root)?.constants.get(term.value as bigint) ?? term;
      const order = this.sorts.get(occurrence.args[0]?.roles[0]?.root)?.order;
      if (order && term.op === '<=') return apply(order, args);
      if (order && term.op === '<') return not(apply(order, args.toReversed()));
      return rebuilt(term, args, sort);
    });
  }

  /** Uses up the roles. */
  private sortFor(sort: Sort, roles: Role[]): Sort {
    if (sort.kind === 'array')
      return arraySort(this.sortFor(sort.index, roles), this.sortFor(sort.element, roles));
    return (sort === INT && this.sorts.get(roles.shift()!.root)?.sort) || sort;
  }
}

/** The operation over arguments whose sorts may have changed. */
function rebuilt(term: Term, args: readonly Term[], sort: Sort): Term {
  if (term.op === 'const-array' && sort.kind === 'array') return constArray(sort.index, args[0]);
  const isRetyped = args.some((arg, i) => arg.sort !== term.args[i].sort);
  return isRetyped ? make(term.op as InferredOperator, args) : withArguments(term, args);
}

function indexSortFor({ isOrdered, literals }: Role, taken: Set<Sort>): IndexSort {
  let number = 0;
  while (taken.has(uninterpretedSort(`index${number}_`))) number++;
  const sort = uninterpretedSort(`index${number}_`);
  taken.add(sort);
  const values = [...literals].sort((a, b) => (a < b ? -1 : 1));
  return {
    sort,
    order: isOrdered ? new Sym('le', [sort, sort], BOOL) : undefined,
    constants: new Map(values.map((value) => [value, fresh(`literal${value}`, sort)])),
  };
}

function axiomsOf({ sort, order, constants }: IndexSort): Term[] {
  const differ = constants.size > 1 ? [distinct([...constants.values()])] : [];
  if (!order) return differ;
  const [x, y, z] = variablesFor([sort, sort, sort]);
  const below = (...pair: Term[]): Term => apply(order, pair);
  const neighbours = [...constants].flatMap(([value, constant], i, ascending) => {
    const [next, nextConstant] = ascending[i + 1] ?? [];
    if (!nextConstant) return [];
    const noneBetween = forall([x], or(below(x, constant), below(nextConstant, x)));
    return [below(constant, nextConstant), ...(next === value + 1n ? [noneBetween] : [])];
  });
  return [
    forall([x, y], or(below(x, y), below(y, x))),
    forall([x, y, z], implies(and(below(x, y), below(y, z)), below(x, z))),
    forall([x, y], implies(and(below(x, y), below(y, x)), eq(x, y))),
    ...differ,
    ...neighbours,
  ];
}
