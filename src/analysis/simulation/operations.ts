// Operators as JavaScript expressions over the names of their arguments. `rt` is the runtime of compile.ts.
import { widthOf, type Sort } from '../../logic/sort.js';
import type { Operation } from '../../logic/term.js';

type Translation = (term: Operation, args: string[]) => string | undefined;

/** Undefined for the rarer operators, which are left to `compute`. */
export function operationCode(term: Operation, args: string[]): string | undefined {
  return coreOperation(term, args) ?? THEORY_OPERATIONS[term.args[0].sort.kind]?.(term, args);
}

function coreOperation(term: Operation, args: string[]): string | undefined {
  const [a, b, c] = args;
  const equal = (first: string, second: string): string => {
    const { kind } = term.args[0].sort;
    return kind === 'real' || kind === 'array' ? `rt.same(${first}, ${second})` : `(${first} === ${second})`;
  };
  switch (term.op) {
    case 'not':
      return `!${a}`;
    case 'and':
      return args.join(' && ');
    case 'or':
      return args.join(' || ');
    case '=>':
      return `!${a} || ${b}`;
    case 'xor':
      return `${a} !== ${b}`;
    case '=':
      return equal(a, b);
    case 'distinct':
      return `[${args.join(', ')}].every((x, i, all) => all.slice(0, i).every((y) => !${equal('x', 'y')}))`;
    case 'ite':
      return `${a} ? ${b} : ${c}`;
    case 'select':
      return `${a}.get(${b})`;
    case 'store':
      return `${a}.set(${b}, ${c})`;
    case 'construct':
      return `${term.indices[0]}n`;
    case 'is':
      return `${a} === ${term.indices[0]}n`;
    default:
      return undefined;
  }
}

function integerOperation({ op }: Operation, args: string[]): string | undefined {
  const [a, b] = args;
  if (op === '+' || op === '*' || op === '-' || op === '<' || op === '<=') return args.join(` ${op} `);
  if (op === 'div' || op === 'mod') return `${b} === 0n ? 0n : rt.${op}(${a}, ${b})`;
  if (op === 'to_real') return `rt.ratio(${a})`;
  return op === 'neg' ? `-${a}` : undefined;
}

const RATIONAL_METHODS: Partial<Record<string, string>> = { '+': 'add', '-': 'subtract', '*': 'multiply' };

function realOperation({ op }: Operation, [first, ...rest]: string[]): string | undefined {
  if (op === '<' || op === '<=') return `${first}.compare(${rest[0]}) ${op} 0`;
  if (op === '/') return `rt.divideReal(${first}, ${rest[0]})`;
  if (op === 'neg') return `${first}.negate()`;
  const method = RATIONAL_METHODS[op];
  return method && `${first}${rest.map((arg) => `.${method}(${arg})`).join('')}`;
}

const WRAPPING: Partial<Record<string, string>> = { bvadd: '+', bvsub: '-', bvmul: '*' };
const UNSIGNED: Partial<Record<string, string>> = {
  bvand: '&',
  bvor: '|',
  bvxor: '^',
  bvult: '<',
  bvule: '<=',
};
const SIGNED: Partial<Record<string, string>> = { bvslt: '<', bvsle: '<=' };

function bitVecOperation({ op, args: [first], indices }: Operation, [a, b]: string[]): string | undefined {
  const width = widthOf(first.sort);
  if (WRAPPING[op]) return `BigInt.asUintN(${width}, ${a} ${WRAPPING[op]} ${b})`;
  if (UNSIGNED[op]) return `${a} ${UNSIGNED[op]} ${b}`;
  if (SIGNED[op]) return `BigInt.asIntN(${width}, ${a}) ${SIGNED[op]} BigInt.asIntN(${width}, ${b})`;
  if (op === 'extract') return `BigInt.asUintN(${indices[0] - indices[1] + 1}, ${a} >> ${indices[1]}n)`;
  return op === 'zero_extend' ? a : undefined;
}

const THEORY_OPERATIONS: Partial<Record<Sort['kind'], Translation>> = {
  int: integerOperation,
  real: realOperation,
  bitvec: bitVecOperation,
};
