// Carries plain data with terms in it from one thread to another, where terms are interned anew.
import { doubled } from '../logic/aig/aig.js';
import { cached } from '../support/cached.js';
import { Rational } from '../logic/rational.js';
import {
  arraySort,
  bitVecSort,
  datatypeSorts,
  isSort,
  uninterpretedSort,
  BOOL,
  INT,
  REAL,
  type Sort,
} from '../logic/sort.js';
import {
  Sym,
  apply,
  binder,
  bitVec,
  bool,
  int,
  isBinder,
  isTerm,
  real,
  uncheckedOperation,
  variable,
  type Term,
  type Variable,
} from '../logic/term.js';
import { reduceTerm } from '../logic/walk.js';

type PackedConstructor = { name: string; fields: { name: string; sort: number }[] };
/** A field's sort below zero is a member of the group: -1 is the first. */
type PackedSort =
  | { kind: 'bool' | 'int' | 'real' }
  | { kind: 'bitvec'; width: number }
  | { kind: 'array'; index: number; element: number }
  | { kind: 'uninterpreted'; name: string }
  | { kind: 'datatype'; member: number; group: { name: string; constructors: PackedConstructor[] }[] };

/** Survives structured cloning. `T` is the type of what was packed. */
export interface Packed<T> {
  readonly sorts: PackedSort[];
  /** JSON of a list of `PackedSymbol`. */
  readonly symbols: string;
  /** By the symbols' positions. */
  readonly codings: ReadonlyMap<number, Sym['coding']>;
  /** For each term: its operator, sort, payload, number of arguments, and arguments. */
  readonly terms: Int32Array;
  /** The operators and payloads, which `terms` gives by position. */
  readonly parts: unknown[];
  readonly root: unknown;
  readonly type?: T;
}

/** A number stands for a symbol that both threads already know. */
type PackedSymbol = number | [name: string, sort: number, ...parameters: number[]];

/**
 * A reference is this mark, a letter for its kind, and a position or text. Cloning cannot be interrupted, and is many
 * times faster for strings than for objects.
 */
const MARK = '\0';

/** The first value that passes through a codec, the model, fixes the symbols that later values share. */
export class Codec {
  private shared: Sym[] | undefined;
  private positions = new Map<Sym, number>();

  pack<T>(value: T): Packed<T> {
    const packer = new Packer(this.positions);
    const root = mapLeaves(value, (leaf) => packer.reference(leaf));
    this.share([...packer.symbolPositions.keys()]);
    const { sorts, symbols, codings, terms, cells, parts } = packer;
    return { sorts, symbols: JSON.stringify(symbols), codings, terms: terms.slice(0, cells), parts, root };
  }

  unpack<T>(packed: Packed<T>): T {
    const sorts: Sort[] = [];
    for (const sort of packed.sorts) sorts.push(unpackSort(sort, sorts));
    const symbols = (JSON.parse(packed.symbols) as PackedSymbol[]).map((symbol, position) => {
      if (typeof symbol === 'number') return this.shared![symbol];
      const [name, sort, ...parameters] = symbol;
      return new Sym(
        name,
        parameters.map((at) => sorts[at]),
        sorts[sort],
        packed.codings.get(position),
      );
    });
    this.share(symbols);
    const tables: Record<string, readonly unknown[]> = {
      t: unpackTerms(packed, sorts, symbols),
      y: symbols,
      o: sorts,
    };
    return mapLeaves(packed.root, (leaf) => {
      if (typeof leaf !== 'string') return undefined;
      const [kind, rest] = [leaf[1], leaf.slice(2)];
      if (kind in tables) return tables[kind][Number(rest)];
      return kind === 'r' ? Rational.parse(rest) : rest;
    }) as T;
  }

  private share(symbols: Sym[]): void {
    if (this.shared) return;
    this.shared = symbols;
    this.positions = new Map(symbols.map((symbol, position) => [symbol, position]));
  }
}

/** Copies arrays, maps, sets and plain objects, with their sharing. `replace` gets the first say on every object and marked string. */
function mapLeaves(root: unknown, replace: (value: object | string) => unknown): unknown {
  const copies = new Map<object, unknown>();
  const pending: (() => void)[] = [];
  const copy = (value: unknown): unknown => {
    if (typeof value === 'string' && value[0] === MARK) return replace(value);
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    let result = copies.get(value);
    if (result === undefined) copies.set(value, (result = replace(value) ?? container(value)));
    return result;
  };
  const filled = <C>(empty: C, fill: (target: C) => void): C => {
    pending.push(() => fill(empty));
    return empty;
  };
  const container = (value: object): object => {
    if (Array.isArray(value))
      return filled<unknown[]>([], (target) => value.forEach((item, i) => (target[i] = copy(item))));
    if (value instanceof Set)
      return filled(new Set(), (target) => value.forEach((item) => target.add(copy(item))));
    if (value instanceof Map)
      return filled(new Map(), (target) => value.forEach((item, key) => target.set(copy(key), copy(item))));
    return filled<Record<string, unknown>>({}, (target) =>
      Object.entries(value).forEach(([key, item]) => (target[key] = copy(item))),
    );
  };
  const result = copy(root);
  for (let fill = pending.pop(); fill; fill = pending.pop()) fill();
  return result;
}

class Packer {
  readonly sorts: PackedSort[] = [];
  readonly symbols: PackedSymbol[] = [];
  readonly codings = new Map<number, Sym['coding']>();
  terms: Int32Array = new Int32Array(64);
  cells = 0;
  readonly parts: unknown[] = [];
  private readonly partPositions = new Map<unknown, number>();
  readonly symbolPositions = new Map<Sym, number>();
  private readonly sortPositions = new Map<Sort, number>();
  private readonly termPositions = new Map<Term, number>();
  private termCount = 0;

  constructor(private readonly shared: ReadonlyMap<Sym, number>) {}

  reference(value: object | string): string | undefined {
    if (typeof value === 'string') return `${MARK}s${value}`;
    if (isTerm(value)) return `${MARK}t${this.term(value)}`;
    if (value instanceof Sym) return `${MARK}y${this.symbol(value)}`;
    if (value instanceof Rational) return `${MARK}r${value}`;
    return isSort(value) ? `${MARK}o${this.sort(value)}` : undefined;
  }

  private term(root: Term): number {
    const add = (term: Term, args: number[]): number => {
      const payload = this.payload(term);
      while (this.cells + 4 + args.length > this.terms.length) this.terms = doubled(this.terms);
      for (const cell of [this.part(term.op), this.sort(term.sort), this.part(payload), args.length])
        this.terms[this.cells++] = cell;
      for (const arg of args) this.terms[this.cells++] = arg;
      return this.termCount++;
    };
    return reduceTerm(root, add, undefined, this.termPositions);
  }

  private part(value: unknown): number {
    // V8 hashes only the low word of a bigint.
    if (typeof value === 'bigint') return this.parts.push(value) - 1;
    return cached(this.partPositions, value, () => this.parts.push(value) - 1);
  }

  private payload(term: Term): unknown {
    if (term.op === 'literal') return term.value instanceof Rational ? term.value.toString() : term.value;
    if (term.op === 'variable') return term.name;
    if (term.op === 'apply') return this.symbol(term.symbol);
    if (isBinder(term)) return term.bound.map((bound) => this.term(bound));
    return term.indices.length === 0 ? undefined : term.indices;
  }

  private symbol(symbol: Sym): number {
    let position = this.symbolPositions.get(symbol);
    if (position === undefined) {
      const { name, parameters, sort, coding } = symbol;
      const packed: PackedSymbol = this.shared.get(symbol) ?? [
        name,
        this.sort(sort),
        ...parameters.map((one) => this.sort(one)),
      ];
      this.symbolPositions.set(symbol, (position = this.symbols.push(packed) - 1));
      if (coding) this.codings.set(position, coding);
    }
    return position;
  }

  private sort(sort: Sort): number {
    let position = this.sortPositions.get(sort);
    if (position === undefined) {
      const packed = this.packSort(sort);
      this.sortPositions.set(sort, (position = this.sorts.push(packed) - 1));
    }
    return position;
  }

  private packSort(sort: Sort): PackedSort {
    if (sort.kind === 'array')
      return { kind: 'array', index: this.sort(sort.index), element: this.sort(sort.element) };
    if (sort.kind !== 'datatype') return sort;
    const members: readonly Sort[] = sort.group;
    const fieldSort = (field: Sort): number =>
      members.includes(field) ? -1 - members.indexOf(field) : this.sort(field);
    const group = sort.group.map(({ name, constructors }) => ({
      name,
      constructors: constructors.map((c) => ({
        name: c.name,
        fields: c.fields.map((f) => ({ name: f.name, sort: fieldSort(f.sort) })),
      })),
    }));
    return { kind: 'datatype', member: members.indexOf(sort), group };
  }
}

function unpackSort(packed: PackedSort, earlier: readonly Sort[]): Sort {
  switch (packed.kind) {
    case 'bool':
      return BOOL;
    case 'int':
      return INT;
    case 'real':
      return REAL;
    case 'bitvec':
      return bitVecSort(packed.width);
    case 'array':
      return arraySort(earlier[packed.index], earlier[packed.element]);
    case 'uninterpreted':
      return uninterpretedSort(packed.name);
    case 'datatype': {
      const fieldSort = (at: number): Sort | number => (at < 0 ? -1 - at : earlier[at]);
      const declarations = packed.group.map(({ name, constructors }) => ({
        name,
        constructors: constructors.map((c) => ({
          name: c.name,
          fields: c.fields.map((f) => ({ name: f.name, sort: fieldSort(f.sort) })),
        })),
      }));
      return datatypeSorts(declarations)[packed.member];
    }
  }
}

function unpackTerms(
  { terms: cells, parts }: Packed<unknown>,
  sorts: readonly Sort[],
  symbols: readonly Sym[],
): Term[] {
  const terms: Term[] = [];
  const build = (op: Term['op'], sort: Sort, payload: unknown, args: Term[]): Term => {
    switch (op) {
      case 'literal':
        if (sort.kind === 'bitvec') return bitVec(payload as bigint, sort.width);
        return sort === BOOL
          ? bool(payload as boolean)
          : sort === INT
            ? int(payload as bigint)
            : real(Rational.parse(payload as string));
      case 'variable':
        return variable(payload as string, sort);
      case 'apply':
        return apply(symbols[payload as number], args);
      case 'forall':
      case 'exists':
      case 'lambda':
        return binder(
          op,
          (payload as number[]).map((at) => terms[at] as Variable),
          args[0],
        );
      default:
        return uncheckedOperation(op, sort, args, payload as number[] | undefined);
    }
  };
  for (let at = 0; at < cells.length;) {
    const args: Term[] = [];
    for (let i = 0; i < cells[at + 3]; i++) args.push(terms[cells[at + 4 + i]]);
    terms.push(build(parts[cells[at]] as Term['op'], sorts[cells[at + 1]], parts[cells[at + 2]], args));
    at += 4 + args.length;
  }
  return terms;
}
