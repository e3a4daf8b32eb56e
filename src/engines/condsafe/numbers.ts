// The numbers that templates are made of. Farkas' lemma stays linear because each unknown factor is one of a few.
import type { Constraint } from '../../logic/linear.js';
import { NUMBERS, type NumberRange } from './tuning.js';

/** Both lists are positive. A coefficient may also be negated, and either may be 0. */
export interface TemplateNumbers {
  readonly coefficients: readonly bigint[];
  readonly multipliers: readonly bigint[];
}

/** `loop` has the constraints of the component's transitions, and `around` those of its entries and its exit. */
export function numbersFor(
  range: NumberRange,
  loop: readonly Constraint[],
  around: readonly Constraint[],
): TemplateNumbers {
  if (range === 'units') return { coefficients: [1n], multipliers: [1n] };
  const factors = factorsOf(loop);
  const steps = loop
    .filter(({ relation, form }) => relation === '=' && form.coefficients.size > 1)
    .map(constantOf);
  const constants = firstAboveOne([...steps, ...factors, ...factorsOf(around)], NUMBERS.mostConstants);
  if (range === 'program')
    return {
      coefficients: [1n, ...firstAboveOne([...constants, 2n])],
      multipliers: [1n, ...firstAboveOne(factors, NUMBERS.mostConstants)],
    };
  const small = Array.from({ length: Number(NUMBERS.largestWide) }, (_, i) => BigInt(i + 1));
  const products = constants.flatMap((first, i) => constants.slice(i).map((second) => first * second));
  const bounds = [...loop, ...around].map(constantOf);
  return {
    coefficients: [1n, ...firstAboveOne([...small, ...constants, ...products, ...bounds], NUMBERS.mostWide)],
    multipliers: [1n, ...firstAboveOne([...factors, 2n], NUMBERS.mostConstants)],
  };
}

function factorsOf(constraints: readonly Constraint[]): bigint[] {
  return constraints.flatMap(({ form }) =>
    [...form.coefficients.values()].map((factor) => factor.abs().numerator),
  );
}

function constantOf({ form }: Constraint): bigint {
  return form.constant.abs().numerator;
}

function firstAboveOne(numbers: readonly bigint[], most: number = Infinity): bigint[] {
  return [...new Set(numbers)].filter((number) => number > 1n).slice(0, most);
}
