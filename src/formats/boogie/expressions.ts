// Checks the types of expressions, and turns them into terms.
import {
  all,
  any,
  build,
  eq,
  exists,
  forall,
  implies,
  ite,
  lambda,
  neq,
  not,
  select,
  store,
} from '../../logic/build.js';
import { LIMITS } from '../../support/limits.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL, isNumeric, widthOf } from '../../logic/sort.js';
import type { InputError, Source } from '../../support/source.js';
import { bitVec, bool, int, real, type Term } from '../../logic/term.js';
import { oldOf } from '../../model/program.js';
import { coerce } from '../../smtlib/theory.js';
import { FunctionTable } from './functions.js';
import { withinStack } from './nesting.js';
import { Scope } from './scope.js';
import type { Declaration, Expression, Name, OfKind } from './syntax.js';
import {
  BOOLEAN,
  INTEGER,
  RATIONAL,
  TypeTable,
  mapType,
  typeOfSort,
  type Type,
  type Typed,
} from './types.js';

const LARGEST_EXPONENT = 10_000;

/** Where an expression stands. */
export interface Place {
  readonly scope: Scope;
  /** Axioms and functions see no state, a `requires` sees one, and `old` needs two. */
  readonly states: 0 | 1 | 2;
  readonly modifies?: ReadonlySet<Term>;
  readonly isOld?: boolean;
  readonly binders?: number;
}

export class ExpressionChecker {
  readonly types: TypeTable;
  readonly globals: Scope;
  readonly functions: FunctionTable;
  /** Where two integers were first divided with `/`. */
  integerSlash: number | undefined;

  /** `slashIsDiv`: `/` on integers is `div`, as for Ultimate. For Boogie, it gives a real. */
  constructor(
    declarations: readonly Declaration[],
    readonly source: Source,
    private readonly slashIsDiv: boolean,
  ) {
    this.types = new TypeTable(declarations, source);
    this.globals = new Scope(source);
    this.functions = new FunctionTable(declarations, this.types, this.globals, source, (body, type, scope) =>
      this.expect(body, type, { scope, states: 0 }),
    );
  }

  expect(expression: Expression, type: Type, place: Place): Term {
    const found = withinStack(
      this.source,
      () => expression.at,
      () => this.infer(expression, place),
    );
    if (found.type.text !== type.text)
      throw this.mismatch(`expected ${type.text}, but this is ${found.type.text}`, expression);
    return found.term;
  }

  condition(expression: Expression, place: Place): Term {
    return this.expect(expression, BOOLEAN, place);
  }

  /** `owner` is what takes the expressions, for messages. */
  expectAll(expressions: readonly Expression[], types: readonly Type[], owner: Name, place: Place): Term[] {
    if (expressions.length !== types.length)
      throw this.mismatch(`${owner.text} takes ${types.length}, but is given ${expressions.length}`, owner);
    return expressions.map((expression, i) => this.expect(expression, types[i], place));
  }

  /** The cell of a map at the indices in one pair of brackets, and how to put another value there. */
  cell(
    map: Typed,
    indices: readonly Expression[],
    at: number,
    place: Place,
  ): Typed & { update(value: Term): Term } {
    if (!map.type.map) throw this.mismatch(`only a map has indices, and this is ${map.type.text}`, { at });
    const keys = this.expectAll(
      indices,
      map.type.map.indices,
      { text: `the map ${map.type.text}`, at },
      place,
    );
    const levels = [map.term];
    for (const key of keys) levels.push(select(levels.at(-1)!, key));
    const update = (value: Term): Term =>
      keys.reduceRight((inner, key, i) => store(levels[i], key, inner), value);
    return { term: levels.at(-1)!, type: map.type.map.element, update };
  }

  private infer(expression: Expression, place: Place): Typed {
    switch (expression.kind) {
      case 'boolean':
        return simple(bool(expression.value));
      case 'number':
        return simple(this.number(expression));
      case 'bits': {
        const { digits, width, at } = expression;
        const type = this.types.bits(width, at);
        if (digits.length > LIMITS.numeralLength)
          throw this.source.error('limit', 'this number is too long', at);
        return { term: bitVec(BigInt(digits), width), type };
      }
      case 'name':
        return this.name(expression, place);
      case 'apply': {
        const declared = this.functions.lookUp(expression);
        const args = this.expectAll(expression.args, declared.parameters, expression, place);
        return { term: this.functions.apply(declared, args, expression.at), type: declared.result };
      }
      case 'unary':
        return this.unary(expression, place);
      case 'binary':
        return simple(this.binary(expression, place));
      case 'junction':
        return simple(
          (expression.op === '&&' ? all : any)(
            expression.operands.map((operand) => this.condition(operand, place)),
          ),
        );
      case 'access': {
        const map = this.infer(expression.operand, place);
        const cell = this.cell(map, expression.indices, expression.at, place);
        return expression.value
          ? { term: cell.update(this.expect(expression.value, cell.type, place)), type: map.type }
          : cell;
      }
      case 'extract': {
        const { high, low } = expression;
        const { term, type } = this.infer(expression.operand, place);
        if (type.sort.kind !== 'bitvec' || low >= high || high > type.sort.width)
          throw this.mismatch(`${type.text} has no bits [${high}:${low}]`, expression);
        return simple(build('extract', [term], [high - 1, low]));
      }
      case 'conditional': {
        const condition = this.condition(expression.condition, place);
        const { term, type } = this.infer(expression.then, place);
        return { term: ite(condition, term, this.expect(expression.otherwise, type, place)), type };
      }
      case 'binder':
        return this.binder(expression, place);
      case 'let': {
        const { names, values, body } = expression;
        if (names.length !== values.length)
          throw this.mismatch('there must be one value for each name', expression);
        const scope = place.scope.inner();
        names.forEach((name, i) => scope.bind(name, { ...this.infer(values[i], place), role: 'bound' }));
        return this.infer(body, { ...place, scope });
      }
    }
  }

  private number({ digits, exponent, at }: OfKind<Expression, 'number'>): Term {
    if (digits.length > LIMITS.numeralLength || Math.abs(exponent ?? 0) > LARGEST_EXPONENT)
      throw this.source.error('limit', 'this number is too long', at);
    if (exponent === null) return digits.includes('.') ? real(Rational.parse(digits)) : int(BigInt(digits));
    const power = 10n ** BigInt(Math.abs(exponent));
    return real(Rational.parse(digits).multiply(exponent < 0 ? Rational.of(1n, power) : Rational.of(power)));
  }

  private name(name: Name, { scope, states, modifies, isOld }: Place): Typed {
    const { term, type, role } = scope.lookUp(name);
    if (role !== 'global' || term.op !== 'variable') return { term, type };
    if (states === 0)
      throw this.mismatch(`an axiom or a function cannot mention the variable ${name.text}`, name);
    return { term: isOld && modifies?.has(term) ? oldOf(term) : term, type };
  }

  private unary({ op, operand, at }: OfKind<Expression, 'unary'>, place: Place): Typed {
    if (op === '!') return simple(not(this.condition(operand, place)));
    if (op === 'old') {
      if (place.states < 2) throw this.mismatch('`old` may stand only in a body or an `ensures`', { at });
      return this.infer(operand, { ...place, isOld: true });
    }
    const { term, type } = this.infer(operand, place);
    if (!isNumeric(type.sort)) throw this.mismatch(`\`${op}\` cannot be applied to ${type.text}`, { at });
    if (op === '-') return simple(build('neg', [term]));
    return op === 'real'
      ? { term: coerce(term, REAL), type: RATIONAL }
      : { term: type.sort === INT ? term : build('to_int', [term]), type: INTEGER };
  }

  private binary(expression: OfKind<Expression, 'binary'>, place: Place): Term {
    const { op, at } = expression;
    const left = this.infer(expression.left, place);
    const right = this.infer(expression.right, place);
    const [a, b] = [left.term, right.term];
    const alike = left.type.text === right.type.text;
    const need = (isWellTyped: boolean): void => {
      if (!isWellTyped)
        throw this.mismatch(`\`${op}\` cannot be applied to ${left.type.text} and ${right.type.text}`, {
          at,
        });
    };
    switch (op) {
      case '<==>':
      case '==>':
      case '<==':
        need(alike && a.sort === BOOLEAN.sort);
        return op === '<==>' ? eq(a, b) : op === '==>' ? implies(a, b) : implies(b, a);
      case '==':
      case '!=':
        need(alike);
        return op === '==' ? eq(a, b) : neq(a, b);
      case '++':
        need(a.sort.kind === 'bitvec' && b.sort.kind === 'bitvec');
        this.types.bits(widthOf(a.sort) + widthOf(b.sort), at);
        return build('concat', [a, b]);
      case '/':
        need(isNumeric(a.sort) && isNumeric(b.sort));
        if (alike && a.sort === INT) this.integerSlash ??= at;
        return alike && a.sort === INT && this.slashIsDiv
          ? build('div', [a, b])
          : build('/', [coerce(a, REAL), coerce(b, REAL)]);
      case 'div':
      case 'mod':
      case '%':
        need(alike && a.sort === INT);
        return build(op === 'div' ? op : 'mod', [a, b]);
      default:
        need(alike && isNumeric(a.sort));
        return op === '>' ? build('<', [b, a]) : op === '>=' ? build('<=', [b, a]) : build(op, [a, b]);
    }
  }

  private binder({ op, bound, body, at }: OfKind<Expression, 'binder'>, place: Place): Typed {
    const inner = { ...place, scope: place.scope.inner(), binders: (place.binders ?? 0) + 1 };
    if (inner.binders > LIMITS.binderNesting)
      throw this.source.error('limit', 'quantifiers are nested too deeply', at);
    const types = bound.map(({ type }) => this.types.resolve(type));
    const variables = bound.map(({ name }, i) => inner.scope.declare(name, types[i], 'bound'));
    if (op !== 'lambda')
      return simple((op === 'forall' ? forall : exists)(variables, this.condition(body, inner)));
    const { term, type } = this.infer(body, inner);
    return { term: lambda(variables, term), type: mapType(types, type) };
  }

  private mismatch(message: string, { at }: { readonly at: number }): InputError {
    return this.source.error('sort', message, at);
  }
}

/** For a term that is no map. */
function simple(term: Term): Typed {
  return { term, type: typeOfSort(term.sort) };
}
