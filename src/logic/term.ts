// Terms are an immutable, hash-consed DAG, so `===` compares them. Build them with build.ts, which
// folds what it can, or with `make` of signature.ts, which keeps them as written.
import type { Operator } from './operator.js';
import { Rational } from './rational.js';
import { BOOL, INT, REAL, arraySort, bitVecSort, type Sort } from './sort.js';
import { WORK, spend } from '../support/work.js';

/** The numbers that a bit-vector holds, in two's complement if `low` is negative, and the names that they stand for. */
export interface WordCoding {
  readonly low: bigint;
  readonly high: bigint;
  readonly names?: readonly string[];
}

/** A declared constant or function. Each declaration is a new symbol, whatever its name. */
export class Sym {
  readonly id: number = nextId++;
  /** @internal The terms that are interned here; see `intern`. */
  hosted: Hosted = null;

  constructor(
    readonly name: string,
    readonly parameters: readonly Sort[],
    readonly sort: Sort,
    /** For showing its values; see coding.ts. It has no part in the meaning. */
    readonly coding?: WordCoding,
  ) {}

  hasSignatureOf(other: Sym): boolean {
    return this.sort === other.sort && sameItems(this.parameters, other.parameters);
  }
}

/** A `lambda` binds exactly one variable, and is an array. */
export type BinderKind = 'forall' | 'exists' | 'lambda';

interface Common {
  /** Grows with the time of creation, so arguments have smaller ids than their term. */
  readonly id: number;
  readonly sort: Sort;
  readonly args: readonly Term[];
  /** Ordered by id. */
  readonly freeVariables: readonly Variable[];
  /** The number of nodes in the unfolded tree, capped at `SIZE_CAP`. */
  readonly size: number;
  readonly hasBinder: boolean;
  readonly hasSymbol: boolean;
  /** @internal The last walk that came by; see walk.ts. */
  lastWalk: number;
}

/** A Bool is a boolean, an Int or (unsigned) bit-vector a bigint, and a Real a Rational. */
export interface Literal extends Common {
  readonly op: 'literal';
  readonly value: boolean | bigint | Rational;
}
/** A variable for binders. Variables with the same name and sort are the same term. */
export interface Variable extends Common {
  readonly op: 'variable';
  readonly name: string;
}
export interface Application extends Common {
  readonly op: 'apply';
  readonly symbol: Sym;
}
export interface Operation extends Common {
  readonly op: Operator;
  readonly indices: readonly number[];
}
/** The body is `args[0]`. */
export interface Binder extends Common {
  readonly op: BinderKind;
  readonly bound: readonly Variable[];
}

export type Term = Literal | Variable | Application | Operation | Binder;

const SIZE_CAP = 1_000_000_000;
const NONE: readonly never[] = [];
const HAS_BINDER = 1;
const HAS_SYMBOL = 2;
const LONGEST_CHAIN = 8;

type Payload = Literal['value'] | string | Sym | readonly number[] | readonly Variable[];
type Hosted = Node | Map<number, Node> | null;

let nextId = 0;

// One class for every kind of term keeps property reads monomorphic.
class Node {
  readonly id: number = nextId++;
  freeVariables: readonly Variable[] = NONE;
  size = 1;
  flags = 0;
  lastWalk = 0;
  hosted: Hosted = null;
  sibling: Node | null = null;

  constructor(
    readonly op: Term['op'],
    readonly sort: Sort,
    readonly args: readonly Node[],
    readonly payload: Payload,
    readonly hash: number,
  ) {}

  get value(): Payload {
    return this.payload;
  }
  get name(): Payload {
    return this.payload;
  }
  get symbol(): Payload {
    return this.payload;
  }
  get indices(): Payload {
    return this.payload;
  }
  get bound(): Payload {
    return this.payload;
  }
  get hasBinder(): boolean {
    return (this.flags & HAS_BINDER) !== 0;
  }
  get hasSymbol(): boolean {
    return (this.flags & HAS_SYMBOL) !== 0;
  }
}

const symbolFreeHost: { hosted: Hosted } = { hosted: null };
const leaves = new Map<number, Map<string | bigint, Node>>();

function sameItems(first: readonly unknown[], second: readonly unknown[]): boolean {
  if (first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

// A term is interned at its newest part that holds a symbol, not in a global table. So the garbage
// collector frees a model's terms together with its symbols.
function intern(op: Term['op'], sort: Sort, terms: readonly Term[], payload: Payload, seed: number): Node {
  spend(WORK.term);
  const args = terms as unknown as readonly Node[];
  let host: Sym | Node | null = op === 'apply' ? (payload as Sym) : null;
  let hash = Math.imul(seed + op.length + (op.charCodeAt(op.length - 1) << 8), 0x9e3779b1);
  for (const arg of args) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ arg.id, 0x85ebca6b);
    if (arg.flags & HAS_SYMBOL && (host === null || arg.id > host.id)) host = arg;
  }
  hash >>>= 2;
  const home = host ?? symbolFreeHost;
  const table = home.hosted instanceof Map ? home.hosted : null;
  const first = table ? (table.get(hash) ?? null) : (home.hosted as Node | null);
  let chainLength = 0;
  for (let node = first; node; node = node.sibling, chainLength++) {
    if (node.hash !== hash || node.op !== op || node.sort !== sort || !sameItems(node.args, args)) continue;
    if (
      node.payload === payload ||
      (op !== 'apply' && sameItems(node.payload as unknown[], payload as unknown[]))
    )
      return node;
  }
  const node = new Node(op, sort, args.length === 0 ? NONE : args.slice(), payload, hash);
  summarise(node);
  node.sibling = first;
  if (table) table.set(hash, node);
  else home.hosted = chainLength < LONGEST_CHAIN ? node : tableOf(node);
  return node;
}

function tableOf(chain: Node): Map<number, Node> {
  const table = new Map<number, Node>();
  for (let node: Node | null = chain; node;) {
    const rest: Node | null = node.sibling;
    node.sibling = table.get(node.hash) ?? null;
    table.set(node.hash, node);
    node = rest;
  }
  return table;
}

function summarise(node: Node): void {
  let size = 1;
  for (const arg of node.args) {
    size += arg.size;
    node.flags |= arg.flags;
  }
  node.freeVariables = freeVariablesOf(node.args, 0, node.args.length);
  node.size = Math.min(size, SIZE_CAP);
  if (node.op === 'apply') node.flags |= HAS_SYMBOL;
  if (node.op === 'forall' || node.op === 'exists' || node.op === 'lambda') {
    node.flags |= HAS_BINDER;
    const bound = new Set(node.payload as Variable[]);
    const free = node.freeVariables.filter((variable) => !bound.has(variable));
    node.freeVariables = free.length > 0 ? free : NONE;
  }
}

/** Merges by halves, since a predicate or a conjunction can have a variable in each of 100,000 arguments. */
function freeVariablesOf(args: readonly Node[], start: number, end: number): readonly Variable[] {
  if (end - start <= 1) return end === start ? NONE : args[start].freeVariables;
  const middle = (start + end) >>> 1;
  return union(freeVariablesOf(args, start, middle), freeVariablesOf(args, middle, end));
}

function union(first: readonly Variable[], second: readonly Variable[]): readonly Variable[] {
  if (second === NONE) return first;
  if (first === NONE || first === second) return second;
  const merged: Variable[] = [];
  for (let i = 0, j = 0; i < first.length || j < second.length;) {
    if (j === second.length || (i < first.length && first[i].id < second[j].id)) merged.push(first[i++]);
    else {
      if (first[i] === second[j]) i++;
      merged.push(second[j++]);
    }
  }
  return merged.length === first.length ? first : merged.length === second.length ? second : merged;
}

function leaf(op: 'literal' | 'variable', sort: Sort, key: string | bigint, payload: Payload): Node {
  const kind = 2 * sort.id + (op === 'variable' ? 1 : 0);
  let table = leaves.get(kind);
  if (!table) leaves.set(kind, (table = new Map()));
  let node = table.get(key);
  if (!node) {
    table.set(key, (node = new Node(op, sort, NONE, payload, 0)));
    if (op === 'variable') node.freeVariables = [node as unknown as Variable];
  }
  return node;
}

// Typed as Term so that `term === TRUE` does not narrow the other branch.
export const TRUE: Term = leaf('literal', BOOL, 1n, true) as unknown as Term;
export const FALSE: Term = leaf('literal', BOOL, 0n, false) as unknown as Term;

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function int(value: bigint | number): Term {
  const exact = BigInt(value);
  return leaf('literal', INT, exact, exact) as unknown as Term;
}

export function real(value: Rational): Term {
  return leaf(
    'literal',
    REAL,
    value.isInteger ? value.numerator : value.toString(),
    value,
  ) as unknown as Term;
}

/** The value is taken modulo 2^width. */
export function bitVec(value: bigint | number, width: number): Term {
  const unsigned = BigInt.asUintN(width, BigInt(value));
  // V8 hashes only the low word of a bigint.
  const key = width <= 64 ? unsigned : unsigned.toString(32);
  return leaf('literal', bitVecSort(width), key, unsigned) as unknown as Term;
}

/** An Int or Real literal. */
export function numeral(value: Rational, sort: Sort): Term {
  if (sort === REAL) return real(value);
  if (!value.isInteger) throw new TypeError(`${value} is no integer`);
  return int(value.numerator);
}

/** The value of an Int or Real literal, and undefined for any other term. */
export function numberOf(term: Term): Rational | undefined {
  if (term.op !== 'literal') return undefined;
  if (term.sort === INT) return Rational.of(term.value as bigint);
  return term.sort === REAL ? (term.value as Rational) : undefined;
}

export function variable(name: string, sort: Sort): Variable {
  return leaf('variable', sort, name, name) as unknown as Variable;
}

/** A new symbol without parameters. */
export function constant(name: string, sort: Sort): Sym {
  return new Sym(name, NONE, sort);
}

/** A new symbol that takes such arguments. */
export function symbolOver(name: string, args: readonly { readonly sort: Sort }[], sort: Sort): Sym {
  const parameters = args.map((arg) => arg.sort);
  return new Sym(name, parameters, sort);
}

/** A new symbol with the signature of `symbol`. */
export function copyOf(symbol: Sym, name: string): Sym {
  return new Sym(name, symbol.parameters, symbol.sort, symbol.coding);
}

/** The term for a new constant. */
export function fresh(name: string, sort: Sort): Application {
  return apply(constant(name, sort));
}

export function apply(symbol: Sym, args: readonly Term[] = NONE): Application {
  const { parameters } = symbol;
  if (args.length !== parameters.length || args.some((arg, i) => arg.sort !== parameters[i])) {
    throw new TypeError(`ill-sorted application of ${symbol.name}`);
  }
  return intern('apply', symbol.sort, args, symbol, symbol.id) as unknown as Application;
}

export function binder(kind: BinderKind, bound: readonly Variable[], body: Term): Binder {
  const wellFormed = kind === 'lambda' ? bound.length === 1 : bound.length > 0 && body.sort === BOOL;
  if (!wellFormed) throw new TypeError(`ill-formed ${kind}`);
  const sort = kind === 'lambda' ? arraySort(bound[0].sort, body.sort) : BOOL;
  return intern(kind, sort, [body], bound.slice(), bound[0].id) as unknown as Binder;
}

/** For the logic layer alone: the caller answers for the sort. */
export function uncheckedOperation(
  op: Operator,
  sort: Sort,
  args: readonly Term[],
  indices: readonly number[] = NONE,
): Term {
  const seed = indices.length === 0 ? sort.id : sort.id + 7919 * indices[0];
  return intern(op, sort, args, indices, seed) as unknown as Term;
}

export function isTerm(value: unknown): value is Term {
  return value instanceof Node;
}

export function isBinder(term: Term): term is Binder {
  return term.op === 'forall' || term.op === 'exists' || term.op === 'lambda';
}

export function isOperation(term: Term): term is Operation {
  return term.op !== 'apply' && term.op !== 'literal' && term.op !== 'variable' && !isBinder(term);
}

/** The same term over other arguments of the same sorts, with nothing folded. */
export function withArguments(term: Term, args: readonly Term[]): Term {
  if (sameItems(term.args, args)) return term;
  if (term.op === 'apply') return apply(term.symbol, args);
  if (isBinder(term)) return binder(term.op, term.bound, args[0]);
  return isOperation(term) ? uncheckedOperation(term.op, term.sort, args, term.indices) : term;
}
