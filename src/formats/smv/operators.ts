// SMT-LIB's operators in SMV. Where the two differ (division, long shifts), the text spells out SMT-LIB's meaning.
import type { Operator } from '../../logic/operator.js';
import type { Rational } from '../../logic/rational.js';
import { widthOf } from '../../logic/sort.js';
import type { Literal, Operation, Term } from '../../logic/term.js';

const INFIX: Partial<Record<Operator, string>> = {
  and: '&',
  or: '|',
  xor: 'xor',
  '=>': '->',
  '=': '=',
  '+': '+',
  '-': '-',
  '*': '*',
  '<': '<',
  '<=': '<=',
  bvand: '&',
  bvor: '|',
  bvxor: 'xor',
  bvadd: '+',
  bvsub: '-',
  bvmul: '*',
  bvult: '<',
  bvule: '<=',
  concat: '::',
};

const REPEATING: ReadonlySet<Term['op']> = new Set([
  ...(['distinct', '/', 'div', 'mod', 'is_int', 'bvshl', 'bvlshr', 'bvashr'] as const),
  ...(['bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod'] as const),
]);

/** Whether the operator's text has an argument more than once. */
export function repeatsArguments(term: Term): boolean {
  return REPEATING.has(term.op);
}

export function literalText({ value, sort }: Literal): string {
  if (sort.kind === 'bool') return value ? 'TRUE' : 'FALSE';
  if (sort.kind === 'bitvec') return `0ud${sort.width}_${value}`;
  const { numerator, denominator } =
    sort.kind === 'int' ? { numerator: value as bigint } : (value as Rational);
  const magnitude = numerator < 0n ? -numerator : numerator;
  const text = !denominator
    ? `${magnitude}`
    : denominator === 1n
      ? `${magnitude}.0`
      : `f'${magnitude}/${denominator}`;
  return numerator < 0n ? `(-${text})` : text;
}

/** Every text can stand as an operand. Division is right only where the divisor of an Int or Real is not zero. */
export function operationText(term: Operation, args: readonly string[]): string {
  const [a, b, c] = args;
  if (INFIX[term.op]) return `(${args.join(` ${INFIX[term.op]} `)})`;
  switch (term.op) {
    case 'not':
    case 'bvnot':
      return `(!${a})`;
    case 'neg':
    case 'bvneg':
      return `(-${a})`;
    case 'distinct':
      return `(${args.flatMap((y, i) => args.slice(0, i).map((x) => `${x} != ${y}`)).join(' & ')})`;
    case 'ite':
      return `(${a} ? ${b} : ${c})`;
    case '/':
      return `(${a} / ${b})`;
    case 'div':
      return `(${a} mod ${b} >= 0 ? ${a} / ${b} : (${b} > 0 ? ${a} / ${b} - 1 : ${a} / ${b} + 1))`;
    case 'mod':
      return `(${a} mod ${b} >= 0 ? ${a} mod ${b} : ${a} mod ${b} + abs(${b}))`;
    case 'to_real':
      return `(${a} * 1.0)`;
    case 'to_int':
      return `floor(${a})`;
    case 'is_int':
      return `(floor(${a}) = ${a})`;
    case 'select':
      return `READ(${a}, ${b})`;
    case 'store':
      return `WRITE(${a}, ${b}, ${c})`;
    case 'int2bv':
      return `(unsigned word[${term.indices[0]}](${a}))`;
    default:
      return wordText(term, a, b);
  }
}

function wordText(term: Operation, a: string, b: string): string {
  const width = widthOf(term.args[0].sort);
  const word = (value: number): string => `0ud${width}_${value}`;
  const zero = word(0);
  const isNegative = (operand: string): string => `(signed(${operand}) < signed(${zero}))`;
  const signed = (operator: string): string => `unsigned(signed(${a}) ${operator} signed(${b}))`;
  switch (term.op) {
    case 'bvudiv':
      return `(${b} = ${zero} ? !${zero} : ${a} / ${b})`;
    case 'bvurem':
      return `(${b} = ${zero} ? ${a} : ${a} mod ${b})`;
    case 'bvsdiv':
      return `(${b} = ${zero} ? (${isNegative(a)} ? ${word(1)} : !${zero}) : ${signed('/')})`;
    case 'bvsrem':
      return `(${b} = ${zero} ? ${a} : ${signed('mod')})`;
    case 'bvsmod': {
      const isRight = `${signed('mod')} = ${zero} | ${isNegative(a)} = ${isNegative(b)}`;
      return `(${b} = ${zero} ? ${a} : ((${isRight}) ? ${signed('mod')} : ${signed('mod')} + ${b}))`;
    }
    case 'bvshl':
      return `(${b} < ${word(width)} ? ${a} << ${b} : ${zero})`;
    case 'bvlshr':
      return `(${b} < ${word(width)} ? ${a} >> ${b} : ${zero})`;
    case 'bvashr':
      return `unsigned(signed(${a}) >> (${b} < ${word(width)} ? ${b} : ${word(width - 1)}))`;
    case 'bvslt':
      return `(signed(${a}) < signed(${b}))`;
    case 'bvsle':
      return `(signed(${a}) <= signed(${b}))`;
    case 'extract':
      return `${a}[${term.indices.join(':')}]`;
    case 'zero_extend':
      return `extend(${a}, ${term.indices[0]})`;
    case 'sign_extend':
      return `unsigned(extend(signed(${a}), ${term.indices[0]}))`;
    case 'bv2nat':
      return `toint(${a})`;
    default:
      throw new TypeError(`${term.op} has no text in SMV`);
  }
}
