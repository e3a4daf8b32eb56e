// Checks the types of expressions, and turns them into terms.
import { all, any, build, eq, implies, ite, neq, not } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, INT, REAL, isNumeric, widthOf } from '../../logic/sort.js';
import { bitVec, bool, int, real, type Term } from '../../logic/term.js';
import { oldOf } from '../../model/program.js';
import { coerce } from '../../smtlib/theory.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { checkArguments, inferAlone } from './arguments.js';
import { checkBinder } from './binders.js';
import { mismatch, opposite, type TypeChecker, type ExpressionPlace } from './type-checker.js';
import { checkCode } from './code.js';
import { Datatypes, type Selection } from './datatypes.js';
import { FunctionTable } from './functions.js';
import type { TypeInstances } from './instances.js';
import { cellOf } from './maps.js';
import { withinStack } from '../peggy.js';
import { BoogieScope } from './scope.js';
import { SortTable } from './sorts.js';
import type { BoogieDeclaration, Expression, Identifier, OfKind, Selector } from './syntax.js';
import { TypeTable } from './type-table.js';
import {
  BOOLEAN,
  INTEGER,
  RATIONAL,
  bindingsOf,
  substituteTypes,
  typeOfSort,
  type Type,
  type Typed,
} from './types.js';
import { LARGEST_EXPONENT } from './tuning.js';

export class ExpressionChecker implements TypeChecker {
  readonly types: TypeTable;
  readonly sorts: SortTable;
  readonly datatypes: Datatypes;
  readonly globals: BoogieScope;
  readonly functions: FunctionTable;
  /** Where two integers were first divided with `/`. */
  integerSlash: number | undefined;

  /** `slashIsDiv`: `/` on integers is `div`, as for Ultimate. For Boogie, it gives a real. */
  constructor(
    declarations: readonly BoogieDeclaration[],
    readonly source: Source,
    readonly instances: TypeInstances,
    private readonly slashIsDiv: boolean,
  ) {
    this.types = new TypeTable(declarations, source);
    this.sorts = new SortTable(declarations, this.types, instances, source);
    this.datatypes = new Datatypes(this.sorts, source);
    this.globals = new BoogieScope(source, this.sorts);
    this.functions = new FunctionTable(declarations, this);
  }

  expect(expression: Expression, type: Type, place: ExpressionPlace): Term {
    const found = withinStack(
      this.source,
      () => expression.at,
      () => this.infer(expression, place, type),
    );
    if (found.type.text !== type.text)
      throw mismatch(this, `expected ${type.text}, but this is ${found.type.text}`, expression);
    return found.term;
  }

  condition(expression: Expression, place: ExpressionPlace): Term {
    return this.expect(expression, BOOLEAN, place);
  }

  select(value: Typed, selector: Selector, place: ExpressionPlace, wanted?: Type): Selection {
    return selector.kind === 'field'
      ? this.datatypes.field(value, selector.field)
      : cellOf(this, value, selector, place, wanted);
  }

  infer(expression: Expression, place: ExpressionPlace, wanted?: Type): Typed {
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
      case 'apply':
        return this.application(expression, place, wanted);
      case 'unary':
        return this.unary(expression, place, wanted);
      case 'binary':
        return simple(this.binary(expression, place));
      case 'junction':
        return simple(
          (expression.op === '&&' ? all : any)(
            expression.operands.map((operand) => this.condition(operand, place)),
          ),
        );
      case 'access':
      case 'field': {
        const { operand, value } = expression;
        const whole = this.infer(operand, place, value ? wanted : undefined);
        const part = this.select(whole, expression, place, value ? undefined : wanted);
        return value ? { term: part.update(this.expect(value, part.type, place)), type: whole.type } : part;
      }
      case 'is':
        return simple(this.datatypes.unpack(this.infer(expression.operand, place), expression.variant).test);
      case 'coercion': {
        const type = this.types.resolve(expression.type, place.scope.types);
        return { term: this.expect(expression.operand, type, place), type };
      }
      case 'extract': {
        const { high, low } = expression;
        const { term, type } = this.infer(expression.operand, place);
        if (term.sort.kind !== 'bitvec' || low >= high || high > term.sort.width)
          throw mismatch(this, `${type.text} has no bits [${high}:${low}]`, expression);
        return simple(build('extract', [term], [high - 1, low]));
      }
      case 'conditional': {
        const condition = this.condition(expression.condition, place);
        const [then, otherwise] = this.inferAlike(expression.then, expression.otherwise, place, wanted);
        if (then.type.text !== otherwise.type.text)
          throw mismatch(
            this,
            `expected ${then.type.text}, but this is ${otherwise.type.text}`,
            expression.otherwise,
          );
        return { term: ite(condition, then.term, otherwise.term), type: then.type };
      }
      case 'binder':
        return checkBinder(this, expression, place, wanted);
      case 'code':
        return simple(checkCode(this, expression, place));
      case 'let': {
        const { names, values, body } = expression;
        if (names.length !== values.length)
          throw mismatch(this, 'there must be one value for each name', expression);
        const scope = place.scope.inner();
        names.forEach((name, i) => scope.bind(name, { ...this.infer(values[i], place), role: 'bound' }));
        return this.infer(body, { ...place, scope }, wanted);
      }
    }
  }

  /** Each tells the type arguments that the other leaves open. */
  private inferAlike(
    first: Expression,
    second: Expression,
    place: ExpressionPlace,
    wanted?: Type,
  ): [Typed, Typed] {
    const left = inferAlone(this, first, place, wanted);
    const right = this.infer(second, place, left?.type ?? wanted);
    return [left ?? this.infer(first, place, right.type), right];
  }

  private application(expression: OfKind<Expression, 'apply'>, place: ExpressionPlace, wanted?: Type): Typed {
    const declared = this.functions.lookUp(expression);
    const { args, typeArguments } = checkArguments(
      this,
      expression,
      declared,
      expression.args,
      [[declared.result, wanted]],
      place,
    );
    return {
      term: this.functions.apply(declared, typeArguments, args, expression),
      type: substituteTypes(declared.result, bindingsOf(declared.typeParameters, typeArguments)),
    };
  }

  private number({ digits, exponent, at }: OfKind<Expression, 'number'>): Term {
    if (digits.length > LIMITS.numeralLength || Math.abs(exponent ?? 0) > LARGEST_EXPONENT)
      throw this.source.error('limit', 'this number is too long', at);
    if (exponent === null) return digits.includes('.') ? real(Rational.parse(digits)) : int(BigInt(digits));
    const power = 10n ** BigInt(Math.abs(exponent));
    return real(Rational.parse(digits).multiply(exponent < 0 ? Rational.of(1n, power) : Rational.of(power)));
  }

  private name(name: Identifier, { scope, states, modifies, isOld }: ExpressionPlace): Typed {
    const { term, type, role } = scope.lookUp(name);
    if (role !== 'global' || term.op !== 'variable') return { term, type };
    if (states === 0)
      throw mismatch(this, `an axiom or a function cannot mention the variable ${name.text}`, name);
    return { term: isOld && modifies?.has(term) ? oldOf(term) : term, type };
  }

  private unary(
    { op, operand, at }: OfKind<Expression, 'unary'>,
    place: ExpressionPlace,
    wanted?: Type,
  ): Typed {
    if (op === '!') return simple(not(this.condition(operand, opposite(place))));
    if (op === 'old') {
      if (place.states < 2) throw mismatch(this, '`old` may stand only in a body or an `ensures`', { at });
      return this.infer(operand, { ...place, isOld: true }, wanted);
    }
    const { term, type } = this.infer(operand, place, op === '-' ? wanted : undefined);
    if (!isNumeric(term.sort)) throw mismatch(this, `\`${op}\` cannot be applied to ${type.text}`, { at });
    if (op === '-') return simple(build('neg', [term]));
    return op === 'real'
      ? { term: coerce(term, REAL), type: RATIONAL }
      : { term: term.sort === INT ? term : build('to_int', [term]), type: INTEGER };
  }

  private binary(expression: OfKind<Expression, 'binary'>, place: ExpressionPlace): Term {
    const { op, at } = expression;
    const isLogical = op === '<==>' || op === '==>' || op === '<==';
    const [left, right] = isLogical
      ? [
          this.infer(expression.left, op === '==>' ? opposite(place) : place, BOOLEAN),
          this.infer(expression.right, op === '<==' ? opposite(place) : place, BOOLEAN),
        ]
      : this.inferAlike(expression.left, expression.right, place);
    const [a, b] = [left.term, right.term];
    const alike = left.type.text === right.type.text;
    const need = (isWellTyped: boolean): void => {
      if (!isWellTyped)
        throw mismatch(this, `\`${op}\` cannot be applied to ${left.type.text} and ${right.type.text}`, {
          at,
        });
    };
    switch (op) {
      case '<==>':
      case '==>':
      case '<==':
        need(alike && a.sort === BOOL);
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
}

/** For a term that is no map. */
function simple(term: Term): Typed {
  return { term, type: typeOfSort(term.sort) };
}
