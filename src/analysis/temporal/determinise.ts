// One way through a step, as a guard on the state and a function for each next value and input.
import { all, fold } from '../../logic/build.js';
import { constraintOf, type Linear } from '../../logic/linear.js';
import type { Assignment } from '../../logic/mbp/index.js';
import { Rational } from '../../logic/rational.js';
import { INT, isNumeric } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import { recoverFunctions } from '../../model/functional.js';

const HALF = Rational.of(1n, 2n);

/** Wherever `guard` holds, these values of the unknowns satisfy the literals. Neither mentions an unknown. */
export interface Determinised {
  readonly guard: Term;
  readonly values: ReadonlyMap<Sym, Term>;
}

/** The model guides the choices that no equation makes. */
export function determinise(
  literals: readonly Term[],
  unknowns: readonly Sym[],
  model: Assignment,
): Determinised {
  const solved = recoverFunctions(all(literals), [new Set(unknowns)], 0);
  const values = new Map(solved.values);
  let { guard } = solved;
  for (const unknown of unknowns.filter((one) => !solved.values.has(one))) {
    const choice = boundedChoice(unknown, guard, model) ?? model.valueOf(unknown);
    const put = symbolSubstitution((symbol) => (symbol === unknown ? choice : undefined), fold);
    for (const [symbol, value] of values) values.set(symbol, put(value));
    values.set(unknown, choice);
    guard = put(guard);
  }
  return { guard, values };
}

/** A real goes halfway between its tightest bounds. Otherwise a number keeps its distance from the tightest. */
function boundedChoice(unknown: Sym, guard: Term, model: Assignment): Term | undefined {
  if (!isNumeric(unknown.sort) || unknown.parameters.length > 0) return undefined;
  const atom = apply(unknown);
  const bounds = conjuncts(guard).flatMap((literal) => {
    const { form, relation } = constraintOf(literal) ?? {};
    const limit = form?.solvedFor(atom);
    if (!form || !limit || symbolsIn(limit.atoms).has(unknown)) return [];
    const gap = model.numberOf(atom).subtract(limit.evaluate(model.numberOf));
    return [{ limit, gap, isUpper: form.coefficientOf(atom).sign > 0, isStrict: relation === '<' }];
  });
  bounds.sort((a, b) => a.gap.abs().compare(b.gap.abs()));
  const [tightest] = bounds;
  if (!tightest) return undefined;
  const opposite = bounds.find(({ isUpper }) => isUpper !== tightest.isUpper);
  const { limit, isUpper } = tightest;
  const inwards = Rational.of(isUpper ? -1n : 1n);
  const gap = tightest.gap.sign === inwards.sign ? tightest.gap : tightest.isStrict ? inwards : Rational.ZERO;
  const choice: Linear =
    opposite && unknown.sort !== INT
      ? limit.add(opposite.limit).scale(HALF)
      : limit.withConstant(limit.constant.add(gap));
  return choice.toTerm(unknown.sort);
}
