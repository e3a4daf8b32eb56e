// S-expressions to sort-checked terms. Nothing is simplified: the result is the model as written.
import { LIMITS } from '../logic/limits.js';
import { Rational } from '../logic/rational.js';
import { SortError, constArray, make } from '../logic/signature.js';
import { BOOL, describeSort, type Sort } from '../logic/sort.js';
import type { Source } from '../logic/source.js';
import { substitute, variableAvoiding } from '../logic/substitute.js';
import {
  FALSE,
  TRUE,
  binder,
  bitVec,
  int,
  real,
  variable,
  type BinderKind,
  type Term,
  type Variable,
} from '../logic/term.js';
import type { Scope } from './scope.js';
import {
  attributesOf,
  expectCount,
  expectList,
  expectSymbol,
  headOf,
  type Atom,
  type Attribute,
  type List,
  type SExpression,
} from './sexpr.js';
import { INDEXED_FUNCTIONS, THEORY_FUNCTIONS, coerce, unifyNumbers } from './theory.js';

/** Yields the expressions that it needs as terms, so that nesting costs no call stack. */
type Reading = Generator<SExpression, Term, Term>;
type Bindings = readonly (readonly [name: string, term: Term])[];

export interface Definition {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: Term;
  readonly offset: number;
}

const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;

export class TermReader {
  private readonly source: Source;
  private readonly locals = new Map<string, Term[]>();
  private readonly boundVariables = new Set<Term>();
  private binderDepth = 0;

  /** `annotate` is told of every attribute of every `(! term ...)`. */
  constructor(
    private readonly scope: Scope,
    private readonly annotate?: (term: Term, attribute: Attribute) => void,
  ) {
    this.source = scope.source;
  }

  /** The term, which must be of `sort` if that is given. */
  read(expression: SExpression, sort?: Sort): Term {
    const term = this.run(expression);
    return sort ? this.ofSort(term, sort, expression) : term;
  }

  /** Gives extra names to whatever `work` reads. */
  within<T>(bindings: Bindings, work: () => T): T {
    const variables = bindings
      .flatMap(([, term]) => term.freeVariables)
      .filter((free) => !this.boundVariables.has(free));
    this.enter(bindings);
    for (const free of variables) this.boundVariables.add(free);
    const result = work();
    for (const free of variables) this.boundVariables.delete(free);
    this.leave(bindings);
    return result;
  }

  /** Gives the variable's name its meaning in all later terms, where no binder captures it. */
  declareVariable(free: Variable, offset: number): void {
    this.scope.bind(free.name, free, offset);
    this.boundVariables.add(free);
  }

  /** Reads `((name sort) ...)`. */
  readVariables(list: SExpression): Variable[] {
    const names = new Set<string>();
    return expectList(this.source, list, 'a list of (name sort) pairs').map((pair) => {
      const [name, sort] = expectList(this.source, pair, '(name sort)', 2);
      const text = expectSymbol(this.source, name);
      if (names.has(text)) throw this.source.error('duplicate-name', `${text} is bound twice`, name.offset);
      names.add(text);
      return variable(text, this.scope.sorts.read(sort));
    });
  }

  /** Reads a `define-fun` or `define-const`. The caller passes it to `Scope.define`. */
  readDefinition(command: List): Definition {
    const isConstant = headOf(command) === 'define-const';
    const form = isConstant ? '(define-const name sort term)' : '(define-fun name (parameters) sort term)';
    const items = expectList(this.source, command, form, isConstant ? 4 : 5);
    const name = expectSymbol(this.source, items[1]);
    const parameters = isConstant ? [] : this.readVariables(items[2]);
    const sort = this.scope.sorts.read(items.at(-2)!);
    const bindings = parameters.map((parameter) => [parameter.name, parameter] as const);
    const body = this.within(bindings, () => this.read(items.at(-1)!, sort));
    return { name, parameters, body, offset: items[1].offset };
  }

  private ofSort(given: Term, sort: Sort, at: SExpression): Term {
    const term = coerce(given, sort);
    if (term.sort === sort) return term;
    throw this.source.error(
      'sort',
      `expected a term of sort ${describeSort(sort)}, but this is ${describeSort(term.sort)}`,
      at.offset,
    );
  }

  private run(root: SExpression): Term {
    const stack: Reading[] = [];
    const lists: List[] = [];
    let wanted: SExpression = root;
    for (;;) {
      let result = this.flat(wanted);
      if (wanted.kind === 'list' && result) wanted.forget?.();
      else if (wanted.kind === 'list') {
        stack.push(this.nested(wanted));
        lists.push(wanted);
      }
      for (;;) {
        if (stack.length === 0) return result!;
        const step = stack[stack.length - 1].next(result!);
        if (!step.done) {
          wanted = step.value;
          break;
        }
        stack.pop();
        lists.pop()!.forget?.();
        result = step.value;
      }
    }
  }

  /** Atoms and plain applications to atoms, which are most of a large file. */
  private flat(expression: SExpression): Term | undefined {
    if (expression.kind !== 'list') return this.atom(expression);
    const { items } = expression;
    if (items.length === 0)
      throw this.source.error('syntax', 'expected a term, but found ()', expression.offset);
    if (this.specialForm(expression) || items.some((item) => item.kind === 'list')) return undefined;
    const args: Term[] = [];
    for (let i = 1; i < items.length; i++) args.push(this.atom(items[i] as Atom));
    return this.applied(expression, args);
  }

  private specialForm(list: List): string | undefined {
    const head = headOf(list);
    switch (head) {
      case 'let':
      case 'forall':
      case 'exists':
      case '!':
      case '_':
      case 'as':
        return head;
      case 'lambda':
      case 'match':
        return this.scope.lookup(head) ? undefined : head;
      default:
        return undefined;
    }
  }

  private *nested(list: List): Reading {
    const { source } = this;
    const { items } = list;
    const form = this.specialForm(list);
    switch (form) {
      case 'let':
        return yield* this.letTerm(list);
      case 'forall':
      case 'exists':
      case 'lambda':
        return yield* this.binderTerm(form, list);
      case 'match':
        return yield* this.matchTerm(list);
      case '_':
        return this.indexedLiteral(list);
      case 'as': {
        const [, name, sort] = expectList(source, list, '(as name sort)', 3);
        return this.ofSort(yield name, this.scope.sorts.read(sort), name);
      }
      case '!': {
        if (items.length < 3) throw source.error('syntax', 'expected (! term :attribute ...)', list.offset);
        const term = yield items[1];
        for (const attribute of attributesOf(source, items.slice(2))) this.annotate?.(term, attribute);
        return term;
      }
    }
    // Spare parentheses around a term.
    if (items.length === 1) return yield items[0];
    const args: Term[] = [];
    for (let i = 1; i < items.length; i++) {
      const item = items[i];
      args.push(item.kind === 'list' ? yield item : this.atom(item));
    }
    return this.applied(list, args);
  }

  private *letTerm(list: List): Reading {
    const [, bindingList, body] = expectList(this.source, list, '(let ((name term) ...) term)', 3);
    const bindings: [string, Term][] = [];
    for (const pair of expectList(this.source, bindingList, 'a list of (name term) pairs')) {
      const [name, value] = expectList(this.source, pair, '(name term)', 2);
      bindings.push([expectSymbol(this.source, name), yield value]);
    }
    (bindingList as List).forget?.();
    this.enter(bindings);
    const term = yield body;
    this.leave(bindings);
    return term;
  }

  private *binderTerm(kind: BinderKind, list: List): Reading {
    const { source, boundVariables } = this;
    const [, variableList, bodyText] = expectList(source, list, `(${kind} ((name sort) ...) term)`, 3);
    const declared = this.readVariables(variableList);
    if (kind === 'lambda' && declared.length !== 1)
      throw source.error('unsupported', 'a lambda must bind exactly one variable', variableList.offset);
    if (++this.binderDepth > LIMITS.binderNesting)
      throw source.error('limit', `binders nest more than ${LIMITS.binderNesting} deep`, list.offset);
    // A `let` may carry an outer variable of the same name into the body, so this one takes another name meanwhile.
    const standIns = declared.map((one) => {
      const standIn = boundVariables.has(one)
        ? variableAvoiding(one.name, one.sort, new Set([...boundVariables, ...declared]))
        : one;
      boundVariables.add(standIn);
      return standIn;
    });
    const bindings = declared.map(({ name }, i) => [name, standIns[i]] as const);
    this.enter(bindings);
    let body = yield bodyText;
    this.leave(bindings);
    this.binderDepth--;
    for (const standIn of standIns) boundVariables.delete(standIn);
    if (kind !== 'lambda') this.ofSort(body, BOOL, bodyText);
    const wouldCapture = (one: Variable, i: number): boolean =>
      standIns[i] !== one && body.freeVariables.includes(one);
    const bound = declared.map((one, i) => (wouldCapture(one, i) ? standIns[i] : one));
    body = substitute(
      body,
      new Map(standIns.map((standIn, i) => [standIn, bound[i]] as const).filter(([from, to]) => from !== to)),
    );
    return bound.length === 0 ? body : binder(kind, bound, body);
  }

  private *matchTerm(list: List): Reading {
    const { source } = this;
    const [, subjectText, caseList] = expectList(source, list, '(match term ((pattern term) ...))', 3);
    const subject = yield subjectText;
    const { sort } = subject;
    if (sort.kind !== 'datatype')
      throw source.error('sort', 'match takes a term of a datatype', subjectText.offset);
    const uncovered = new Set(sort.constructors.keys());
    const [tests, results]: Term[][] = [[], []];
    for (const pair of expectList(source, caseList, 'a list of cases')) {
      const [pattern, body] = expectList(source, pair, '(pattern term)', 2);
      const [head, ...names] = (pattern.kind === 'list' ? pattern.items : [pattern]).map((item) =>
        expectSymbol(source, item),
      );
      const position = sort.constructors.findIndex(({ name }) => name === head);
      const takesAll = position < 0 && pattern.kind !== 'list';
      if (!takesAll && names.length !== sort.constructors[position]?.fields.length) {
        throw source.error('sort', `this is no pattern of ${sort.name}`, pattern.offset);
      }
      const bindings: Bindings = takesAll
        ? [[head, subject]]
        : names.map((name, i) => [name, make('field', [subject], [position, i])]);
      if (takesAll) uncovered.clear();
      uncovered.delete(position);
      tests.push(takesAll ? TRUE : make('is', [subject], [position]));
      this.enter(bindings);
      results.push(yield body);
      this.leave(bindings);
    }
    if (uncovered.size > 0) throw source.error('sort', 'this match leaves out a constructor', list.offset);
    const cases = unifyNumbers(results).map((result, _, all) => this.ofSort(result, all[0].sort, list));
    return cases.reduceRight((otherwise, result, i) => make('ite', [tests[i], result, otherwise]));
  }

  private enter(bindings: Bindings): void {
    for (const [name, term] of bindings) {
      const shadowed = this.locals.get(name);
      if (shadowed) shadowed.push(term);
      else this.locals.set(name, [term]);
    }
  }

  private leave(bindings: Bindings): void {
    for (const [name] of bindings) {
      const shadowed = this.locals.get(name)!;
      shadowed.pop();
      if (shadowed.length === 0) this.locals.delete(name);
    }
  }

  private local(name: string): Term | undefined {
    return this.locals.size === 0 ? undefined : this.locals.get(name)?.at(-1);
  }

  private atom({ kind, text, offset }: Atom): Term {
    switch (kind) {
      case 'numeral':
        return int(BigInt(text));
      case 'decimal':
        return real(Rational.parse(text));
      case 'binary':
        return bitVec(BigInt(`0${text.slice(1)}`), text.length - 2);
      case 'hexadecimal':
        return bitVec(BigInt(`0${text.slice(1)}`), 4 * (text.length - 2));
      case 'keyword':
        throw this.source.error('syntax', `expected a term, but found ${text}`, offset);
      case 'string':
        throw this.source.error('unsupported', 'strings are not supported', offset);
    }
    const meaning = this.local(text) ?? this.scope.lookup(text);
    if (typeof meaning === 'object') return meaning;
    if (meaning) throw this.source.error('sort', `${text} needs arguments`, offset);
    if (text === 'true' || text === 'and') return TRUE;
    if (text === 'false' || text === 'or') return FALSE;
    if (NEGATIVE_NUMBER.test(text))
      return text.includes('.') ? real(Rational.parse(text)) : int(BigInt(text));
    throw this.scope.unknownName(text, offset, this.locals.keys());
  }

  private indexedLiteral(list: List): Term {
    const [, name, width] = expectList(this.source, list, '(_ bvN width)', 3);
    const digits = /^bv(\d+)$/.exec(expectSymbol(this.source, name))?.[1];
    if (!digits)
      throw this.source.error('unsupported', 'the only indexed constants are (_ bvN width)', list.offset);
    return bitVec(BigInt(digits), this.scope.sorts.bitWidth(width));
  }

  private applied(list: List, args: Term[]): Term {
    const [head] = list.items;
    let term: Term;
    try {
      term = head.kind === 'list' ? this.appliedQualified(head, args) : this.appliedName(head, args);
    } catch (error) {
      throw error instanceof SortError ? this.source.error('sort', error.message, list.offset) : error;
    }
    if (term.sort.kind === 'bitvec' && term.sort.width > LIMITS.bitWidth) {
      throw this.source.error('limit', `a bit-vector has more than ${LIMITS.bitWidth} bits`, list.offset);
    }
    return term;
  }

  private appliedName(head: Atom, args: Term[]): Term {
    const name = head.kind === 'symbol' ? head.text : undefined;
    const meaning = name === undefined ? undefined : (this.local(name) ?? this.scope.lookup(name));
    if (typeof meaning === 'function') return meaning(args, head.offset);
    const theoryFunction = name === undefined ? undefined : THEORY_FUNCTIONS.get(name);
    if (theoryFunction) return theoryFunction(args, []);
    if (args.length === 0) return this.atom(head);
    if (meaning || name === undefined) throw new SortError(`${head.text} takes no arguments`);
    if (name.startsWith('is-') && this.scope.constructors.has(name.slice(3)))
      return this.tester(name.slice(3), head, args);
    throw this.scope.unknownName(name, head.offset);
  }

  private tester(name: string, at: SExpression, args: Term[]): Term {
    const constructor = this.scope.constructors.get(name);
    if (!constructor) throw this.source.error('unknown-name', `unknown constructor ${name}`, at.offset);
    if (args[0]?.sort !== constructor.sort)
      throw new SortError(`the test for ${name} takes a ${constructor.sort.name}`);
    return make('is', args, [constructor.position]);
  }

  /** An application whose head is `(_ name indices)` or `(as name sort)`. */
  private appliedQualified(head: List, args: Term[]): Term {
    const { source } = this;
    const [, name, ...rest] = head.items;
    const form = headOf(head);
    if ((form !== '_' && form !== 'as') || name?.kind !== 'symbol' || rest.length === 0) {
      throw source.error('syntax', 'expected the name of a function', head.offset);
    }
    if (form === 'as') {
      const sort = this.scope.sorts.read(expectList(source, head, '(as name sort)', 3)[2]);
      if (name.text !== 'const') return this.ofSort(this.appliedName(name, args), sort, head);
      if (sort.kind !== 'array' || args.length !== 1)
        throw new SortError('expected ((as const (Array index element)) value)');
      return constArray(sort.index, this.ofSort(args[0], sort.element, head));
    }
    if (name.text === 'is' && rest.length === 1) {
      // Z3 prints the constructor with its signature.
      const constructor = rest[0].kind === 'list' ? (rest[0].items[0] ?? head) : rest[0];
      return this.tester(expectSymbol(source, constructor), constructor, args);
    }
    const indexed = INDEXED_FUNCTIONS.get(name.text);
    if (!indexed) throw source.error('unknown-name', `unknown indexed function ${name.text}`, name.offset);
    if (rest.length !== indexed[0])
      throw new SortError(`${name.text} takes ${indexed[0] === 1 ? 'one index' : 'two indices'}`);
    return indexed[1](
      args,
      rest.map((index) => expectCount(source, index)),
    );
  }
}
