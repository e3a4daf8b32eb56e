// Writes the SMV language of nuXmv: one module, with INIT, INVAR and TRANS constraints.
import { isEnum, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { Sym, isOperation, numberOf, type Application, type Operation, type Term } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import {
  currentSymbols,
  promoteInputs,
  symbolsOf,
  transitionRelation,
  type Property,
  type TransitionSystem,
} from '../../model/system.js';
import { isLtlOperation, operatorOf } from '../../model/temporal/operators.js';
import { cached } from '../../support/cached.js';
import type { Writer } from '../format.js';
import { notesOf } from '../notes.js';
import { inexpressible, refuseBindersAndSorts } from '../refusal.js';
import { systemFor } from '../system-for.js';
import { Identifiers } from './names.js';
import { literalText, operationText, repeatsArguments } from './operators.js';
import { withTemporalOutermost } from './temporal.js';

/** A longer expression gets a DEFINE even if it is used once, which keeps lines short and nesting shallow. */
const LONGEST_INLINED = 100;
const DIVISIONS = new Map([
  ['/', 'divided_by_zero'],
  ['div', 'div_by_zero'],
  ['mod', 'mod_by_zero'],
]);

export const write: Writer = (model) => {
  const given = systemFor(model, 'SMV');
  const rigid = new Set(given.rigid);
  // A FUN cannot change, and an IVAR may stand only in TRANS.
  const system = promoteInputs(functionsToArrays(given, (symbol) => !rigid.has(symbol)));
  refuseBindersAndSorts('SMV', system, hasType);
  const text = new SmvText({ ...system, properties: system.properties.map(withTemporalOutermost) });
  return [...notesOf(system).map((note) => `-- ${note}`), ...text.lines(), ''].join('\n');
};

function hasType(sort: Sort): boolean {
  if (sort.kind === 'array') return ['int', 'bitvec'].includes(sort.index.kind) && hasType(sort.element);
  return sort.kind === 'datatype' ? isEnum(sort) : sort.kind !== 'uninterpreted';
}

function section(keyword: string, entries: readonly string[]): string[] {
  return entries.length > 0 ? [keyword, ...entries.map((entry) => `  ${entry};`)] : [];
}

class SmvText {
  private readonly names = new Identifiers();
  private readonly texts = new Map<Term, string>();
  private readonly definitions: string[] = [];
  /** SMT-LIB leaves division by zero open, so each kind of division gets a function for that case. */
  private readonly byZero = new Map<string, Sym>();
  private readonly constants = new Set<string>();

  constructor(private readonly system: TransitionSystem) {
    for (const symbol of symbolsOf(system)) this.name(symbol);
  }

  lines(): string[] {
    const { state, inputs, rigid, init, constraints, properties } = this.system;
    const statements = [
      ...conjuncts(init).map((formula) => ({ keyword: 'INIT', formula })),
      ...constraints.map((formula) => ({ keyword: 'INVAR', formula })),
      ...conjuncts(transitionRelation(this.system)).map((formula) => ({ keyword: 'TRANS', formula })),
      ...properties.map((property) => ({ keyword: this.specification(property), formula: property.formula })),
    ];
    this.spell(statements.map(({ formula }) => formula));
    const fixed = [...rigid, ...this.byZero.values()];
    const declare = (keyword: string, symbols: readonly Sym[]): string[] =>
      section(
        keyword,
        symbols.map((symbol) => this.declaration(symbol)),
      );
    const [frozen, functions] = [true, false].map((plain) =>
      fixed.filter((s) => (s.parameters.length === 0) === plain),
    );
    const current = state.map((variable) => variable.current);
    return [
      'MODULE main',
      ...section('CONSTANTS', this.constants.size > 0 ? [[...this.constants].join(', ')] : []),
      ...declare('VAR', current),
      ...declare('IVAR', inputs),
      ...declare('FROZENVAR', frozen),
      ...declare('FUN', functions),
      ...section('DEFINE', this.definitions),
      ...statements.map(({ keyword, formula }) => `${keyword} ${this.texts.get(formula)};`),
    ];
  }

  private specification({ kind, name, annotation, location }: Property): string {
    if (kind === 'foreign') throw inexpressible('SMV', `the ${annotation} ${name}`, location);
    const named = `NAME ${this.names.fresh(name)} :=`;
    return kind === 'invariant' ? `INVARSPEC ${named}` : `LTLSPEC ${named}${kind === 'live' ? ' F G' : ''}`;
  }

  /** Gives every subterm its text. One that is used twice gets a DEFINE, unless it has a temporal operator. */
  private spell(roots: readonly Term[]): void {
    const terms = subterms(roots);
    const uses = new Map(roots.map((root) => [root, 1]));
    for (const term of terms) {
      for (const arg of term.args) uses.set(arg, (uses.get(arg) ?? 0) + (repeatsArguments(term) ? 2 : 1));
    }
    const timed = new Set<Term>();
    for (const term of terms) {
      const args = term.args.map((arg) => this.texts.get(arg)!);
      let text = this.textOf(term, args);
      if (isLtlOperation(term) || term.args.some((arg) => timed.has(arg))) {
        timed.add(term);
      } else if (args.length > 0 && (uses.get(term)! > 1 || text.length > LONGEST_INLINED)) {
        const name = this.names.fresh(this.system.hints?.labels?.get(term) ?? `_t${this.definitions.length}`);
        this.definitions.push(`${name} := ${text}`);
        text = name;
      }
      this.texts.set(term, text);
    }
  }

  private textOf(term: Term, args: readonly string[]): string {
    if (term.op === 'literal') return literalText(term);
    if (!isOperation(term)) return this.application(term as Application, args);
    if (term.op === 'const-array') return `CONSTARRAY(${this.type(term.sort)}, ${args[0]})`;
    if (term.op === 'construct') return this.constant(term.sort, term.indices[0]);
    if (term.op === 'is') return `(${args[0]} = ${this.constant(term.args[0].sort, term.indices[0])})`;
    return DIVISIONS.has(term.op) ? this.division(term, args) : operationText(term, args);
  }

  private application(term: Application, args: readonly string[]): string {
    const [{ symbol }, letter] = [term, operatorOf(term)];
    const current = currentSymbols(this.system.state).get(symbol);
    if (current) return `next(${this.name(current)})`;
    if (args.length === 0) return this.name(symbol);
    if (!letter) return `${this.name(symbol)}(${args.join(', ')})`;
    if (letter === 'N') return `next(${args[0]})`;
    return args.length === 1
      ? `(${letter} ${args[0]})`
      : `(${args[0]} ${letter === 'R' ? 'V' : letter} ${args[1]})`;
  }

  private division(term: Operation, args: readonly string[]): string {
    const text = operationText(term, args);
    if (numberOf(term.args[1])?.sign) return text;
    const name = DIVISIONS.get(term.op)!;
    const symbol = cached(this.byZero, name, () => new Sym(name, [term.sort], term.sort));
    return `(${args[1]} = 0 ? ${this.name(symbol)}(${args[0]}) : ${text})`;
  }

  private declaration(symbol: Sym): string {
    const domain = symbol.parameters.map((sort) => this.type(sort)).join(' * ');
    return `${this.name(symbol)} : ${domain && `${domain} -> `}${this.type(symbol.sort)}`;
  }

  private type(sort: Sort): string {
    if (sort.kind === 'bitvec') return `unsigned word[${sort.width}]`;
    if (sort.kind === 'datatype')
      return `{${sort.constructors.map((c) => this.names.of(c, c.name)).join(', ')}}`;
    if (sort.kind !== 'array')
      return sort.kind === 'bool' ? 'boolean' : sort.kind === 'int' ? 'integer' : 'real';
    return `array ${this.type(sort.index).replace('unsigned ', '')} of ${this.type(sort.element)}`;
  }

  private constant(sort: Sort, position: number): string {
    const constructor = (sort as DatatypeSort).constructors[position];
    const name = this.names.of(constructor, constructor.name);
    this.constants.add(name);
    return name;
  }

  private name(symbol: Sym): string {
    return this.names.of(symbol, symbol.name);
  }
}
