// The types and symbols of an Ivy file, by their full names.
import { eq, or } from '../../logic/build.js';
import type { Definition } from '../../logic/definitions.js';
import { construct } from '../../logic/signature.js';
import { BOOL, INT, enumSort, uninterpretedSort, type Sort } from '../../logic/sort.js';
import { Sym, apply, symbolOver, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import { stronglyConnected } from '../../support/graph.js';
import {
  FormulaScope,
  OpenSort,
  integerTerm,
  numericSignature,
  settled,
  settledSort,
  type FormulaLanguage,
  type NameMeaning,
} from '../first-order/formulas.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type { WrittenName } from '../first-order/syntax.js';
import {
  qualifiedName,
  type IvyNamespace,
  type IvyNamespaces,
  type PlacedDeclaration,
} from './namespaces.js';
import type { IvySymbol } from './syntax.js';

export class IvyVocabulary {
  readonly sorts = new Map<string, Sort>([['bool', BOOL]]);
  /** Where each symbol is declared. */
  readonly places = new Map<Sym, number>();
  readonly definitions = new Map<Sym, Definition & { readonly at: number }>();
  /** The numerals and operators that are used on types with no interpretation, where they are symbols like any other. */
  readonly operators = new Map<Sym, string>();
  private readonly values = new Map<string, Term>();
  private readonly declared = new Map<string, PlacedDeclaration<IvySymbol>>();
  private readonly symbols = new Map<string, Sym>();
  private readonly entered = new Set<string>();

  constructor(
    readonly reading: FirstOrderReading,
    readonly namespaces: IvyNamespaces,
  ) {
    this.declareTypes();
    const written = namespaces.declarations.filter(
      (one): one is PlacedDeclaration<IvySymbol> =>
        one.item.kind === 'symbol' || one.item.kind === 'definition',
    );
    for (const placed of written)
      if (placed.item.kind === 'symbol') this.declared.set(this.unused(placed.item, placed.space), placed);
    for (const name of this.declared.keys()) this.symbolCalled(name);
    for (const placed of written) if (placed.item.body) this.define(placed);
    this.refuseRecursion();
  }

  sortNamed({ name, at }: WrittenName, space: IvyNamespace): Sort {
    return this.reading.source.lookUp(this.sorts, 'type', name, at, this.namespaces.resolve(name, space));
  }

  /** By its full name. */
  symbolCalled(name: string): Sym | undefined {
    const placed = this.declared.get(name);
    return placed && cached(this.symbols, name, () => this.declare(name, placed));
  }

  /** Of a value, a numeral, an operator or a symbol, by its full name. */
  meaningCalled(name: string, use: WrittenName): NameMeaning | undefined {
    const value = this.values.get(name);
    if (value) return { parameters: [], sort: value.sort, term: () => value };
    const symbol = this.symbolCalled(name);
    if (symbol) return meaningOfSymbol(symbol);
    const sort = new OpenSort();
    const numeric = numericSignature(name, sort);
    return (
      numeric && {
        ...numeric,
        term: (args) => this.numericTerm({ ...use, name }, settledSort(this.reading, sort, use), args),
      }
    );
  }

  unknown({ name, at }: WrittenName, others: Iterable<string> = []): never {
    const known = [...others, ...this.declared.keys(), ...this.values.keys()];
    throw this.reading.source.unknown('name', name, known, at);
  }

  /** For formulas outside actions, unless `meaningOf` says what names mean. */
  scopeIn(space: IvyNamespace, meaningOf?: FormulaLanguage['meaningOf']): FormulaScope {
    return new FormulaScope(this.reading, {
      sortNamed: (name) => this.sortNamed(name, space),
      isVariable: (name) => /^[A-Z]\w*$/.test(name),
      meaningOf:
        meaningOf ??
        ((use, shift) => {
          if (shift) this.reading.fail('sort', '`old` has a meaning only in an action', use.at);
          return this.meaningCalled(this.namespaces.resolve(use.name, space), use) ?? this.unknown(use);
        }),
    });
  }

  /** The full name, which must be new. */
  unused({ name, at }: WrittenName, space: IvyNamespace): string {
    const full = qualifiedName(space, name);
    if (this.declared.has(full) || this.values.has(full))
      this.reading.fail('duplicate-name', `${full} is declared twice`, at);
    return full;
  }

  private declareTypes(): void {
    const { declarations } = this.namespaces;
    for (const { item, space } of declarations) {
      if (item.kind !== 'type') continue;
      const name = qualifiedName(space, item.name);
      if (this.sorts.has(name))
        this.reading.fail('duplicate-name', `the type ${name} is declared twice`, item.at);
      const sort =
        item.values &&
        enumSort(name, [...new Set(item.values.map((value) => qualifiedName(space, value.name)))]);
      this.sorts.set(name, sort ?? uninterpretedSort(name));
      item.values?.forEach((value, i) => this.values.set(this.unused(value, space), construct(sort!, i)));
    }
    for (const { item, space } of declarations) {
      if (item.kind !== 'interpret') continue;
      if (this.sortNamed(item, space).kind !== 'uninterpreted')
        this.reading.fail('sort', `${item.name} has a meaning already`, item.at);
      this.sorts.set(this.namespaces.resolve(item.name, space), INT);
    }
  }

  /** Types that are left out come from the body. */
  private declare(name: string, { item, space }: PlacedDeclaration<IvySymbol>): Sym {
    if (this.entered.has(name)) this.reading.unsupported(`the recursive definition of ${name}`, item.at);
    this.entered.add(name);
    const scope = this.scopeIn(space);
    const parameters = item.body
      ? scope.bind(item.parameters)
      : item.parameters.flatMap((parameter) => scope.bind([parameter]));
    const sort = item.sort ? this.sortNamed(item.sort, space) : new OpenSort();
    if (item.body && [item, ...item.parameters].some((one) => !one.sort)) scope.check(item.body, sort);
    const symbol = symbolOver(name, settled(parameters), settledSort(this.reading, sort, item));
    this.places.set(symbol, item.at);
    return symbol;
  }

  private define({ item, space }: PlacedDeclaration<IvySymbol>): void {
    const { name, at } = item;
    const symbol = this.symbolCalled(this.namespaces.resolve(name, space)) ?? this.unknown(item);
    if (this.definitions.has(symbol)) this.reading.fail('duplicate-name', `${name} is defined twice`, at);
    const scope = this.scopeIn(space);
    const bound = scope.bind(item.parameters);
    const args = item.parameters.map((parameter) => ({ ...parameter, kind: 'name' as const, args: [] }));
    scope.check({ kind: 'name', name, args, at });
    const body = scope.check(item.body!, symbol.sort).term();
    const parameters = settled(bound);
    const loose = body.freeVariables.find((free) => !parameters.includes(free));
    if (loose) this.reading.fail('sort', `the variable ${loose.name} is no parameter of ${name}`, at);
    this.definitions.set(symbol, { symbol, parameters, body, at });
  }

  private refuseRecursion(): void {
    const usedBy = (symbol: Sym): Sym[] => [...symbolsIn(this.definitions.get(symbol)?.body ?? [])];
    for (const [first, second] of stronglyConnected(this.definitions.keys(), usedBy))
      if (second || usedBy(first).includes(first))
        this.reading.unsupported(
          `the recursive definition of ${first.name}`,
          this.definitions.get(first)!.at,
        );
  }

  private numericTerm({ name, at }: WrittenName, sort: Sort, args: readonly Term[]): Term {
    if (sort === INT) return integerTerm(name, args);
    if (sort.kind !== 'uninterpreted')
      return this.reading.unsupported(`\`${name}\` on Booleans and enumerations`, at);
    const operator = /^[<>]/.test(name) ? '<' : name;
    const symbol = cached(this.symbols, `${sort.name}:${operator}`, () => {
      const made = symbolOver(`${sort.name}.${operator}`, args, operator === '<' ? BOOL : sort);
      this.operators.set(made, operator);
      this.places.set(made, at);
      return made;
    });
    const term = apply(symbol, name.startsWith('>') ? args.toReversed() : args);
    return name.endsWith('=') ? or(term, eq(args[0], args[1])) : term;
  }
}

export function meaningOfSymbol(symbol: Sym): NameMeaning {
  return { parameters: symbol.parameters, sort: symbol.sort, term: (args) => apply(symbol, args) };
}
