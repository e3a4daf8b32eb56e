// The arithmetic and bit-vector operators on literals.
import type { Operator } from './operator.js';
import { Rational, euclideanDiv, euclideanMod } from './rational.js';
import { widthOf, type Sort } from './sort.js';
import { bitVec, bool, int, numberOf, numeral, real, type Literal, type Term } from './term.js';

/** The operator's value, or undefined where SMT-LIB leaves it open or the operator is of another theory. */
export function compute(
  op: Operator,
  sort: Sort,
  args: readonly Literal[],
  indices: readonly number[],
): Term | undefined {
  if (args[0].sort.kind === 'bitvec') return computeBitVec(op, args, indices);
  if (args[0].sort.kind === 'bool') return undefined;
  const numbers = args.map((arg) => numberOf(arg)!);
  const [a, b] = numbers;
  switch (op) {
    case '+':
      return numeral(
        numbers.reduce((sum, next) => sum.add(next)),
        sort,
      );
    case '*':
      return numeral(
        numbers.reduce((product, next) => product.multiply(next)),
        sort,
      );
    case '-':
      return numeral(a.subtract(b), sort);
    case 'neg':
      return numeral(a.negate(), sort);
    case '/':
      return b.sign === 0 ? undefined : real(a.divide(b));
    case 'div':
      return b.sign === 0 ? undefined : int(euclideanDiv(a.numerator, b.numerator));
    case 'mod':
      return b.sign === 0 ? undefined : int(euclideanMod(a.numerator, b.numerator));
    case '<':
      return bool(a.compare(b) < 0);
    case '<=':
      return bool(a.compare(b) <= 0);
    case 'to_real':
      return real(Rational.of(a.numerator));
    case 'to_int':
      return int(a.floor());
    case 'is_int':
      return bool(a.isInteger);
    case 'int2bv':
      return bitVec(a.numerator, indices[0]);
    default:
      return undefined;
  }
}

function computeBitVec(op: Operator, args: readonly Literal[], indices: readonly number[]): Term | undefined {
  const width = widthOf(args[0].sort);
  const a = args[0].value as bigint;
  const b = (args[1]?.value ?? 0n) as bigint;
  const signedA = BigInt.asIntN(width, a);
  const signedB = BigInt.asIntN(width, b);
  const shift = b < BigInt(width) ? b : BigInt(width);
  switch (op) {
    case 'bvnot':
      return bitVec(~a, width);
    case 'bvneg':
      return bitVec(-a, width);
    case 'bvand':
      return bitVec(a & b, width);
    case 'bvor':
      return bitVec(a | b, width);
    case 'bvxor':
      return bitVec(a ^ b, width);
    case 'bvadd':
      return bitVec(a + b, width);
    case 'bvsub':
      return bitVec(a - b, width);
    case 'bvmul':
      return bitVec(a * b, width);
    case 'bvudiv':
      return bitVec(b === 0n ? -1n : a / b, width);
    case 'bvurem':
      return bitVec(b === 0n ? a : a % b, width);
    case 'bvsdiv':
      return bitVec(b === 0n ? (signedA < 0n ? 1n : -1n) : signedA / signedB, width);
    case 'bvsrem':
      return bitVec(b === 0n ? a : signedA % signedB, width);
    case 'bvsmod':
      return bitVec(b === 0n ? a : ((signedA % signedB) + signedB) % signedB, width);
    case 'bvshl':
      return bitVec(a << shift, width);
    case 'bvlshr':
      return bitVec(a >> shift, width);
    case 'bvashr':
      return bitVec(signedA >> shift, width);
    case 'bvult':
      return bool(a < b);
    case 'bvule':
      return bool(a <= b);
    case 'bvslt':
      return bool(signedA < signedB);
    case 'bvsle':
      return bool(signedA <= signedB);
    case 'concat':
      return bitVec((a << BigInt(widthOf(args[1].sort))) | b, width + widthOf(args[1].sort));
    case 'extract':
      return bitVec(a >> BigInt(indices[1]), indices[0] - indices[1] + 1);
    case 'zero_extend':
      return bitVec(a, width + indices[0]);
    case 'sign_extend':
      return bitVec(signedA, width + indices[0]);
    case 'bv2nat':
      return int(a);
    default:
      return undefined;
  }
}
