// Type-checks an expression in one instance, and gives its value and the condition under which it has none.
import { and, any, ite, not, or } from '../../logic/build.js';
import { SortError, constArray, located } from '../../logic/signature.js';
import { FALSE, TRUE, apply, bool, int, type Term } from '../../logic/term.js';
import { didYouMean } from '../../support/suggest.js';
import {
  applyOperator,
  constantOf,
  realLiteral,
  termOfKind,
  wordLiteral,
  type OperatorContext,
} from './arithmetic.js';
import type { Evaluated, SmvEnvironment } from './environment.js';
import { BUILT_IN_NAMES, applyBuiltIn, converted, indexed } from './functions.js';
import { keyOf, type SmvScope } from './hierarchy.js';
import { equal, within } from './membership.js';
import { pathOf, type SmvExpression, type SmvOperation } from './syntax.js';
import { logicOf, type TemporalLogic } from './temporal-operators.js';
import { sortOfType } from './types.js';
import {
  choose,
  describeValue,
  integer,
  mapTerms,
  requireAlike,
  scalar,
  truth,
  type SmvValue,
} from './values.js';
import { READS_INPUT, READS_NEXT } from './variables.js';

const TRANSCENDENTAL = /^(pow|exp|ln|sqrt|a?(sin|cos|tan))$/;
/** Their left operands may nest as deeply as a sum is long. */
const CHAINED = new Set(['+', '-', '*', '/', 'mod', '::', 'xor', 'xnor', '<->']);

export class ExpressionEvaluator {
  private readonly raised: Term[] = [];

  /** Only the operators of `logic` may occur. */
  constructor(
    private readonly model: SmvEnvironment,
    private readonly scope: SmvScope,
    private readonly logic?: TemporalLogic,
  ) {}

  evaluate(expression: SmvExpression): Evaluated {
    const start = this.raised.length;
    const value = this.valueOf(expression);
    return { value, fault: this.raised.length === start ? FALSE : any(this.raised.splice(start)) };
  }

  condition(expression: SmvExpression): { term: Term; fault: Term } {
    const { value, fault } = this.evaluate(expression);
    const term = termOfKind(value, 'boolean');
    if (term) return { term, fault };
    const hint = expression.kind === 'integer' ? '; write TRUE and FALSE, not 1 and 0' : '';
    throw this.model.source.error(
      'sort',
      `expected boolean, found ${describeValue(value)}${hint}`,
      expression.at,
    );
  }

  constant(expression: SmvExpression): bigint {
    const { source, variables, faults } = this.model;
    const { value, fault } = this.evaluate(expression);
    faults.isExcluded(fault);
    return located(source, expression.at, () => constantOf(value, variables.bounds));
  }

  private raise(fault: Term): void {
    if (fault !== FALSE) this.raised.push(fault);
  }

  private contextAt(at: number): OperatorContext {
    const { variables, faults } = this.model;
    return {
      bounds: variables.bounds,
      fault: (condition, site) => this.raise(faults.where(condition, { ...site, at })),
    };
  }

  private readonly valueOf = (expression: SmvExpression): SmvValue => {
    this.model.reached = expression.at;
    return located(this.model.source, expression.at, () => this.unlocated(expression));
  };

  private unlocated(expression: SmvExpression): SmvValue {
    const { args, at } = expression;
    switch (expression.kind) {
      case 'truth':
        return truth(bool(expression.value));
      case 'integer':
        return integer(int(expression.value));
      case 'real':
        return realLiteral(expression.text);
      case 'word':
        return wordLiteral(expression);
      case 'name':
      case 'field':
      case 'index':
        return this.path(expression);
      case 'case':
        return this.cases(expression);
      case 'call':
        return this.call(expression.text, args, at);
      case 'operation':
        return this.operation(expression);
      case 'row': {
        const parts = args.map(this.valueOf);
        requireAlike(parts, 'the elements are');
        return { kind: 'array', low: 0n, parts };
      }
      case 'constant-array': {
        const like = expression.type ? undefined : this.valueOf(args[1]);
        const type = expression.type
          ? this.model.typeOf(expression.type, this.scope, 'array')
          : like?.kind === 'scalar' && like.type;
        if (!type || type.kind !== 'memory')
          throw new SortError('CONSTARRAY needs the type of an array over words or integers');
        return scalar(
          type,
          constArray(
            sortOfType(type.index),
            converted(this.valueOf(args[0]), type.element, this.contextAt(at)),
          ),
        );
      }
    }
  }

  /** Follows the declared names as far as they go. What is left indexes a value. */
  private path(expression: SmvExpression): SmvValue {
    const { hierarchy, source } = this.model;
    const [head, ...selectors] = pathOf(expression);
    let name = head.kind === 'name' ? hierarchy.step(this.scope, head.text) : undefined;
    if (head.kind === 'name' && hierarchy.constants.has(head.text) && selectors.length === 0) {
      if (!name?.meaning || name.meaning.kind === 'instance') return { kind: 'symbol', name: head.text };
      throw source.error(
        'duplicate-name',
        `${head.text} is both a declared name and a value of an enumeration`,
        head.at,
      );
    }
    if (head.kind === 'name' && !name) throw this.unknown(head.text, this.scope, head.at);
    let value = name ? undefined : this.valueOf(head);
    for (const selector of selectors) {
      const isDeclared =
        name && (selector.kind === 'field' || !name.meaning || name.children.has(keyOf(selector) ?? ''));
      if (name && isDeclared) {
        const key = keyOf(selector) ?? `[${this.constant(selector.args[1])}]`;
        const inner = hierarchy.step(name, key);
        if (!inner) throw this.unknown(key, name, selector.at);
        name = inner;
      } else {
        if (selector.kind === 'field') throw new SortError('only an instance has names inside it');
        value = indexed(
          value ?? this.named(name!),
          this.valueOf(selector.args[1]),
          this.contextAt(selector.at),
        );
        name = undefined;
      }
    }
    return value ?? this.named(name!);
  }

  private named(name: SmvScope): SmvValue {
    const kind = name.meaning?.kind ?? 'instance';
    if (kind === 'instance' || kind === 'function')
      throw new SortError(
        `${name.name || 'main'} is ${kind === 'instance' ? 'an instance' : 'a function'}, and has no value`,
      );
    const { value, fault } = this.model.meaningOf(name);
    this.raise(fault);
    return value;
  }

  private unknown(key: string, scope: SmvScope, at: number): Error {
    const { source, hierarchy } = this.model;
    const dash = /\w-\w/.test(key) ? '; a dash belongs to a name, so a subtraction needs spaces' : '';
    const hint = didYouMean(key, [...scope.children.keys(), ...hierarchy.constants]) || dash;
    return source.error('unknown-name', `unknown name ${scope.nameOf(key)}${hint}`, at);
  }

  private cases(expression: SmvExpression): SmvValue {
    const branches: { test: { term: Term; fault: Term }; result: Evaluated }[] = [];
    let { args, at } = expression;
    for (let i = 0; i < args.length; i += 2) {
      const test = this.condition(args[i]);
      // The `case` in a last branch goes on with this one, so that a long chain of `? :` does not recurse.
      if (test.term === TRUE && i + 2 === args.length && args[i + 1].kind === 'case')
        [{ args, at }, i] = [args[i + 1], -2];
      else branches.push({ test, result: this.evaluate(args[i + 1]) });
    }
    const gap = branches.some(({ test }) => test.term === TRUE)
      ? FALSE
      : this.model.faults.where(TRUE, {
          at,
          problem: 'no branch of this case applies',
          fallback: 'the last branch is then taken',
        });
    this.raise(
      branches.reduceRight(
        (rest, { test, result }) => or(test.fault, ite(test.term, result.fault, rest)),
        gap,
      ),
    );
    return choose(
      branches.slice(0, -1).map(({ test }) => test.term),
      branches.map(({ result }) => result.value),
    );
  }

  private call(text: string, args: readonly SmvExpression[], at: number): SmvValue {
    const { hierarchy, source } = this.model;
    if (text === 'next' && args.length === 1) return this.next(args[0]);
    const declared = hierarchy.step(this.scope, text);
    const context = this.contextAt(at);
    if (declared?.meaning?.kind === 'function') {
      const { symbol, parameters, result } = this.model.functionOf(declared);
      source.requireArguments(text, parameters.length, args.length, at);
      const terms = args.map((arg, i) => converted(this.valueOf(arg), parameters[i], context));
      return scalar(result, apply(symbol, terms));
    }
    if (BUILT_IN_NAMES.includes(text)) return applyBuiltIn(text, args.map(this.valueOf), context);
    if (TRANSCENDENTAL.test(text)) throw source.unsupported(`the function ${text}`, at);
    throw source.unknown('function', text, BUILT_IN_NAMES, at);
  }

  private next(expression: SmvExpression): SmvValue {
    const { variables } = this.model;
    const { value, fault } = new ExpressionEvaluator(this.model, this.scope).evaluate(expression);
    this.raise(variables.primed(fault));
    return mapTerms(value, (term) => {
      const reading = variables.readingOf(term);
      if (reading & READS_NEXT) throw new SortError('next() cannot be nested');
      if (reading & READS_INPUT) throw new SortError('an input has no next value');
      return variables.primed(term);
    });
  }

  private operation(expression: SmvOperation): SmvValue {
    const { op, args, at, bounds } = expression;
    const { source, temporal } = this.model;
    const logic = logicOf(op);
    if (logic && logic !== this.logic)
      throw source.error('syntax', `${op} is an operator of ${logic}, and cannot stand here`, at);
    if (logic) {
      const operands = args.map((arg) => this.condition(arg));
      for (const { fault } of operands) this.raise(fault);
      return truth(
        temporal.apply(
          op,
          operands.map(({ term }) => term),
          bounds,
        ),
      );
    }
    if (op === '&' || op === '|' || op === '->') return this.connective(expression);
    if (CHAINED.has(op)) return this.chain(expression);
    if (op === '..') {
      const [low, high] = args.map((arg) => this.constant(arg));
      if (high < low) throw new SortError(`the range ${low}..${high} is empty`);
      return { kind: 'range', low, high };
    }
    const values = args.map(this.valueOf);
    const [a, b] = values;
    if (op === '=' || op === '!=') return truth(op === '=' ? equal(a, b) : not(equal(a, b)));
    if (op === 'in') return truth(within(a, b, '`in` cannot compare'));
    if (op.endsWith('const')) return applyBuiltIn(op, values, this.contextAt(at));
    if (op !== 'union') return applyOperator(op, values, this.contextAt(at));
    requireAlike(values, 'the members are');
    if (values.some(({ kind }) => kind === 'array')) throw new SortError('a set cannot hold arrays');
    return b ? { kind: 'set', parts: values } : a;
  }

  private chain(expression: SmvOperation): SmvValue {
    const links = [expression];
    for (let [left] = expression.args; left.kind === 'operation' && CHAINED.has(left.op); [left] = left.args)
      links.push(left);
    return links.reduceRight(
      (left, { op, args, at }) =>
        located(this.model.source, at, () =>
          applyOperator(op, [left, this.valueOf(args[1])], this.contextAt(at)),
        ),
      this.valueOf(links.at(-1)!.args[0]),
    );
  }

  /** An operand that settles the result hides the faults of the others, as in `n != 0 & 6 / n = 2`. */
  private connective({ op, args, at }: SmvOperation): SmvValue {
    const operands = args.map((arg) => this.evaluate(arg));
    const result = applyOperator(
      op,
      operands.map(({ value }) => value),
      this.contextAt(at),
    );
    if (operands.every(({ fault }) => fault === FALSE)) return result;
    const settles = operands.map(({ value, fault }, i) => {
      const term = termOfKind(value, 'boolean');
      return term ? and(not(fault), op === '&' || (op === '->' && i === 0) ? not(term) : term) : FALSE;
    });
    this.raise(and(any(operands.map(({ fault }) => fault)), not(any(settles))));
    return result;
  }
}
