// S-expressions to sort-checked terms. Nothing is simplified: the result is the model as written.
import { LIMITS } from '../support/limits.js';
import { make } from '../logic/signature.js';
import { BOOL, type Sort } from '../logic/sort.js';
import type { Source } from '../support/source.js';
import { substitute, variableAvoiding } from '../logic/substitute.js';
import { TRUE, binder, variable, type BinderKind, type Term, type Variable } from '../logic/term.js';
import { Meanings, type Bindings } from './meanings.js';
import type { FunctionDefinition, Scope } from './scope.js';
import {
  attributesOf,
  expectList,
  expectSymbol,
  headOf,
  type SExprAtom,
  type Attribute,
  type List,
  type SExpression,
} from './sexpr.js';
import { unifyNumbers } from './theory.js';

/** Yields the expressions that it needs as terms, so that nesting costs no call stack. */
type Reading = Generator<SExpression, Term, Term>;

export class TermReader {
  private readonly source: Source;
  private readonly meanings: Meanings;
  private readonly boundVariables = new Set<Term>();
  private binderDepth = 0;

  /** `annotate` is told of every attribute of every `(! term ...)`. */
  constructor(
    private readonly scope: Scope,
    private readonly annotate?: (term: Term, attribute: Attribute) => void,
  ) {
    this.source = scope.source;
    this.meanings = new Meanings(scope);
  }

  /** The term, which must be of `sort` if that is given. */
  read(expression: SExpression, sort?: Sort): Term {
    const term = this.run(expression);
    return sort ? this.meanings.ofSort(term, sort, expression) : term;
  }

  /** Gives extra names to whatever `work` reads. */
  within<T>(bindings: Bindings, work: () => T): T {
    const variables = bindings
      .flatMap(([, term]) => term.freeVariables)
      .filter((free) => !this.boundVariables.has(free));
    this.meanings.enter(bindings);
    for (const free of variables) this.boundVariables.add(free);
    const result = work();
    for (const free of variables) this.boundVariables.delete(free);
    this.meanings.leave(bindings);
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
  readDefinition(command: List): FunctionDefinition {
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
    if (expression.kind !== 'list') return this.meanings.atom(expression);
    const { items } = expression;
    if (items.length === 0)
      throw this.source.error('syntax', 'expected a term, but found ()', expression.offset);
    if (this.specialForm(expression) || items.some((item) => item.kind === 'list')) return undefined;
    const args: Term[] = [];
    for (let i = 1; i < items.length; i++) args.push(this.meanings.atom(items[i] as SExprAtom));
    return this.meanings.applied(expression, args);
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
        return this.meanings.indexedLiteral(list);
      case 'as': {
        const [, name, sort] = expectList(source, list, '(as name sort)', 3);
        return (
          this.meanings.constructorAt(name, sort, []) ??
          this.meanings.ofSort(yield name, this.scope.sorts.read(sort), name)
        );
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
      args.push(item.kind === 'list' ? yield item : this.meanings.atom(item));
    }
    return this.meanings.applied(list, args);
  }

  private *letTerm(list: List): Reading {
    const [, bindingList, body] = expectList(this.source, list, '(let ((name term) ...) term)', 3);
    const bindings: [string, Term][] = [];
    for (const pair of expectList(this.source, bindingList, 'a list of (name term) pairs')) {
      const [name, value] = expectList(this.source, pair, '(name term)', 2);
      bindings.push([expectSymbol(this.source, name), yield value]);
    }
    (bindingList as List).forget?.();
    this.meanings.enter(bindings);
    const term = yield body;
    this.meanings.leave(bindings);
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
    this.meanings.enter(bindings);
    let body = yield bodyText;
    this.meanings.leave(bindings);
    this.binderDepth--;
    for (const standIn of standIns) boundVariables.delete(standIn);
    if (kind !== 'lambda') this.meanings.ofSort(body, BOOL, bodyText);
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
      this.meanings.enter(bindings);
      results.push(yield body);
      this.meanings.leave(bindings);
    }
    if (uncovered.size > 0) throw source.error('sort', 'this match leaves out a constructor', list.offset);
    const cases = unifyNumbers(results).map((result, _, all) =>
      this.meanings.ofSort(result, all[0].sort, list),
    );
    return cases.reduceRight((otherwise, result, i) => make('ite', [tests[i], result, otherwise]));
  }
}
