// The commands of a VMT file, read without yet choosing a dialect.
import { SortError, make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { isLtlOperation, temporalTerm } from '../../model/temporal/operators.js';
import { readCommands } from '../../smtlib/sexpr-reader.js';
import type { Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { Sym, TRUE, copyOf, type Term, type Variable } from '../../logic/term.js';
import { Scope, type FunctionDefinition } from '../../smtlib/scope.js';
import { expectList, expectSymbol, type Attribute, type List } from '../../smtlib/sexpr.js';
import { TermReader } from '../../smtlib/terms.js';

export interface Annotation extends Attribute {
  readonly term: Term;
  /** The `define-fun` that it stands in. */
  readonly holder?: string;
  /** Those of the definition that it stands in. */
  readonly parameters?: readonly Variable[];
}

export interface Script {
  readonly source: Source;
  readonly symbols: ReadonlyMap<string, Sym>;
  readonly declarationOffsets: ReadonlyMap<Sym, number>;
  readonly nextOf: ReadonlyMap<Sym, Sym>;
  readonly nextSymbols: ReadonlySet<Sym>;
  /** A top-level `assert` is here under the key `assert`. */
  readonly annotations: readonly Annotation[];
  /** Those that mean nothing to us. */
  readonly ignored: readonly Annotation[];
  /** Those that a person has named. */
  readonly definitions: readonly FunctionDefinition[];
  readonly labels: ReadonlyMap<Term, string>;
  readonly usesLtl: boolean;
  /** The annotations with these keys. */
  tagged(...keys: string[]): Annotation[];
}

const IGNORED_COMMANDS = ['set-logic', 'set-info', 'set-option', 'check-sat'];
const COMMANDS = [
  ...IGNORED_COMMANDS,
  'declare-sort',
  'define-sort',
  'declare-fun',
  'declare-const',
  'define-fun',
  'assert',
];
const TEMPORAL_ARITIES = { X: 1, F: 1, G: 1, Y: 1, Z: 1, O: 1, H: 1, N: 1, U: 2, R: 2, S: 2, T: 2 };
/** From timed VMT, where time passes between the steps. */
const TIMED_ANNOTATIONS = new Set([':nextclock', ':locinvar', ':urgent']);
/** Printers give such names to shared subterms. */
const GENERATED_NAME = /^[.$?_@a-z]*[._$!]\d+$/i;
export const PROPERTY_KEYS = { invariant: ':invar-property', live: ':live-property', ltl: ':ltl-property' };
export const PROPERTY_ANNOTATIONS: readonly string[] = Object.values(PROPERTY_KEYS);

/** Whether an annotation that we do not know claims something, which must then not pass for proved. */
export function isForeignProperty(key: string): boolean {
  if (KNOWN_ANNOTATIONS.has(key)) return false;
  return /(property|properties|[-_:]prop|spec)$/i.test(key) || didYouMean(key, PROPERTY_ANNOTATIONS) !== '';
}

export function readScript(source: Source): Script {
  const reader = new ScriptReader(source);
  for (const [name, command] of readCommands(source)) reader.command(name, command);
  reader.mergeNextSymbols();
  return reader;
}

class ScriptReader implements Script {
  readonly declarationOffsets = new Map<Sym, number>();
  readonly nextOf = new Map<Sym, Sym>();
  readonly nextSymbols = new Set<Sym>();
  annotations: Annotation[] = [];
  ignored: Annotation[] = [];
  definitions: FunctionDefinition[] = [];
  labels = new Map<Term, string>();
  usesLtl = false;
  private readonly scope: Scope;
  private readonly terms: TermReader;
  private readonly paired = new Set<Sym>();
  /** Next-state symbols that an annotation has named before any declaration. */
  private readonly implied = new Map<string, Sym>();
  /** For each further next-state symbol of a variable, the first one. */
  private readonly aliases = new Map<Sym, Sym>();
  private readonly temporalNames = new Set<string>();
  private holder: string | undefined;

  constructor(readonly source: Source) {
    this.scope = new Scope(source);
    this.terms = new TermReader(this.scope, (term, attribute) => this.annotate(term, attribute));
    const operators = new Map(
      Object.entries(TEMPORAL_ARITIES).map(([letter, arity]) => [
        letter,
        this.temporal(`ltl.${letter}`, arity),
      ]),
    );
    const release = operators.get('R')!;
    // ic3ia's name for release, and pyvmt's weak until.
    operators.set('V', release).set('W', (args) => release([...args.slice(1), make('or', args)]));
    for (const [letter, meaning] of operators) {
      this.scope.bind(`ltl.${letter}`, meaning, 0);
      this.temporalNames.add(`ltl.${letter}`);
    }
  }

  get symbols(): ReadonlyMap<string, Sym> {
    return this.scope.symbols;
  }

  tagged(...keys: string[]): Annotation[] {
    return this.annotations.filter(({ key }) => keys.includes(key));
  }

  mergeNextSymbols(): void {
    if (this.aliases.size === 0) return;
    const merged = symbolSubstitution((symbol) => this.aliases.get(symbol));
    const renamed = (one: Annotation): Annotation => ({ ...one, term: merged(one.term) });
    [this.annotations, this.ignored] = [this.annotations.map(renamed), this.ignored.map(renamed)];
    this.definitions = this.definitions.map((one) => ({ ...one, body: merged(one.body) }));
    this.labels = new Map([...this.labels].map(([term, label]) => [merged(term), label]));
    for (const { name } of this.aliases.keys()) this.scope.symbols.delete(name);
  }

  command(head: string, command: List): void {
    if (head === 'define-fun' || head === 'define-const') return this.define(command);
    if (head === 'declare-fun' || head === 'declare-const') return this.declare(command);
    if (head === 'assert') return this.assert(command);
    if (this.scope.readDeclaration(command) || IGNORED_COMMANDS.includes(head)) return;
    const message = `${head} is not a command of VMT${didYouMean(head, COMMANDS)}`;
    throw this.source.error('syntax', message, command.offset);
  }

  private declare(command: List): void {
    const symbol = this.scope.readSignature(command);
    const { offset } = command.items[1];
    // SMT printers declare the temporal operators, which to them are functions like any other.
    if (symbol.parameters.length > 0 && this.temporalNames.has(symbol.name)) return;
    const implied = this.implied.get(symbol.name);
    if (implied) this.requireSameSignature(implied, symbol, offset);
    else this.declarationOffsets.set(this.scope.declare(symbol, offset), offset);
    this.implied.delete(symbol.name);
  }

  private define(command: List): void {
    const holder = command.items[1];
    this.holder = holder?.kind === 'symbol' ? holder.text : undefined;
    const earlier = this.annotations.length;
    const definition = this.terms.readDefinition(command);
    const { name, parameters, body } = definition;
    if (!GENERATED_NAME.test(name)) this.definitions.push(definition);
    const isAnnotated = this.annotations.length > earlier;
    for (const annotation of this.annotations.splice(earlier))
      this.annotations.push({ ...annotation, parameters });
    // Real files use one name for several annotated terms. The name keeps its first meaning.
    if (isAnnotated && this.scope.lookup(name)) return;
    this.scope.define(definition);
    if (!isAnnotated && parameters.length === 0 && body.args.length > 0 && !this.labels.has(body))
      this.labels.set(body, name);
  }

  private assert(command: List): void {
    this.holder = undefined;
    const earlier = this.annotations.length;
    const text = expectList(this.source, command, '(assert term)', 2)[1];
    const term = this.terms.read(text, BOOL);
    const hasRole = this.annotations.slice(earlier).some((annotation) => annotation.term === term);
    if (!hasRole && term !== TRUE)
      this.annotations.push({ key: 'assert', value: undefined, offset: command.offset, term });
  }

  private annotate(term: Term, attribute: Attribute): void {
    const { key, value, offset } = attribute;
    if (key === ':named' && value?.kind === 'symbol' && term.freeVariables.length === 0) {
      return this.scope.bind(value.text, term, value.offset);
    }
    if (key === ':next') this.pair(term, attribute);
    if (TIMED_ANNOTATIONS.has(key))
      throw this.source.error('unsupported', `${key} belongs to timed VMT, which is not supported`, offset);
    const isMeant = KNOWN_ANNOTATIONS.has(key) || isForeignProperty(key);
    (isMeant ? this.annotations : this.ignored).push({ key, value, offset, term, holder: this.holder });
  }

  private pair(term: Term, { value, offset }: Attribute): void {
    const { source } = this;
    if (term.op !== 'apply' || isLtlOperation(term))
      throw source.error('annotation', ':next must annotate a declared symbol', offset);
    if (!value) throw source.error('annotation', ':next needs the name of the next-state symbol', offset);
    const current = term.symbol;
    const name = expectSymbol(source, value, 'the name of the next-state symbol');
    let next = this.symbols.get(name);
    if (!next) this.implied.set(name, (next = this.scope.declare(copyOf(current, name), value.offset)));
    const first = this.nextOf.get(current);
    if (first && first === (this.aliases.get(next) ?? next)) return;
    this.requireSameSignature(current, next, value.offset);
    for (const symbol of first ? [next] : [current, next]) {
      if (this.paired.has(symbol))
        throw source.error('duplicate-name', `${symbol.name} already stands in a :next pair`, offset);
      this.paired.add(symbol);
    }
    if (first) this.aliases.set(next, first);
    else {
      this.nextOf.set(current, next);
      this.nextSymbols.add(next);
    }
  }

  private requireSameSignature(first: Sym, second: Sym, offset: number): void {
    if (!first.hasSignatureOf(second))
      throw this.source.error(
        'sort',
        `${second.name} must have the sort of its current-state symbol`,
        offset,
      );
  }

  /** `ltl.N` takes a term of any sort. */
  private temporal(name: string, arity: number): (args: Term[]) => Term {
    return (args) => {
      const sort = name === 'ltl.N' ? args[0]?.sort : BOOL;
      if (args.length !== arity || args.some((arg) => arg.sort !== sort))
        throw new SortError(`${name} takes ${arity === 1 ? 'one formula' : 'two formulas'}`);
      this.usesLtl = true;
      return temporalTerm(name, ...args);
    };
  }
}

export const KNOWN_ANNOTATIONS: ReadonlySet<string> = new Set([
  ':next',
  ':init',
  ':trans',
  ':action',
  ':invar',
  ':axiom',
  ':definition',
  ':rigid',
  ':global',
  ':sort',
  ':predicate',
  ...PROPERTY_ANNOTATIONS,
  ':certifies',
  ':induction-depth',
  ':refutes',
  ':trace-step',
  ':loop',
  ':rank',
  ':transition-invariant',
  ':recurrent',
  ':successor',
]);
