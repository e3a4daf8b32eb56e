// SMV's built-in functions, and indexing.
import { add, and, build, eq, ite, le, neq, not, select, store } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import { FALSE, bitVec, int, type Term } from '../../logic/term.js';
import { resizedWord } from '../../logic/word-operators.js';
import {
  applyOperator,
  asWord,
  constantOf,
  misapplied,
  numberOfWord,
  termOfKind,
  wordType,
  type OperatorContext,
} from './arithmetic.js';
import { leavesType, stored } from './storing.js';
import { describeType, type SmvType } from './types.js';
import {
  choose,
  describeValue,
  integer,
  isSet,
  requireAlike,
  scalar,
  truth,
  type SmvValue,
} from './values.js';

/** Undefined where the arguments have other types than it takes. */
type BuiltIn = (args: readonly SmvValue[], context: OperatorContext) => SmvValue | undefined;

type SmvArray = SmvValue & { kind: 'array' };

const [ZERO, ONE] = [0, 1].map((number) => int(number));

function isLess(args: readonly SmvValue[], context: OperatorContext): Term {
  return termOfKind(applyOperator('<', args, context), 'boolean')!;
}

function withSign(isSigned: boolean): BuiltIn {
  return ([value]) => {
    const word = asWord(value);
    return word && scalar(wordType(word.width, isSigned), word.term);
  };
}

function wordOfNumber(isSigned: boolean): BuiltIn {
  return ([value, size], { bounds }) => {
    const type = wordType(constantOf(size, bounds), isSigned);
    const number = termOfKind(value, 'integer');
    return number && scalar(type, build('int2bv', [number], [type.width]));
  };
}

const toInteger: BuiltIn = ([value]) => {
  const [word, flag] = [asWord(value), termOfKind(value, 'boolean')];
  if (word) return numberOfWord(word);
  const number = flag ? ite(flag, ONE, ZERO) : termOfKind(value, 'integer');
  return number && integer(number);
};

/** A signed word that shrinks keeps its sign bit. */
const resize: BuiltIn = ([value, size], { bounds }) => {
  const word = asWord(value);
  if (!word) return undefined;
  const type = wordType(constantOf(size, bounds), word.isSigned);
  if (!word.isSigned || type.width >= word.width)
    return scalar(type, resizedWord(word.term, type.width, word.isSigned));
  const sign = build('extract', [word.term], [word.width - 1, word.width - 1]);
  return scalar(
    type,
    type.width === 1 ? sign : build('concat', [sign, resizedWord(word.term, type.width - 1, false)]),
  );
};

const BUILT_INS = new Map<string, readonly [arity: number | undefined, BuiltIn]>(
  Object.entries({
    abs: [
      1,
      ([a], context) => {
        const word = asWord(a);
        const zero = word
          ? scalar(wordType(word.width, word.isSigned), bitVec(0, word.width))
          : integer(ZERO);
        return choose([isLess([a, zero], context)], [applyOperator('minus', [a], context), a]);
      },
    ],
    min: [2, (args, context) => choose([isLess(args, context)], args)],
    max: [2, (args, context) => choose([isLess(args, context)], args.toReversed())],
    count: [
      undefined,
      (args) => {
        const flags = args.map((arg) => termOfKind(arg, 'boolean'));
        return flags.every((flag) => flag !== undefined)
          ? integer(flags.reduce((sum, flag) => add(sum, ite(flag, ONE, ZERO)), ZERO))
          : undefined;
      },
    ],
    toint: [1, toInteger],
    floor: [
      1,
      ([a]) => {
        const number = termOfKind(a, 'real');
        return number ? integer(build('to_int', [number])) : termOfKind(a, 'integer') && a;
      },
    ],
    bool: [
      1,
      ([a]) => {
        const [word, number] = [asWord(a), termOfKind(a, 'integer')];
        return word?.width === 1 ? truth(eq(word.term, bitVec(1, 1))) : number && truth(neq(number, ZERO));
      },
    ],
    word1: [
      1,
      ([a]) => {
        const flag = termOfKind(a, 'boolean');
        return flag && scalar(wordType(1, false), ite(flag, bitVec(1, 1), bitVec(0, 1)));
      },
    ],
    signed: [1, withSign(true)],
    unsigned: [1, withSign(false)],
    swconst: [2, wordOfNumber(true)],
    uwconst: [2, wordOfNumber(false)],
    sizeof: [1, ([a]) => asWord(a) && integer(int(asWord(a)!.width))],
    resize: [2, resize],
    extend: [
      2,
      ([a, more], context) => {
        const [word, bits] = [asWord(a), constantOf(more, context.bounds)];
        return word && bits >= 0n ? resize([a, integer(int(BigInt(word.width) + bits))], context) : undefined;
      },
    ],
    READ: [2, ([array, index], context) => indexed(array, index, context)],
    WRITE: [3, ([array, index, value], context) => written(array, index, value, context)],
  } satisfies Record<string, readonly [number | undefined, BuiltIn]>),
);

export const BUILT_IN_NAMES: readonly string[] = [...BUILT_INS.keys()];

export function applyBuiltIn(name: string, args: readonly SmvValue[], context: OperatorContext): SmvValue {
  const [arity = args.length, builtIn] = BUILT_INS.get(name)!;
  const result = arity === args.length ? builtIn(args, context) : undefined;
  if (!result) throw misapplied(name, args);
  return result;
}

/** A single value as a term of the type. */
export function converted(value: SmvValue, type: SmvType, context: OperatorContext): Term {
  const expected = describeType(type);
  if (isSet(value)) throw new SortError(`expected ${expected}, found a set`);
  requireAlike([scalar(type, FALSE), value], 'the types needed and given are');
  context.fault(leavesType(value, type), {
    problem: `a value is not in ${expected}`,
    fallback: 'another value then takes its place',
  });
  return stored(value, type);
}

export function indexed(array: SmvValue, index: SmvValue, context: OperatorContext): SmvValue {
  if (array.kind === 'scalar' && array.type.kind === 'memory')
    return scalar(array.type.element, select(array.term, converted(index, array.type.index, context)));
  requireArray(array);
  const { low, parts } = array;
  const position = positionIn(array, index, 'the last element is then read', context);
  if (position.op === 'literal') return parts[Number((position.value as bigint) - low)] ?? parts.at(-1)!;
  return choose(
    parts.slice(1).map((_, i) => eq(position, int(low + BigInt(i)))),
    parts,
  );
}

function written(array: SmvValue, index: SmvValue, value: SmvValue, context: OperatorContext): SmvValue {
  if (array.kind === 'scalar' && array.type.kind === 'memory') {
    const { type, term } = array;
    return scalar(
      type,
      store(term, converted(index, type.index, context), converted(value, type.element, context)),
    );
  }
  requireArray(array);
  const position = positionIn(array, index, 'nothing is then written', context);
  return {
    ...array,
    parts: array.parts.map((part, i) => choose([eq(position, int(array.low + BigInt(i)))], [value, part])),
  };
}

function requireArray(value: SmvValue): asserts value is SmvArray {
  const hint = asWord(value) ? '; a bit is written [i:i]' : '';
  if (value.kind !== 'array') throw new SortError(`${describeValue(value)} has no index${hint}`);
}

function positionIn(
  { low, parts }: SmvArray,
  index: SmvValue,
  fallback: string,
  context: OperatorContext,
): Term {
  const word = asWord(index);
  const position = word ? numberOfWord(word).term : termOfKind(index, 'integer');
  if (!position) throw new SortError(`an index must be an integer or a word, not ${describeValue(index)}`);
  const high = low + BigInt(parts.length - 1);
  context.fault(not(and(le(int(low), position), le(position, int(high)))), {
    problem: `an index is outside ${low}..${high}`,
    fallback,
  });
  return position;
}
