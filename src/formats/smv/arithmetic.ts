// SMV's operators on Booleans, numbers and words. Types select the operation, and nothing is converted but
// an integer beside a real.
import { and, build, eq, ite, le, lt, negate, neq, not, or } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { SortError, type InferredOperator } from '../../logic/signature.js';
import { FALSE, bitVec, int, real, type Term } from '../../logic/term.js';
import { resizedWord, signedValue } from '../../logic/word-operators.js';
import { LIMITS } from '../../support/limits.js';
import type { BoundsAnalysis } from './bounds.js';
import type { FaultSite } from './faults.js';
import type { SmvWordLiteral } from './syntax.js';
import { REAL_NUMBER, type SmvType } from './types.js';
import { describeValue, integer, scalar, truth, unified, type SmvScalar, type SmvValue } from './values.js';

/** What an operator may ask of the evaluator. */
export interface OperatorContext {
  readonly bounds: BoundsAnalysis;
  fault(condition: Term, site: Omit<FaultSite, 'at'>): void;
}

type WordType = SmvType & { kind: 'word' };

const LARGEST_EXPONENT = 10_000;
const BASES: Readonly<Record<string, { prefix: string; bits: number; digits: RegExp }>> = {
  b: { prefix: '0b', bits: 1, digits: /^[01]+$/ },
  o: { prefix: '0o', bits: 3, digits: /^[0-7]+$/ },
  d: { prefix: '', bits: 0, digits: /^\d+$/ },
  h: { prefix: '0x', bits: 4, digits: /^./ },
};

export function wordType(width: bigint | number, isSigned: boolean): WordType {
  if (width < 1 || width > LIMITS.bitWidth)
    throw new SortError(`a word has from 1 to ${LIMITS.bitWidth} bits, not ${width}`);
  return { kind: 'word', width: Number(width), isSigned };
}

export function wordLiteral({ isSigned, base, width, digits }: SmvWordLiteral): SmvScalar {
  const { prefix, bits, digits: allowed } = BASES[base];
  if (!allowed.test(digits)) throw new SortError('this word has a digit that its base lacks, or none');
  if (width === '' && bits === 0) throw new SortError('a decimal word needs a width, as in 0ud8_5');
  const type = wordType(width === '' ? bits * digits.length : BigInt(width), isSigned);
  const value = BigInt(prefix + digits);
  // The least signed word is written as the negation of a number one too large.
  const fits =
    isSigned && bits === 0 ? value <= 1n << BigInt(type.width - 1) : value >> BigInt(type.width) === 0n;
  if (!fits) throw new SortError(`this word does not fit in ${type.width} bits`);
  return scalar(type, bitVec(value, type.width));
}

export function realLiteral(text: string): SmvScalar {
  const [digits, exponent = '0'] = text.split(/e/i);
  if (/\/0+$/.test(digits)) throw new SortError('this fraction divides by zero');
  if (Math.abs(Number(exponent)) > LARGEST_EXPONENT)
    throw new SortError(`an exponent is at most ${LARGEST_EXPONENT}`);
  const scale = Rational.of(10n ** BigInt(Math.abs(Number(exponent))));
  const number = Rational.parse(digits);
  return scalar(REAL_NUMBER, real(exponent.startsWith('-') ? number.divide(scale) : number.multiply(scale)));
}

export function misapplied(operator: string, args: readonly SmvValue[]): SortError {
  const types = args.slice(0, 4).map(describeValue);
  return new SortError(`${operator} cannot be applied to ${types.join(' and ') || 'nothing'}`);
}

export function asWord(value: SmvValue | undefined): (WordType & { term: Term }) | undefined {
  return value?.kind === 'scalar' && value.type.kind === 'word'
    ? { ...value.type, term: value.term }
    : undefined;
}

export function termOfKind(value: SmvValue | undefined, kind: SmvType['kind']): Term | undefined {
  return value?.kind === 'scalar' && value.type.kind === kind ? value.term : undefined;
}

export function constantOf(value: SmvValue, bounds: BoundsAnalysis): bigint {
  const term = termOfKind(value, 'integer');
  const { low, high } = (term && bounds.of(term)) ?? {};
  if (low === undefined || low !== high) throw new SortError('a constant integer is needed here');
  return low;
}

export function applyOperator(
  operator: string,
  args: readonly SmvValue[],
  context: OperatorContext,
): SmvValue {
  const result = ['<<', '>>', '::', '[:]'].includes(operator)
    ? rearranged(operator, args, context)
    : uniform(operator, args, context);
  if (!result) throw misapplied(operator === 'minus' ? '-' : operator, args);
  return result;
}

function uniform(
  operator: string,
  args: readonly SmvValue[],
  context: OperatorContext,
): SmvValue | undefined {
  const common = unified(args);
  if (!common) return undefined;
  const { type } = common;
  const isMirrored = operator === '>' || operator === '>=';
  const [op, terms] = isMirrored
    ? [operator.replace('>', '<'), common.terms.toReversed()]
    : [operator, common.terms];
  let term: Term | undefined;
  if (type.kind === 'boolean') term = onBooleans(op, terms);
  else if (type.kind === 'word') term = onWords(op, terms, type, context);
  else if (type.kind === 'integer' || type.kind === 'real') term = onNumbers(op, terms, type, context);
  return term && (op === '<' || op === '<=' ? truth(term) : scalar(type, term));
}

function onBooleans(operator: string, terms: readonly Term[]): Term | undefined {
  const names: Record<string, InferredOperator> = {
    '!': 'not',
    '&': 'and',
    '|': 'or',
    '->': '=>',
    '<->': '=',
    xnor: '=',
    xor: 'xor',
  };
  return names[operator] && build(names[operator], terms);
}

function onWords(
  operator: string,
  terms: readonly Term[],
  { width, isSigned }: WordType,
  context: OperatorContext,
): Term | undefined {
  const [a, b] = terms;
  if (operator === '->') return build('bvor', [build('bvnot', [a]), b]);
  if (operator === '<->' || operator === 'xnor') return build('bvnot', [build('bvxor', terms)]);
  if (operator === '/' || operator === 'mod')
    context.fault(eq(b, bitVec(0, width)), {
      problem: 'a word is divided by zero',
      fallback: 'the result is as in SMT-LIB',
      isTolerated: true,
    });
  const names: Record<string, InferredOperator> = {
    ...{
      '!': 'bvnot',
      minus: 'bvneg',
      '&': 'bvand',
      '|': 'bvor',
      xor: 'bvxor',
      '+': 'bvadd',
      '-': 'bvsub',
      '*': 'bvmul',
    },
    ...(isSigned
      ? { '/': 'bvsdiv', mod: 'bvsrem', '<': 'bvslt', '<=': 'bvsle' }
      : { '/': 'bvudiv', mod: 'bvurem', '<': 'bvult', '<=': 'bvule' }),
  };
  const name = names[operator];
  return name && (b ? terms.reduce((left, right) => build(name, [left, right])) : build(name, terms));
}

function onNumbers(
  operator: string,
  terms: readonly Term[],
  type: SmvType,
  { bounds, fault }: OperatorContext,
): Term | undefined {
  if (operator === 'minus') return negate(terms[0]);
  if (['+', '-', '*', '<', '<='].includes(operator)) return build(operator as InferredOperator, terms);
  if (operator !== '/' && operator !== 'mod') return undefined;
  if (type.kind === 'real') return operator === '/' ? build('/', terms) : undefined;
  if (bounds.of(terms[1]))
    fault(eq(terms[1], int(0)), {
      problem: 'a number is divided by zero',
      fallback: 'the result is then left open',
    });
  // SMV rounds towards zero, which is what SMT-LIB does to magnitudes.
  const [belowZero, divisorBelowZero] = terms.map((term) =>
    (bounds.of(term)?.low ?? -1n) < 0n ? lt(term, int(0)) : FALSE,
  );
  const magnitudes = [belowZero, divisorBelowZero].map((isNegative, i) =>
    ite(isNegative, negate(terms[i]), terms[i]),
  );
  const result = build(operator === '/' ? 'div' : 'mod', magnitudes);
  return ite(operator === '/' ? neq(belowZero, divisorBelowZero) : belowZero, negate(result), result);
}

function rearranged(
  operator: string,
  args: readonly SmvValue[],
  context: OperatorContext,
): SmvValue | undefined {
  const [word, other] = args.map(asWord);
  if (!word) return undefined;
  const { width, isSigned, term } = word;
  if (operator === '::')
    return other && scalar(wordType(width + other.width, false), build('concat', [term, other.term]));
  if (operator === '[:]') {
    const [high, low] = args.slice(1).map((arg) => constantOf(arg, context.bounds));
    if (low < 0n || high < low || high >= width)
      throw new SortError(`a word of ${width} bits has no bits [${high}:${low}]`);
    return scalar(wordType(high - low + 1n, false), build('extract', [term], [Number(high), Number(low)]));
  }
  const number = termOfKind(args[1], 'integer');
  if (!number && !other) return undefined;
  const wide = Math.max(width, other?.width ?? 0);
  const amount = number ? build('int2bv', [number], [width]) : resizedWord(other!.term, wide, false);
  const isTooFar = number
    ? not(and(le(int(0), number), le(number, int(width))))
    : or(
        build('bvult', [bitVec(width, wide), amount]),
        other!.isSigned ? build('bvslt', [other!.term, bitVec(0, other!.width)]) : FALSE,
      );
  context.fault(isTooFar, {
    problem: `a shift is not by 0 to ${width} bits`,
    fallback: 'all bits are then shifted out',
    isTolerated: true,
  });
  const steps = ite(isTooFar, bitVec(width, width), resizedWord(amount, width, false));
  return scalar(
    wordType(width, isSigned),
    build(operator === '<<' ? 'bvshl' : isSigned ? 'bvashr' : 'bvlshr', [term, steps]),
  );
}

/** A word's number, by its signedness. */
export function numberOfWord({ term, isSigned }: WordType & { term: Term }): SmvScalar {
  return integer(isSigned ? signedValue(term) : build('bv2nat', [term]));
}
