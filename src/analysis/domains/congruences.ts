// Congruences (Granger, 1989): each integer dimension is r modulo m.
import { eq } from '../../logic/build.js';
import { Linear, divisibilityTerm, normalise, satisfies, type Constraint } from '../../logic/linear.js';
import { Rational, euclideanMod, gcd } from '../../logic/rational.js';
import { int, type Term } from '../../logic/term.js';
import type { Domain } from './domain.js';

/** The numbers `offset + k * modulus`. With modulus zero there is only one. */
interface Progression {
  readonly modulus: bigint;
  readonly offset: bigint;
}

export type Congruences = ReadonlyMap<Term, Progression>;

const ALL_INTEGERS: Progression = { modulus: 1n, offset: 0n };

function progression(modulus: bigint, offset: bigint): Progression {
  return { modulus, offset: modulus === 0n ? offset : euclideanMod(offset, modulus) };
}

function hull(first: Progression, second: Progression): Progression {
  return progression(gcd(gcd(first.modulus, second.modulus), first.offset - second.offset), first.offset);
}

/** For coprime numbers, by the extended algorithm of Euclid. */
function inverseModulo(value: bigint, modulus: bigint): bigint {
  let [remainder, nextRemainder, factor, nextFactor] = [modulus, euclideanMod(value, modulus), 0n, 1n];
  while (nextRemainder !== 0n) {
    const quotient = remainder / nextRemainder;
    [remainder, nextRemainder] = [nextRemainder, remainder - quotient * nextRemainder];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return factor;
}

/** The k for which `factor * k + rest` can be zero. */
function solutions(factor: bigint, rest: Progression): Progression | null {
  const common = gcd(factor, rest.modulus);
  if (common === 0n) return rest.offset === 0n ? ALL_INTEGERS : null;
  if (rest.offset % common !== 0n) return null;
  if (rest.modulus === 0n) return progression(0n, -rest.offset / factor);
  const modulus = rest.modulus / common;
  return progression(modulus, (-rest.offset / common) * inverseModulo(factor / common, modulus));
}

function valuesOf(state: Congruences, form: Linear): Progression {
  let [modulus, offset] = [0n, form.constant.numerator];
  for (const [atom, { numerator }] of form.coefficients) {
    const own = state.get(atom) ?? ALL_INTEGERS;
    modulus = gcd(modulus, numerator * own.modulus);
    offset += numerator * own.offset;
  }
  return progression(modulus, offset);
}

function assume(state: Congruences, constraint: Constraint): Congruences | null {
  const { relation, form } = normalise(constraint);
  if (form.isConstant) return satisfies(form.constant, relation) ? state : null;
  if (!form.isOverIntegers) return state;
  if (relation !== '=') {
    const { modulus, offset } = valuesOf(state, form);
    return modulus === 0n && offset > 0n ? null : state;
  }
  let result = state;
  for (const [atom, { numerator }] of form.coefficients) {
    const { modulus, offset } = result.get(atom) ?? ALL_INTEGERS;
    const rest = valuesOf(result, form.without(atom));
    const steps = solutions(numerator * modulus, progression(rest.modulus, rest.offset + numerator * offset));
    if (!steps) return null;
    if (steps.modulus === 1n) continue;
    result = new Map(result).set(atom, progression(modulus * steps.modulus, offset + modulus * steps.offset));
  }
  return result;
}

function join(first: Congruences, second: Congruences): Congruences {
  const hulls = [...first].map(([atom, own]) => [atom, hull(own, second.get(atom) ?? ALL_INTEGERS)] as const);
  return new Map(hulls.filter(([, { modulus }]) => modulus !== 1n));
}

export const congruences: Domain<Congruences> = {
  top: new Map(),
  expresses: ({ relation, form }) => relation === '=' && form.coefficients.size <= 1 && form.isOverIntegers,
  assume,
  project: (state, names) =>
    new Map([...state].flatMap(([atom, own]) => (names.has(atom) ? [[names.get(atom)!, own]] : []))),
  join,
  // A modulus has finitely many divisors.
  widen: join,
  includes: (outer, inner) =>
    [...outer].every(([atom, own]) => hull(own, inner.get(atom) ?? ALL_INTEGERS).modulus === own.modulus),
  conjunctsOf: (state) =>
    [...state].map(([atom, { modulus, offset }]) =>
      modulus === 0n
        ? eq(atom, int(offset))
        : divisibilityTerm(modulus, Linear.atom(atom).withConstant(Rational.of(-offset))),
    ),
};
