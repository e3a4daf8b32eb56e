// Linear forms and constraints. Any Int or Real term that is not a sum or a multiple is an atom.
import { add, eq, le, lt, multiply, negate, not, subtract, build } from './build.js';
import { Rational, euclideanMod, gcd, lcm } from './rational.js';
import { INT, REAL, isNumeric, type Sort } from './sort.js';
import { TRUE, bool, int, numberOf, numeral, type Term } from './term.js';
import { reduceTerm } from './walk.js';

/** `constant` plus a multiple of each atom. Immutable; no coefficient is zero. */
export class Linear {
  private constructor(
    readonly coefficients: ReadonlyMap<Term, Rational>,
    readonly constant: Rational,
  ) {}

  /** Coefficients of the same atom are added up. */
  static of(parts: Iterable<readonly [Term, Rational]>, constant: Rational = Rational.ZERO): Linear {
    const coefficients = new Map<Term, Rational>();
    for (const [atom, coefficient] of parts) accumulate(coefficients, atom, coefficient);
    return new Linear(coefficients, constant);
  }

  static number(value: Rational): Linear {
    return new Linear(new Map(), value);
  }

  static atom(atom: Term): Linear {
    return new Linear(new Map([[atom, Rational.ONE]]), Rational.ZERO);
  }

  get isConstant(): boolean {
    return this.coefficients.size === 0;
  }

  /** Whether every atom is an Int. */
  get isOverIntegers(): boolean {
    for (const atom of this.coefficients.keys()) if (atom.sort !== INT) return false;
    return true;
  }

  /** Ordered by id. */
  get atoms(): Term[] {
    return [...this.coefficients.keys()].sort((a, b) => a.id - b.id);
  }

  coefficientOf(atom: Term): Rational {
    return this.coefficients.get(atom) ?? Rational.ZERO;
  }

  /** This form plus `factor` times the other. */
  add(other: Linear, factor: Rational = Rational.ONE): Linear {
    const coefficients = new Map(this.coefficients);
    for (const [atom, own] of other.coefficients) accumulate(coefficients, atom, own.multiply(factor));
    return new Linear(coefficients, this.constant.add(other.constant.multiply(factor)));
  }

  subtract(other: Linear): Linear {
    return this.add(other, MINUS_ONE);
  }

  scale(factor: Rational): Linear {
    if (factor.equals(Rational.ONE)) return this;
    return Linear.number(Rational.ZERO).add(this, factor);
  }

  negate(): Linear {
    return this.scale(MINUS_ONE);
  }

  withConstant(constant: Rational): Linear {
    return new Linear(this.coefficients, constant);
  }

  without(atom: Term): Linear {
    const coefficients = new Map(this.coefficients);
    coefficients.delete(atom);
    return new Linear(coefficients, this.constant);
  }

  substitute(atom: Term, replacement: Linear): Linear {
    const coefficient = this.coefficients.get(atom);
    return coefficient ? this.without(atom).add(replacement, coefficient) : this;
  }

  /** What the atom equals where the form is zero. Undefined if it is absent, or is an Int whose coefficient is no unit. */
  solvedFor(atom: Term): Linear | undefined {
    const factor = this.coefficients.get(atom);
    if (!factor || (atom.sort === INT && !(this.isOverIntegers && factor.abs().equals(Rational.ONE))))
      return undefined;
    return this.without(atom).scale(MINUS_ONE.divide(factor));
  }

  evaluate(valueOf: (atom: Term) => Rational): Rational {
    let total = this.constant;
    for (const [atom, coefficient] of this.coefficients)
      total = total.add(coefficient.multiply(valueOf(atom)));
    return total;
  }

  /** The positive multiple whose coefficients are coprime integers. */
  primitive(): Linear {
    let [numerators, denominators] = [0n, 1n];
    for (const { numerator, denominator } of this.coefficients.values()) {
      numerators = gcd(numerators, numerator);
      denominators = lcm(denominators, denominator);
    }
    return numerators === 0n ? this : this.scale(Rational.of(denominators, numerators));
  }

  /** Equal forms give the same term. As an Int, the form must have only integers in it. */
  toTerm(sort: Sort): Term {
    const [positive, negative] = sides(this, sort);
    if (this.constant.sign > 0) positive.push(numeral(this.constant, sort));
    if (this.constant.sign < 0) negative.push(numeral(this.constant.negate(), sort));
    if (negative.length === 0) return sum(positive, sort);
    return positive.length === 0 ? negate(add(...negative)) : subtract(add(...positive), add(...negative));
  }
}

const MINUS_ONE = Rational.of(-1n);

function accumulate(coefficients: Map<Term, Rational>, atom: Term, added: Rational): void {
  const total = coefficients.get(atom)?.add(added) ?? added;
  if (total.sign === 0) coefficients.delete(atom);
  else coefficients.set(atom, total);
}

function sum(terms: Term[], sort: Sort): Term {
  return add(...terms, numeral(Rational.ZERO, sort));
}

/** The summands with positive and with negative coefficients, both without their signs. */
function sides(form: Linear, sort: Sort): [Term[], Term[]] {
  const [positive, negative]: Term[][] = [[], []];
  for (const atom of form.atoms) {
    const coefficient = form.coefficientOf(atom);
    const converted = atom.sort === sort ? atom : build('to_real', [atom]);
    (coefficient.sign > 0 ? positive : negative).push(multiply(numeral(coefficient.abs(), sort), converted));
  }
  return [positive, negative];
}

const ARITHMETIC: ReadonlySet<string> = new Set(['+', '-', 'neg', '*', '/', 'to_real']);
const knownForms = new WeakMap<Term, Linear>();

/** The form of an Int or Real term. It looks through `to_real`; a non-linear product is one atom. */
export function linearOf(term: Term): Linear {
  let form = knownForms.get(term);
  if (!form) knownForms.set(term, (form = reduceTerm<Linear>(term, combineForms, leafForm)));
  return form;
}

function leafForm(term: Term): Linear | undefined {
  if (ARITHMETIC.has(term.op)) return knownForms.get(term);
  return term.op === 'literal' ? Linear.number(numberOf(term)!) : Linear.atom(term);
}

function combineForms(term: Term, forms: Linear[]): Linear {
  const [first, second] = forms;
  switch (term.op) {
    case '+':
      return Linear.of(
        forms.flatMap((form) => [...form.coefficients]),
        forms.reduce((total, form) => total.add(form.constant), Rational.ZERO),
      );
    case '-':
      return first.subtract(second);
    case 'neg':
      return first.negate();
    case '*': {
      const factor = forms.reduce((all, f) => (f.isConstant ? all.multiply(f.constant) : all), Rational.ONE);
      const varying = term.args.filter((_, i) => !forms[i].isConstant);
      if (varying.length === 0) return Linear.number(factor);
      const rest = varying.length > 1 ? Linear.atom(multiply(...varying)) : forms.find((f) => !f.isConstant)!;
      return rest.scale(factor);
    }
    case '/':
      return second.isConstant && second.constant.sign !== 0
        ? first.scale(Rational.ONE.divide(second.constant))
        : Linear.atom(term);
    default:
      return first;
  }
}

/** `form` compared with zero. */
export interface Constraint {
  readonly relation: '<=' | '<' | '=';
  readonly form: Linear;
}

/**
 * The same constraint with coprime integer coefficients. Over the integers it is never strict and its
 * constant is an integer. An equality's first atom has a positive coefficient.
 */
export function normalise({ relation, form }: Constraint): Constraint {
  if (form.isConstant) return { relation, form };
  const scaled = form.primitive();
  const { constant, isOverIntegers } = scaled;
  if (relation === '=') {
    if (isOverIntegers && !constant.isInteger) return { relation, form: Linear.number(Rational.ONE) };
    return { relation, form: scaled.coefficientOf(scaled.atoms[0]).sign > 0 ? scaled : scaled.negate() };
  }
  if (!isOverIntegers) return { relation, form: scaled };
  const tightened = relation === '<' ? constant.floor() + 1n : constant.ceil();
  return { relation: '<=', form: scaled.withConstant(Rational.of(tightened)) };
}

/** The normalised constraint of a comparison or a negated inequality. A disequality has none. */
export function constraintOf(literal: Term): Constraint | undefined {
  const negated = literal.op === 'not';
  const atom = negated ? literal.args[0] : literal;
  if (atom.op !== '<=' && atom.op !== '<' && (atom.op !== '=' || negated)) return undefined;
  if (!isNumeric(atom.args[0].sort)) return undefined;
  const form = linearOf(atom.args[0]).subtract(linearOf(atom.args[1]));
  if (!negated) return normalise({ relation: atom.op, form });
  return normalise({ relation: atom.op === '<' ? '<=' : '<', form: form.negate() });
}

export function satisfies(value: Rational, relation: Constraint['relation']): boolean {
  return value.sign === 0 ? relation !== '<' : value.sign < 0 && relation !== '=';
}

/** A readable term such as `x + 2y <= z + 3`. Equivalent constraints give the same term. */
export function constraintTerm(constraint: Constraint): Term {
  const { relation, form } = normalise(constraint);
  if (form.isConstant) return bool(satisfies(form.constant, relation));
  const sort = form.isOverIntegers ? INT : REAL;
  const [left, right] = sides(form, sort);
  const constantGoesLeft = left.length === 0 || (right.length > 0 && form.constant.sign > 0);
  if (constantGoesLeft) left.push(numeral(form.constant, sort));
  else right.push(numeral(form.constant.negate(), sort));
  const compare = relation === '=' ? eq : relation === '<' ? lt : le;
  return compare(sum(left, sort), sum(right, sort));
}

/** `modulus` (positive) divides the form, which has only integers in it. Written `(= (mod t m) r)`. */
export function divisibilityTerm(modulus: bigint, form: Linear): Term {
  const reduce = (value: Rational): Rational => Rational.of(euclideanMod(value.numerator, modulus));
  const reduced = Linear.of([...form.coefficients].map(([atom, value]) => [atom, reduce(value)]));
  const remainder = euclideanMod(-form.constant.numerator, modulus);
  const common = [...reduced.coefficients.values()].reduce((g, value) => gcd(g, value.numerator), modulus);
  if (remainder % common !== 0n) return bool(false);
  if (common === modulus) return TRUE;
  const dividend = reduced.scale(Rational.of(1n, common)).toTerm(INT);
  return eq(build('mod', [dividend, int(modulus / common)]), int(remainder / common));
}

/** An arithmetic literal in the form of `constraintTerm` (negated, for a disequality). Others stay. */
export function normaliseLiteral(literal: Term): Term {
  const isDisequality = literal.op === 'not' && literal.args[0].op === '=';
  const constraint = constraintOf(isDisequality ? literal.args[0] : literal);
  if (!constraint) return literal;
  return isDisequality ? not(constraintTerm(constraint)) : constraintTerm(constraint);
}
