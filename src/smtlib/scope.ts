// The global names of a script. A declared name hides a theory's function of that name.
import { LIMITS } from '../support/limits.js';
import { SortError, construct, make } from '../logic/signature.js';
import { describeSort, type DatatypeSort, type Sort } from '../logic/sort.js';
import type { Source } from '../support/source.js';
import { substitute } from '../logic/substitute.js';
import { didYouMean } from '../support/suggest.js';
import { Sym, apply, withArguments, type Term, type Variable } from '../logic/term.js';
import { expectList, expectSymbol, headOf, type List, type SExpression } from './sexpr.js';
import { SortScope } from './sorts.js';
import { THEORY_FUNCTIONS, coerce } from './theory.js';

/** A term for a name without parameters, or what builds one from arguments and may throw `SortError`. */
export type Meaning = Term | ((args: Term[], offset: number) => Term);

export class Scope {
  readonly sorts: SortScope;
  /** The declared symbols, in order. */
  readonly symbols = new Map<string, Sym>();
  readonly constructors = new Map<string, { sort: DatatypeSort; position: number }>();
  private readonly meanings = new Map<string, Meaning>();
  private expanded = 0;

  constructor(readonly source: Source) {
    this.sorts = new SortScope(source);
  }

  lookup(name: string): Meaning | undefined {
    return this.meanings.get(name);
  }

  unknownName(name: string, offset: number, locals: Iterable<string> = []): Error {
    const known = [...locals, ...this.meanings.keys(), ...THEORY_FUNCTIONS.keys()];
    return this.source.error('unknown-name', `unknown symbol ${name}${didYouMean(name, known)}`, offset);
  }

  bind(name: string, meaning: Meaning, offset: number): void {
    if (this.meanings.has(name))
      throw this.source.error('duplicate-name', `${name} is already declared`, offset);
    this.meanings.set(name, meaning);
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
  define(name: string, parameters: readonly Variable[], body: Term, offset: number): void {
    if (parameters.length === 0) return this.bind(name, body, offset);
    const signature = new Sym(
      name,
      parameters.map(({ sort }) => sort),
      body.sort,
    );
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
      let result = uses.get(use);
      if (!result)
        uses.set(
          use,
          (result = substitute(body, new Map(parameters.map((p, i) => [p, use.args[i]])), counted)),
        );
      return result;
    };
    this.bind(name, expand, offset);
  }

  /** Binds the constructors, selectors and testers of a datatype. */
  addDatatype(sort: DatatypeSort, offset: number): void {
    sort.constructors.forEach(({ name, fields }, position) => {
      const sorts = fields.map((field) => field.sort);
      this.bind(
        name,
        fields.length === 0
          ? construct(sort, position)
          : (args) => construct(sort, position, fitted(name, sorts, args)),
        offset,
      );
      this.constructors.set(name, { sort, position });
      fields.forEach((field, i) =>
        this.bind(
          field.name,
          (args) => make('field', fitted(field.name, [sort], args), [position, i]),
          offset,
        ),
      );
    });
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
    switch (headOf(command)) {
      case 'declare-fun':
      case 'declare-const':
        this.declare(this.readSignature(command), command.items[1].offset);
        return true;
      case 'declare-sort': {
        const [, name, arity] = expectList(
          source,
          command,
          '(declare-sort name 0)',
          command.items.length === 2 ? 2 : 3,
        );
        sorts.declare(name, arity);
        return true;
      }
      case 'define-sort': {
        const [, name, parameters, body] = expectList(
          source,
          command,
          '(define-sort name (parameters) sort)',
          4,
        );
        sorts.define(name, parameters, body);
        return true;
      }
      case 'declare-datatype': {
        const [, name, body] = expectList(source, command, '(declare-datatype name (constructors))', 3);
        this.addDatatype(sorts.declareDatatypes([name], [body])[0], command.offset);
        return true;
      }
      case 'declare-datatypes':
        for (const sort of sorts.declareDatatypes(...this.datatypeParts(command)))
          this.addDatatype(sort, command.offset);
        return true;
      default:
        return false;
    }
  }

  private datatypeParts(command: List): [names: SExpression[], bodies: SExpression[]] {
    const { source } = this;
    const [, headerList, bodyList] = expectList(
      source,
      command,
      '(declare-datatypes ((name 0) ...) ((constructors) ...))',
      3,
    );
    const headers = expectList(source, headerList, 'a list of datatype names');
    if (headers.length > 0) {
      const bodies = expectList(source, bodyList, 'lists of constructors');
      if (bodies.length !== headers.length)
        throw source.error('sort', 'each datatype needs one list of constructors', bodyList.offset);
      return [headers.map((header) => expectList(source, header, '(name 0)', 2)[0]), bodies];
    }
    // Before SMT-LIB 2.6, each name stood in front of its constructors.
    const lists = expectList(source, bodyList, 'a list of datatypes').map((body) => ({
      body,
      items: expectList(source, body, '(name constructors)'),
    }));
    return [
      lists.map(({ body, items }) => items[0] ?? body),
      lists.map(({ body, items }) => ({ kind: 'list', items: items.slice(1), offset: body.offset })),
    ];
  }
}

function fitted(name: string, parameters: readonly Sort[], given: readonly Term[]): Term[] {
  const args = given.map((arg, i) => coerce(arg, parameters[i]));
  if (args.length === parameters.length && args.every((arg, i) => arg.sort === parameters[i])) return args;
  const list = (sorts: readonly Sort[]): string => `(${sorts.map((sort) => describeSort(sort)).join(' ')})`;
  throw new SortError(
    `${name} takes ${list(parameters)}, but is given ${list(given.map((arg) => arg.sort))}`,
  );
}
