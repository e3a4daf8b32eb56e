// Enumerations as numbers, for targets that have no datatypes: a value is its position among the constructors.
//
// A symbol or variable of such a sort is kept in range by a condition. Cells of arrays and results of functions would
// need a quantifier for that, so there a number out of range is read as 0.
import {
  all,
  and,
  build,
  eq,
  exists,
  fold,
  forall,
  implies,
  ite,
  le,
  lt,
  not,
  select,
} from '../logic/build.js';
import { constArray } from '../logic/signature.js';
import { BOOL, INT, arraySort, isEnum, sortsWithin, widthOf } from '../logic/sort.js';
import type { DatatypeSort, Sort } from '../logic/sort.js';
import { variableAvoiding } from '../logic/substitute.js';
import { Sym, TRUE, apply, binder, bitVec, int, isBinder, variable } from '../logic/term.js';
import type { Application, Term, Variable } from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';
import type { HornSystem } from '../model/horn.js';
import { rewriteSystem } from '../model/rewrite.js';
import { formulasOf, sortsIn, symbolsOf, type TransitionSystem } from '../model/system.js';
import { cached } from '../support/cached.js';
import { UniqueNames } from '../support/unique-names.js';

/** The system without enumerations, with a note on each. It is left as it is if some datatype has to stay. */
export function enumerationsAsNumbers(system: TransitionSystem, carrier?: Carrier): TransitionSystem {
  const encoder = encoderFor(symbolsOf(system), formulasOf(system), carrier);
  if (!encoder) return system;
  const encoded = rewriteSystem(
    { ...system, properties: [], hints: undefined },
    (symbol) => encoder.symbol(symbol),
    (formula) => encoder.condition(formula),
  );
  const constants = symbolsOf(system).filter(({ parameters }) => parameters.length === 0);
  const ranges = constants.map((symbol) => encoder.inRange(apply(symbol))).filter((range) => range !== TRUE);
  return {
    ...encoded,
    constraints: [...encoded.constraints, ...ranges],
    properties: system.properties.map((one) => ({ ...one, formula: encoder.term(one.formula) })),
    hints: { notes: [...(system.hints?.notes ?? []), ...encoder.notes] },
  };
}

/** The same for clauses with no rigid symbols, whose atoms have variables as arguments. */
export function clausesOverNumbers(horn: HornSystem): { horn: HornSystem; notes: readonly string[] } {
  const terms = horn.clauses.flatMap(({ variables, constraint }) => [...variables, constraint]);
  const carried = horn.predicates.flatMap(({ parameters }) =>
    parameters.map((sort) => new Sym('', [], sort)),
  );
  const encoder = encoderFor(carried, terms);
  if (!encoder) return { horn, notes: [] };
  const clauses = horn.clauses.map((clause) => ({
    ...clause,
    variables: clause.variables.map((one) => encoder.term(one) as Variable),
    body: clause.body.map((atom) => encoder.term(atom) as Application),
    head: clause.head && (encoder.term(clause.head) as Application),
    constraint: all([
      ...clause.variables.map((one) => encoder.inRange(one)),
      encoder.condition(clause.constraint),
    ]),
  }));
  const predicates = horn.predicates.map((predicate) => encoder.symbol(predicate));
  return { horn: { ...horn, predicates, clauses }, notes: encoder.notes };
}

type Carrier = 'int' | 'bitvec';

function holdsEnumeration(sort: Sort): boolean {
  return sort.kind === 'array' ? [sort.index, sort.element].some(holdsEnumeration) : sort.kind === 'datatype';
}

function indexSorts(sort: Sort): Sort[] {
  return sort.kind === 'array' ? [sort.index, ...indexSorts(sort.element)] : [];
}

/** By default the numbers are bit-vectors in a model that has those and no integers. */
function encoderFor(symbols: readonly Sym[], terms: readonly Term[], carrier?: Carrier): Encoder | undefined {
  const sorts = sortsIn(symbols, terms);
  const datatypes = sorts.filter((sort) => sort.kind === 'datatype');
  // Arrays that differ only out of range stand for one array, but would be two keys.
  const keys = [...sorts.flatMap(indexSorts), ...symbols.flatMap(({ parameters }) => parameters)];
  const hasArrayKey = keys.some((sort) => sort.kind === 'array' && sortsWithin([sort]).some(isEnum));
  if (datatypes.length === 0 || !datatypes.every(isEnum) || hasArrayKey) return undefined;
  const isOverWords = sorts.some(({ kind }) => kind === 'bitvec') && !sorts.includes(INT);
  return new Encoder(carrier ?? (isOverWords ? 'bitvec' : 'int'), datatypes, terms);
}

class Encoder {
  readonly notes: string[];
  private readonly symbols = new Map<Sym, Sym>();
  private readonly terms = new Map<Term, Term>();
  private readonly conditions = new Map<Term, Term>();
  /** Variables of one name and two sorts must not become one. */
  private readonly names: UniqueNames;

  constructor(
    private readonly carrier: Carrier,
    enumerations: readonly DatatypeSort[],
    terms: readonly Term[],
  ) {
    this.notes = enumerations.map(
      ({ name, constructors }) => `${name}: ${constructors.map((one, i) => `${one.name} = ${i}`).join(', ')}`,
    );
    const variables = subterms(terms).flatMap((term) =>
      term.op === 'variable' ? [term] : isBinder(term) ? term.bound : [],
    );
    this.names = new UniqueNames(
      variables.filter(({ sort }) => !holdsEnumeration(sort)).map(({ name }) => name),
    );
  }

  symbol(symbol: Sym): Sym {
    const { name, parameters, sort } = symbol;
    if (![sort, ...parameters].some(holdsEnumeration)) return symbol;
    return cached(
      this.symbols,
      symbol,
      () =>
        new Sym(
          name,
          parameters.map((one) => this.sort(one)),
          this.sort(sort),
        ),
    );
  }

  term(root: Term): Term {
    return reduceTerm(root, (term, args) => this.encode(term, args), undefined, this.terms);
  }

  /** For a formula that has to be true. It may then ask arrays to be equal out of range too, which takes no quantifier. */
  condition(root: Term): Term {
    const combine = (term: Term, args: Term[]): Term => {
      const hasPremise = term.op === '=>' || term.op === 'ite';
      return this.encode(term, hasPremise ? args.with(0, this.term(term.args[0])) : args);
    };
    const atom = (term: Term): Term | undefined => {
      if (term.sort === BOOL && ['and', 'or', '=>', 'ite', 'exists'].includes(term.op)) return undefined;
      if (term.op !== '=' || term.args[0].sort.kind !== 'array') return this.term(term);
      return this.equal(term.args[0].sort, this.term(term.args[0]), this.term(term.args[1]), false);
    };
    return reduceTerm(root, combine, atom, this.conditions);
  }

  /** Of a term that is not yet encoded. */
  inRange(term: Term): Term {
    return term.sort.kind === 'datatype' ? this.isValue(term.sort, this.term(term)) : TRUE;
  }

  private sort(sort: Sort): Sort {
    if (sort.kind === 'array') return arraySort(this.sort(sort.index), this.sort(sort.element));
    return sort.kind === 'datatype' ? this.value(sort, 0).sort : sort;
  }

  private value({ constructors }: DatatypeSort, position: number): Term {
    if (this.carrier === 'int') return int(position);
    return bitVec(position, Math.max(1, Math.ceil(Math.log2(constructors.length))));
  }

  private isValue(sort: DatatypeSort, number: Term): Term {
    const count = sort.constructors.length;
    if (number.sort === INT) return and(le(int(0), number), lt(number, int(count)));
    return count === 2 ** widthOf(number.sort) ? TRUE : build('bvult', [number, this.value(sort, count)]);
  }

  private read(sort: Sort, cell: Term): Term {
    return sort.kind === 'datatype' ? ite(this.isValue(sort, cell), cell, this.value(sort, 0)) : cell;
  }

  private encode(term: Term, args: Term[]): Term {
    const { sort } = term;
    if (isBinder(term)) {
      const bound = term.bound.map((one) => this.term(one) as Variable);
      const range = all(term.bound.map((one) => this.inRange(one)));
      if (term.op === 'lambda') return binder('lambda', bound, args[0]);
      return term.op === 'forall'
        ? forall(bound, implies(range, args[0]))
        : exists(bound, and(range, args[0]));
    }
    switch (term.op) {
      case 'variable':
        return holdsEnumeration(sort) ? variable(this.names.take(term.name), this.sort(sort)) : term;
      case 'apply':
        return args.length === 0
          ? apply(this.symbol(term.symbol))
          : this.read(sort, apply(this.symbol(term.symbol), args));
      case 'select':
        return this.read(sort, select(args[0], args[1]));
      case 'const-array':
        return constArray(this.sort(indexSorts(sort)[0]), args[0]);
      case 'construct':
        return this.value(sort as DatatypeSort, term.indices[0]);
      case 'is':
        return eq(args[0], this.value(term.args[0].sort as DatatypeSort, term.indices[0]));
    }
    const compared = term.args[0]?.sort;
    if ((term.op !== '=' && term.op !== 'distinct') || compared.kind !== 'array') return fold(term, args);
    const pairs = args.flatMap((b, i) => args.slice(0, i).map((a) => this.equal(compared, a, b, true)));
    return all(term.op === '=' ? pairs : pairs.map(not));
  }

  private equal(sort: Sort, a: Term, b: Term, isExact: boolean): Term {
    if (sort.kind !== 'array') return isExact ? eq(this.read(sort, a), this.read(sort, b)) : eq(a, b);
    if (!(isExact ? holdsEnumeration(sort) : indexSorts(sort).some(isEnum))) return eq(a, b);
    const at = (index: Term): Term => this.equal(sort.element, select(a, index), select(b, index), isExact);
    const { index } = sort;
    if (index.kind === 'datatype')
      return all(index.constructors.map((_, position) => at(this.value(index, position))));
    const bound = variableAvoiding('index', index, new Set([...a.freeVariables, ...b.freeVariables]));
    return forall([bound], at(bound));
  }
}
