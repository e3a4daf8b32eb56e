// The global names of a script. A declared name hides a theory's function of that name.
import { cached } from '../support/cached.js';
import { LIMITS } from '../support/limits.js';
import { SortError, construct, make } from '../logic/signature.js';
import { describeSort, type Sort } from '../logic/sort.js';
import { sourceOfText, type Source } from '../support/source.js';
import { substitute } from '../logic/substitute.js';
import { Sym, apply, symbolOver, withArguments, type Term, type Variable } from '../logic/term.js';
import { LIST, inferParameters, originOf, type DatatypeFamily } from './datatypes.js';
import { Printer } from './printer.js';
import { readSExpressions } from './sexpr-reader.js';
import { expectCount, expectList, expectSymbol, headOf, type List, type SExpression } from './sexpr.js';
import { SortScope, type DatatypeText } from './sorts.js';
import { THEORY_FUNCTIONS, coerce } from './theory.js';

/** A term for a name without parameters, or what builds one from arguments and may throw `SortError`. */
export type Meaning = Term | ((args: Term[], offset: number) => Term);

interface ConstructorPlace {
  readonly family: DatatypeFamily;
  readonly position: number;
}

export interface FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: Term;
  readonly offset: number;
}

export class Scope {
  readonly sorts: SortScope;
  /** The declared symbols, in order. */
  readonly symbols = new Map<string, Sym>();
  private readonly constructors = new Map<string, ConstructorPlace>();
  private readonly meanings = new Map<string, Meaning>();
  private readonly predefined = new Map<string, Meaning>();
  private readonly listMeanings = new Map(this.operatorsOf(LIST));
  private expanded = 0;

  /** The text may use the `known` sorts, which come parts first, without declaring them. */
  constructor(
    readonly source: Source,
    known: readonly Sort[] = [],
  ) {
    this.sorts = new SortScope(source);
    const declarations = known.length > 0 ? new Printer().declareSorts(known).join('\n') : '';
    for (const command of readSExpressions(sourceOfText(source.file, declarations)))
      this.readDeclaration(command as List);
  }

  lookup(name: string): Meaning | undefined {
    return (
      this.meanings.get(name) ??
      this.predefined.get(name) ??
      (this.usesList() ? this.listMeanings.get(name) : undefined)
    );
  }

  constructorNamed(name: string): ConstructorPlace | undefined {
    if (this.meanings.has(name) || !this.usesList()) return this.constructors.get(name);
    const position = LIST.constructors.findIndex((constructor) => constructor.name === name);
    return position < 0 ? undefined : { family: LIST, position };
  }

  /** As in Z3, parameters that neither `sort` nor the arguments tell are those of the only instance so far. */
  construct({ family, position }: ConstructorPlace, args: readonly Term[], sort?: Sort): Term {
    const { name, fields } = family.constructors[position];
    const found: Sort[] = [];
    if (sort && originOf(sort)?.family === family) found.push(...originOf(sort)!.args);
    else fields.forEach((field, i) => inferParameters(field.sort, args[i]?.sort, found));
    const { instances } = this.sorts;
    const isTold = family.parameters.every((_, i) => found[i]);
    const fitting = isTold
      ? [instances.instance(family, found)]
      : instances
          .of(family)
          .filter((one) => originOf(one)!.args.every((arg, i) => arg === (found[i] ?? arg)));
    if (fitting.length !== 1)
      throw new SortError(`${name} needs its sort here: (as ${name} (${family.name} ...))`);
    const sorts = fitting[0].constructors[position].fields.map((field) => field.sort);
    return construct(fitting[0], position, fitted(name, sorts, args));
  }

  private usesList(): boolean {
    return this.sorts.instances.has(LIST);
  }

  unknownName(name: string, offset: number, locals: Iterable<string> = []): Error {
    const known = [...locals, ...this.meanings.keys(), ...THEORY_FUNCTIONS.keys()];
    return this.source.unknown('symbol', name, known, offset);
  }

  bind(name: string, meaning: Meaning, offset: number): void {
    if (this.meanings.has(name))
      throw this.source.error('duplicate-name', `${name} is already declared`, offset);
    this.meanings.set(name, meaning);
  }

  /** A format's own operator, which a declaration may hide. */
  predefine(name: string, meaning: Meaning): void {
    this.predefined.set(name, meaning);
  }

  declare(symbol: Sym, offset: number): Sym {
    const { name, parameters } = symbol;
    this.bind(
      name,
      parameters.length === 0 ? apply(symbol) : (args) => apply(symbol, fitted(name, parameters, args)),
      offset,
    );
    this.symbols.set(name, symbol);
    return symbol;
  }

  /** Uses of the name are replaced by the body. */
  define({ name, parameters, body, offset }: FunctionDefinition): void {
    if (parameters.length === 0) return this.bind(name, body, offset);
    const signature = symbolOver(name, parameters, body.sort);
    const uses = new Map<Term, Term>();
    const counted = (term: Term, args: readonly Term[]): Term => {
      if (++this.expanded <= LIMITS.expansion) return withArguments(term, args);
      throw this.source.error(
        'limit',
        `expanding ${name} and other definitions makes more than ${LIMITS.expansion} terms`,
        offset,
      );
    };
    const expand = (args: Term[]): Term => {
      const use = apply(signature, fitted(name, signature.parameters, args));
      const values = new Map(parameters.map((parameter, i) => [parameter, use.args[i]]));
      return cached(uses, use, () => substitute(body, values, counted));
    };
    this.bind(name, expand, offset);
  }

  /** Declares datatypes, with their constructors, selectors and testers. */
  addDatatypes(texts: readonly DatatypeText[], offset: number): void {
    for (const family of this.sorts.declareDatatypes(texts)) {
      for (const [name, meaning] of this.operatorsOf(family)) this.bind(name, meaning, offset);
      family.constructors.forEach(({ name }, position) => this.constructors.set(name, { family, position }));
    }
  }

  private *operatorsOf(family: DatatypeFamily): Generator<[string, Meaning]> {
    for (const [position, { name, fields }] of family.constructors.entries()) {
      const built = (args: Term[]): Term => this.construct({ family, position }, args);
      yield [name, fields.length + family.parameters.length === 0 ? built([]) : built];
      for (const [i, field] of fields.entries())
        yield [field.name, (args) => make('field', ofFamily(field.name, family, args), [position, i])];
    }
  }

  /** The symbol that a `declare-fun` or `declare-const` describes, not yet declared. */
  readSignature(command: List): Sym {
    const { source, sorts } = this;
    if (headOf(command) === 'declare-const') {
      const [, name, sort] = expectList(source, command, '(declare-const name sort)', 3);
      return new Sym(expectSymbol(source, name), [], sorts.read(sort));
    }
    const [, name, parameterList, sort] = expectList(source, command, '(declare-fun name (sorts) sort)', 4);
    const parameters = expectList(source, parameterList, 'a list of sorts').map((parameter) =>
      sorts.read(parameter),
    );
    return new Sym(expectSymbol(source, name), parameters, sorts.read(sort));
  }

  /** Carries out a command that declares a sort or a symbol. False if it is another command. */
  readDeclaration(command: List): boolean {
    const { source, sorts } = this;
    const parts = (form: string, length: number): SExpression[] => expectList(source, command, form, length);
    switch (headOf(command)) {
      case 'declare-fun':
      case 'declare-const':
        this.declare(this.readSignature(command), command.items[1].offset);
        return true;
      case 'declare-sort': {
        const [, name, arity] = parts('(declare-sort name 0)', command.items.length === 2 ? 2 : 3);
        sorts.declare(name, arity);
        return true;
      }
      case 'define-sort': {
        const [, name, parameters, body] = parts('(define-sort name (parameters) sort)', 4);
        sorts.define(name, parameters, body);
        return true;
      }
      case 'declare-datatype': {
        const [, name, body] = parts('(declare-datatype name (constructors))', 3);
        this.addDatatypes([this.datatypeText(name, body)], command.offset);
        return true;
      }
      case 'declare-datatypes': {
        const [, headers, bodies] = parts('(declare-datatypes ((name 0) ...) ((constructors) ...))', 3);
        this.addDatatypes(this.datatypeTexts(headers, bodies), command.offset);
        return true;
      }
      case 'define-fun-rec':
      case 'define-funs-rec':
        throw source.error('unsupported', 'recursive functions are not supported', command.offset);
      default:
        return false;
    }
  }

  private datatypeText(name: SExpression, body: SExpression): DatatypeText {
    const { source } = this;
    const items = expectList(source, body, 'a list of constructors');
    if (headOf(body) !== 'par') return { name, parameters: [], constructors: items };
    const [, parameters, constructors] = expectList(source, body, '(par (parameters) (constructors))', 3);
    return {
      name,
      parameters: expectList(source, parameters, 'a list of sort parameters'),
      constructors: expectList(source, constructors, 'a list of constructors'),
    };
  }

  private datatypeTexts(headerList: SExpression, bodyList: SExpression): DatatypeText[] {
    const { source } = this;
    const headers = expectList(source, headerList, 'a list of datatype names');
    const bodies = expectList(source, bodyList, 'lists of constructors');
    // Before SMT-LIB 2.6, the parameters came first, and each name stood in front of its constructors.
    if (headers.every(({ kind }) => kind === 'symbol')) {
      return bodies.map((body) => {
        const [name = body, ...constructors] = expectList(source, body, '(name constructors)');
        return { name, parameters: headers, constructors };
      });
    }
    if (bodies.length !== headers.length)
      throw source.error('sort', 'each datatype needs one list of constructors', bodyList.offset);
    return headers.map((header, position) => {
      const [name, arity] = expectList(source, header, '(name 0)', 2);
      const text = this.datatypeText(name, bodies[position]);
      if (expectCount(source, arity, 'the number of parameters') === text.parameters.length) return text;
      throw source.error('sort', `the datatype has ${text.parameters.length} parameters`, arity.offset);
    });
  }
}

/** The one argument of a selector or tester. */
export function ofFamily(operator: string, family: DatatypeFamily, args: readonly Term[]): readonly Term[] {
  if (args.length === 1 && originOf(args[0].sort)?.family === family) return args;
  const given = args.map((arg) => describeSort(arg.sort)).join(' ');
  throw new SortError(`${operator} takes (${family.name}), but is given (${given})`);
}

function fitted(name: string, parameters: readonly Sort[], given: readonly Term[]): Term[] {
  const args = given.map((arg, i) => coerce(arg, parameters[i]));
  if (args.length === parameters.length && args.every((arg, i) => arg.sort === parameters[i])) return args;
  const list = (sorts: readonly Sort[]): string => `(${sorts.map((sort) => describeSort(sort)).join(' ')})`;
  throw new SortError(
    `${name} takes ${list(parameters)}, but is given ${list(given.map((arg) => arg.sort))}`,
  );
}
