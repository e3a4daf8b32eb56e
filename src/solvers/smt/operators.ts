// Z3's built-in operators as our terms. They go by name, as their numbers change between versions.
import { add, all, any, build, eq, ite, le, lt, multiply, negate, not } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { constArray, type InferredOperator } from '../../logic/signature.js';
import { INT, REAL, type ArraySort, type Sort } from '../../logic/sort.js';
import { FALSE, TRUE, bitVec, numberOf, numeral, type Term } from '../../logic/term.js';
import { SolverError } from './api.js';

/** What a reader may ask about the operator that is applied. */
interface Applied {
  sort(): Sort;
  indices(): number[];
}
type Reader = (args: Term[], applied: Applied) => Term;

const LARGEST_EXPONENT = 64n;

const same =
  (op: InferredOperator): Reader =>
  (args) =>
    build(op, args);
const chained =
  (op: InferredOperator): Reader =>
  (args) =>
    args.reduce((left, right) => build(op, [left, right]));
const indexed =
  (op: InferredOperator): Reader =>
  (args, applied) =>
    build(op, args, applied.indices());
const flipped =
  (op: InferredOperator): Reader =>
  ([a, b]) =>
    build(op, [b, a]);

function each(make: (op: InferredOperator) => Reader, ops: InferredOperator[]): [string, Reader][] {
  return ops.map((op) => [op, make(op)]);
}

function zero(sort: Sort): Term {
  return numeral(Rational.ZERO, sort);
}

function power([base, exponent]: Term[], applied: Applied): Term {
  const count = numberOf(exponent);
  if (!count?.isInteger || count.sign <= 0 || count.numerator > LARGEST_EXPONENT) {
    throw new SolverError("Z3's answer has a power that is no product");
  }
  const product = multiply(...Array<Term>(Number(count.numerator)).fill(base));
  return product.sort === INT && applied.sort() === REAL ? build('to_real', [product]) : product;
}

const DIVISIONS: InferredOperator[] = ['bvudiv', 'bvurem', 'bvsdiv', 'bvsrem', 'bvsmod'];

export const OPERATORS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...each(same, ['not', '=>', '=', 'distinct', 'ite', '/', 'div', 'mod', '<', '<=', 'select', 'store']),
  ...each(same, ['to_real', 'to_int', 'is_int', 'bvnot', 'bvneg', 'bvshl', 'bvlshr', 'bvashr']),
  ...each(same, ['bvult', 'bvule', 'bvslt', 'bvsle', 'bv2nat', ...DIVISIONS]),
  ...each(chained, ['xor', 'bvand', 'bvor', 'bvxor', 'bvadd', 'bvsub', 'bvmul', 'concat']),
  ...each(indexed, ['extract', 'zero_extend', 'sign_extend', 'int2bv']),
  ...DIVISIONS.map((op): [string, Reader] => [`${op}_i`, same(op)]),
  ['true', () => TRUE],
  ['false', () => FALSE],
  ['and', all],
  ['or', any],
  ['if', same('ite')],
  ['iff', same('=')],
  ['+', (args) => add(...args)],
  ['*', (args) => multiply(...args)],
  ['-', (args, applied) => (args.length === 1 ? negate(args[0]) : chained('-')(args, applied))],
  ['^', power],
  ['>', flipped('<')],
  ['>=', flipped('<=')],
  ['abs', ([a]) => ite(lt(a, zero(a.sort)), negate(a), a)],
  ['rem', ([a, b]) => ite(le(zero(INT), b), build('mod', [a, b]), negate(build('mod', [a, b])))],
  ['const', ([value], applied) => constArray((applied.sort() as ArraySort).index, value)],
  ['bvugt', flipped('bvult')],
  ['bvuge', flipped('bvule')],
  ['bvsgt', flipped('bvslt')],
  ['bvsge', flipped('bvsle')],
  ['bvcomp', ([a, b]) => ite(eq(a, b), bitVec(1, 1), bitVec(0, 1))],
  ['bv2int', same('bv2nat')],
  ['ubv_to_int', same('bv2nat')],
  ['int_to_bv', indexed('int2bv')],
  [
    'bit2bool',
    (args, applied) => {
      const [bit] = applied.indices();
      return not(eq(build('extract', args, [bit, bit]), bitVec(0, 1)));
    },
  ],
]);
