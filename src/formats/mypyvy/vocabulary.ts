// The names of a mypyvy file. In the terms made here a bare symbol is the current one, and a symbol under `new`,
// `old` or a prime is the next one. So in a file that says `old`, the two are still to be exchanged.
import { BOOL, INT, uninterpretedSort, type Sort } from '../../logic/sort.js';
import { Sym, apply, type Term, type Variable } from '../../logic/term.js';
import { mentionTest } from '../../logic/walk.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import {
  FormulaScope,
  integerTerm,
  numericSignature,
  settled,
  type FormulaLanguage,
  type NameMeaning,
} from '../first-order/formulas.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type { WrittenFormula, WrittenName } from '../first-order/syntax.js';
import type { MypyvyDeclaration, MypyvyDefinition, MypyvySymbol } from './syntax.js';

interface Expansion {
  readonly parameters: readonly Variable[];
  readonly body: Term;
  readonly isTwoState: boolean;
}

export class MypyvyVocabulary implements FormulaLanguage {
  readonly symbols = new Map<string, Sym>();
  readonly declarations = new Map<Sym, MypyvySymbol>();
  readonly state = new Map<Sym, StateVariable>();
  /** The word by which the file speaks of the other state, once it has. */
  convention: 'new' | 'old' | undefined;
  private readonly currentOf = new Map<Sym, Sym>();
  private readonly sorts = new Map<string, Sort>([
    ['bool', BOOL],
    ['int', INT],
  ]);
  private readonly definitions = new Map<string, MypyvyDefinition>();
  private readonly expansions = new Map<MypyvyDefinition, Expansion>();
  private readonly isTwoState = mentionTest((symbol) => this.currentOf.has(symbol));
  private exchange: ((term: Term) => Term) | undefined;
  private readonly entered = new Set<MypyvyDefinition>();

  constructor(
    private readonly reading: FirstOrderReading,
    file: readonly MypyvyDeclaration[],
  ) {
    const sorts = new Set<string>();
    for (const item of file) {
      if (item.kind !== 'sort') continue;
      if (sorts.has(item.name))
        reading.fail('duplicate-name', `the sort ${item.name} is declared twice`, item.at);
      sorts.add(item.name);
      this.sorts.set(item.name, uninterpretedSort(item.name));
    }
    for (const item of file) {
      if (!('parameters' in item)) continue;
      if (this.isDeclared(item.name))
        reading.fail('duplicate-name', `${item.name} is declared twice`, item.at);
      if ('modifies' in item) this.definitions.set(item.name, item);
      else this.declare(item);
    }
  }

  get names(): string[] {
    return [...this.symbols.keys(), ...this.definitions.keys()];
  }

  sortNamed({ name, at }: WrittenName): Sort {
    return this.reading.source.lookUp(this.sorts, 'sort', name, at);
  }

  isVariable(name: string): boolean {
    return /[A-Z]/.test(name) && !/[a-z]/.test(name) && !this.isDeclared(name);
  }

  meaningOf(use: WrittenName, shift: 'new' | 'old' | undefined): NameMeaning {
    const { name, at } = use;
    const numeric = numericSignature(name, INT);
    if (numeric) return { ...numeric, term: (args) => integerTerm(name, args) };
    if (shift && (this.convention ??= shift) !== shift)
      this.reading.fail(
        'sort',
        'this file has both old() and new() or a prime, which give a bare symbol opposite meanings',
        at,
      );
    const definition = this.definitions.get(name);
    if (!definition) {
      const symbol = this.symbolNamed(use);
      const read = (shift && this.state.get(symbol)?.next) ?? symbol;
      return { parameters: symbol.parameters, sort: symbol.sort, term: (args) => apply(read, args) };
    }
    const { parameters, body, isTwoState } = this.expansionOf(definition);
    if (shift && isTwoState)
      this.reading.fail('sort', `${name} speaks of two states, so it cannot be moved to another`, at);
    return {
      parameters: parameters.map(({ sort }) => sort),
      sort: BOOL,
      term: (args) => this.reading.substitute(shift ? this.exchanged(body) : body, parameters, args),
    };
  }

  symbolNamed({ name, at }: WrittenName): Sym {
    if (this.symbols.has(name)) return this.symbols.get(name)!;
    throw this.reading.source.unknown('name', name, this.names, at);
  }

  expansionOf(definition: MypyvyDefinition): Expansion {
    return cached(this.expansions, definition, () => {
      if (this.entered.has(definition))
        this.reading.fail('unsupported', `${definition.name} is defined by itself`, definition.at);
      this.entered.add(definition);
      const scope = new FormulaScope(this.reading, this);
      const parameters = scope.bind(definition.parameters);
      const body = scope.closed(definition.formula);
      return { parameters: settled(parameters), body, isTwoState: this.isTwoState(body) };
    });
  }

  oneState(written: WrittenFormula, at: number): Term {
    const formula = new FormulaScope(this.reading, this).closed(written);
    if (this.isTwoState(formula)) this.reading.fail('sort', 'only a transition can speak of two states', at);
    return formula;
  }

  /** With current symbols for next ones, and next ones for current ones. */
  exchanged(term: Term): Term {
    this.exchange ??= this.reading.symbolReplacer(
      (symbol) => this.state.get(symbol)?.next ?? this.currentOf.get(symbol),
    );
    return this.exchange(term);
  }

  private isDeclared(name: string): boolean {
    return this.symbols.has(name) || this.definitions.has(name);
  }

  private declare(item: MypyvySymbol): void {
    const parameters = item.parameters.map((sort) => this.sortNamed(sort));
    const symbol = new Sym(item.name, parameters, item.sort ? this.sortNamed(item.sort) : BOOL);
    this.symbols.set(item.name, symbol);
    this.declarations.set(symbol, item);
    if (item.kind === 'immutable') return;
    const variable = stateVariable(symbol);
    this.state.set(symbol, variable);
    this.currentOf.set(variable.next, symbol);
  }
}
