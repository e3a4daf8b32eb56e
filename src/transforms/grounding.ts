// Terms over a finite universe. Each of its sorts becomes an enumeration, a function or array over such
// sorts becomes one symbol for each cell, and a quantifier becomes a conjunction or a disjunction.
import { all, any, build, eq, fold, ite, not, select, store } from '../logic/build.js';
import { constArray, construct, element } from '../logic/signature.js';
import { arraySort, datatypeSorts, enumSort, type DatatypeSort, type Sort } from '../logic/sort.js';
import {
  FALSE,
  Sym,
  TRUE,
  apply,
  binder,
  isBinder,
  variable,
  type Binder,
  type Term,
  type Variable,
} from '../logic/term.js';
import { tuplesOf, valuesOf, type Universe } from '../logic/values.js';
import { conjuncts, disjuncts, reduceTerm } from '../logic/walk.js';
import { cached } from '../support/cached.js';

/** The most cells of one symbol, and the most instances of one quantifier. */
const LARGEST_EXPANSION = 200_000;

export class InstanceTooLarge extends Error {}

/** What a symbol is split into. */
export interface SymbolCells {
  /** The sorts of the leading parameters and array indices that pick a cell, as the symbol has them. */
  readonly dimensions: readonly Sort[];
  /** The last dimension varies fastest. */
  readonly symbols: readonly Sym[];
}

interface Scope {
  readonly values: ReadonlyMap<Term, Term>;
  readonly cache: Map<Term, Term>;
}

export class Grounding {
  private readonly sorts = new Map<Sort, Sort>();
  private readonly originalSorts = new Map<Sort, Sort>();
  private readonly domains = new Map<Sort, Term[] | undefined>();
  private readonly cells = new Map<Sym, SymbolCells>();
  private readonly closed: Scope = { values: new Map(), cache: new Map() };

  constructor(readonly universe: Universe) {}

  /** The ground values of a sort, before or after grounding, if they can be listed. */
  domainOf(sort: Sort): readonly Term[] | undefined {
    if (!this.domains.has(sort)) this.domains.set(sort, valuesOf(this.sortOf(sort), new Map()));
    return this.domains.get(sort);
  }

  private standsForUninterpreted(sort: Sort): boolean {
    return this.originalSorts.get(sort)?.kind === 'uninterpreted';
  }

  cellsOf(symbol: Sym): SymbolCells {
    return cached(this.cells, symbol, () => this.split(symbol));
  }

  /** `values` gives ground terms for the term's free variables. */
  ground(term: Term, values?: ReadonlyMap<Term, Term>): Term {
    return this.groundIn(term, values ? { values, cache: new Map() } : this.closed);
  }

  /** The value of an original symbol, from those of its cells. Undefined if one of them is. */
  restoreValueOf(symbol: Sym, valueOfCell: (cell: Sym) => Term | undefined): Term | undefined {
    const { dimensions, symbols } = this.cellsOf(symbol);
    const values = symbols.map(valueOfCell);
    if (!values.every((value) => value !== undefined)) return undefined;
    const original = (sort: Sort): Sort => this.originalSortOf(sort);
    return reduceTerm<Term>(this.nest(dimensions, values), (term, args) =>
      term.op === 'construct' && this.standsForUninterpreted(term.sort)
        ? element(original(term.sort), term.indices[0])
        : withSorts(term, args, original),
    );
  }

  private sortOf(sort: Sort): Sort {
    if (sort.kind === 'array') return arraySort(this.sortOf(sort.index), this.sortOf(sort.element));
    if (this.originalSorts.has(sort)) return sort;
    if (!this.sorts.has(sort)) {
      const size = this.universe.get(sort);
      if (sort.kind === 'datatype') this.redeclare(sort.group);
      else if (sort.kind !== 'uninterpreted' || size === undefined) return sort;
      else if (size > LARGEST_EXPANSION) throw new InstanceTooLarge(`${sort.name} has too many elements`);
      else {
        const names = Array.from({ length: size }, (_, position) => `${sort.name}_${position}`);
        this.pair(sort, enumSort(sort.name, names));
      }
    }
    return this.sorts.get(sort)!;
  }

  private originalSortOf(sort: Sort): Sort {
    if (sort.kind !== 'array') return this.originalSorts.get(sort) ?? sort;
    return arraySort(this.originalSortOf(sort.index), this.originalSortOf(sort.element));
  }

  private pair(original: Sort, ground: Sort): void {
    this.sorts.set(original, ground);
    this.originalSorts.set(ground, original);
  }

  private redeclare(group: readonly DatatypeSort[]): void {
    const fieldSort = (sort: Sort): Sort | number =>
      sort.kind === 'datatype' && sort.group === group ? group.indexOf(sort) : this.sortOf(sort);
    const declarations = group.map(({ name, constructors }) => ({
      name,
      constructors: constructors.map((constructor) => ({
        name: constructor.name,
        fields: constructor.fields.map((field) => ({ name: field.name, sort: fieldSort(field.sort) })),
      })),
    }));
    datatypeSorts(declarations).forEach((ground, position) => this.pair(group[position], ground));
  }

  private split(symbol: Sym): SymbolCells {
    const dimensions: Sort[] = [];
    const parameters = [...symbol.parameters];
    let { sort } = symbol;
    while (parameters.length > 0 && this.domainOf(parameters[0])) dimensions.push(parameters.shift()!);
    for (; parameters.length === 0 && sort.kind === 'array' && this.domainOf(sort.index); sort = sort.element)
      dimensions.push(sort.index);
    const remaining = parameters.map((parameter) => this.sortOf(parameter));
    const symbols = this.tuplesOver(dimensions, symbol.name).map(
      (tuple) => new Sym([symbol.name, ...tuple.map(nameOfValue)].join('.'), remaining, this.sortOf(sort)),
    );
    return { dimensions, symbols };
  }

  private tuplesOver(sorts: readonly Sort[], subject: string): Term[][] {
    const domains = sorts.map((sort) => this.domainOf(sort)!);
    if (domains.reduce((count, domain) => count * domain.length, 1) > LARGEST_EXPANSION)
      throw new InstanceTooLarge(`${subject} has more than ${LARGEST_EXPANSION} instances`);
    return tuplesOf(domains);
  }

  private groundIn(root: Term, scope: Scope): Term {
    const before = (term: Term): Term | undefined => {
      if (scope !== this.closed && term.freeVariables.length === 0) return this.groundIn(term, this.closed);
      if (term.op === 'variable')
        return scope.values.get(term) ?? variable(term.name, this.sortOf(term.sort));
      if (!isBinder(term)) return undefined;
      return term.op === 'lambda' ? this.groundLambda(term, scope) : this.groundQuantifier(term, scope);
    };
    return reduceTerm<Term>(root, (term, args) => this.combine(term, args), before, scope.cache);
  }

  private groundWith(body: Term, scope: Scope, bound: readonly Variable[], values: readonly Term[]): Term {
    const inner = new Map(scope.values);
    bound.forEach((name, position) => inner.set(name, values[position]));
    return this.ground(body, inner);
  }

  private groundLambda(term: Binder, scope: Scope): Term {
    const [index] = term.bound;
    const body = (value: Term): Term => this.groundWith(term.args[0], scope, [index], [value]);
    const domain = this.domainOf(index.sort);
    if (domain) return this.table(index.sort, domain.map(body));
    const kept = variable(index.name, this.sortOf(index.sort));
    return binder('lambda', [kept], body(kept));
  }

  /** Each part of the body is repeated only for the variables that it mentions. */
  private groundQuantifier(term: Binder, scope: Scope): Term {
    const [partsOf, join, decisive] = term.op === 'forall' ? [conjuncts, all, FALSE] : [disjuncts, any, TRUE];
    const instances: Term[] = [];
    for (const part of partsOf(term.args[0])) {
      const used = term.bound.filter((bound) => part.freeVariables.includes(bound));
      const listed = used.filter((bound) => this.domainOf(bound.sort));
      const others = used.filter((bound) => !this.domainOf(bound.sort));
      const kept = others.map((bound) => variable(bound.name, this.sortOf(bound.sort)));
      const sorts = listed.map((bound) => bound.sort);
      for (const tuple of this.tuplesOver(sorts, 'a quantifier')) {
        const body = this.groundWith(part, scope, [...listed, ...others], [...tuple, ...kept]);
        if (body === decisive) return decisive;
        instances.push(kept.length === 0 ? body : fold(binder(term.op, kept, body), [body]));
      }
    }
    return join(instances);
  }

  private combine(term: Term, args: Term[]): Term {
    const [first, second, third] = args;
    const indices = term.sort.kind === 'array' ? this.domainOf(term.sort.index) : undefined;
    const tabulate = (cell: (index: Term) => Term): Term => this.table(indices![0].sort, indices!.map(cell));
    switch (term.op) {
      case 'apply':
        return this.application(term.symbol, args);
      case 'element':
        return this.domainOf(term.sort)?.[term.indices[0]] ?? term;
      case '=':
        return this.equality(first, second);
      case 'distinct':
        if (first.sort.kind !== 'array' && !this.domainOf(first.sort)) break;
        return all(args.flatMap((a, i) => args.slice(0, i).map((b) => not(this.equality(b, a)))));
      case 'ite':
        return this.choice(first, second, third);
      case 'select':
        if (!this.domainOf(second.sort)) break;
        return this.pick(second, (position) => select(first, this.domainOf(second.sort)![position]));
      case 'store':
        if (!indices) break;
        return tabulate((index) => this.choice(eq(second, index), third, select(first, index)));
    }
    return withSorts(term, args, (sort) => this.sortOf(sort));
  }

  private application(symbol: Sym, args: readonly Term[]): Term {
    const { dimensions, symbols } = this.cellsOf(symbol);
    const rest = args.slice(dimensions.length);
    const read = (level: number, offset: number): Term => {
      if (level === dimensions.length) return apply(symbols[offset], rest);
      const domain = this.domainOf(dimensions[level])!;
      const below = (position: number): Term => read(level + 1, offset * domain.length + position);
      if (level < args.length) return this.pick(args[level], below);
      return this.table(dimensions[level], [...domain.keys()].map(below));
    };
    return read(0, 0);
  }

  /** The case that the index selects. */
  private pick(index: Term, caseAt: (position: number) => Term): Term {
    if (index.op === 'construct') return caseAt(index.indices[0]);
    const domain = this.domainOf(index.sort)!;
    let picked = caseAt(domain.length - 1);
    for (let position = domain.length - 2; position >= 0; position--)
      picked = this.choice(eq(index, domain[position]), caseAt(position), picked);
    return picked;
  }

  private choice(condition: Term, then: Term, otherwise: Term): Term {
    const indices = then.sort.kind === 'array' ? this.domainOf(then.sort.index) : undefined;
    if (!indices || condition.op === 'literal') return ite(condition, then, otherwise);
    const cells = indices.map((index) =>
      this.choice(condition, select(then, index), select(otherwise, index)),
    );
    return this.table(indices[0].sort, cells);
  }

  private equality(left: Term, right: Term): Term {
    const indices = left.sort.kind === 'array' ? this.domainOf(left.sort.index) : undefined;
    if (indices) return all(indices.map((index) => this.equality(select(left, index), select(right, index))));
    return this.domainOf(left.sort)?.length === 1 ? TRUE : eq(left, right);
  }

  private table(indexSort: Sort, cells: readonly Term[]): Term {
    const indices = this.domainOf(indexSort)!;
    return cells.reduce(
      (array, cell, position) => (cell === cells[0] ? array : store(array, indices[position], cell)),
      constArray(indices[0].sort, cells[0]),
    );
  }

  private nest(dimensions: readonly Sort[], values: readonly Term[]): Term {
    if (dimensions.length === 0) return values[0];
    const domain = this.domainOf(dimensions[0])!;
    const stride = values.length / domain.length;
    const rows = domain.map((_, row) =>
      this.nest(dimensions.slice(1), values.slice(row * stride, (row + 1) * stride)),
    );
    return this.table(dimensions[0], rows);
  }
}

function nameOfValue(value: Term): string {
  if (value.op === 'construct') return (value.sort as DatatypeSort).constructors[value.indices[0]].name;
  return String(value === TRUE);
}

/** The term over new arguments, with the sorts that it spells out itself replaced. */
function withSorts(term: Term, args: readonly Term[], replaced: (sort: Sort) => Sort): Term {
  switch (term.op) {
    case 'literal':
    case 'element':
      return term;
    case 'variable':
      return variable(term.name, replaced(term.sort));
    case 'apply':
      return apply(term.symbol, args);
    case 'forall':
    case 'exists':
    case 'lambda':
      return binder(
        term.op,
        term.bound.map((bound) => variable(bound.name, replaced(bound.sort))),
        args[0],
      );
    case 'const-array':
      return constArray(replaced((term.sort as Sort & { kind: 'array' }).index), args[0]);
    case 'construct':
      return construct(replaced(term.sort) as DatatypeSort, term.indices[0], args);
    default:
      return build(term.op, args, term.indices);
  }
}
