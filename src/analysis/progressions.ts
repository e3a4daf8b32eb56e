// States that move by the same amounts in each iteration of a loop.
import { add, build, multiply, subtract } from '../logic/build.js';
import { Rational } from '../logic/rational.js';
import { INT, type Sort } from '../logic/sort.js';
import { Sym, apply, numeral, type Term } from '../logic/term.js';
import type { Valuation } from '../logic/values.js';

/** The values in the first iteration, and what each iteration adds to those that move. */
export interface Progression {
  readonly first: Valuation;
  readonly drift: ReadonlyMap<Sym, Rational>;
}

/** The value after so many iterations. */
export function moved(value: Term, drift: Rational | undefined, iterations: Term): Term {
  if (!drift) return value;
  const times = value.sort === iterations.sort ? iterations : build('to_real', [iterations]);
  return add(value, multiply(numeral(drift, value.sort), times));
}

export function stateAt({ first, drift }: Progression, iteration: Term): Map<Sym, Term> {
  return new Map([...first].map(([symbol, value]) => [symbol, moved(value, drift.get(symbol), iteration)]));
}

/** The iteration that a state is in, as the slowest number tells it. As a Real it may be a fraction. */
export function iterationOf({ first, drift }: Progression, sort: Sort = INT): Term {
  const [slowest] = [...drift].sort(
    ([a, one], [b, other]) =>
      Number(b.sort === INT) - Number(a.sort === INT) || one.abs().compare(other.abs()),
  );
  if (!slowest) return numeral(Rational.ZERO, sort);
  const [symbol, amount] = slowest;
  const way = subtract(apply(symbol), first.get(symbol)!);
  if (symbol.sort === INT && !amount.abs().equals(Rational.ONE))
    return build('div', [way, numeral(amount, INT)]);
  const iteration = multiply(numeral(Rational.ONE.divide(amount), symbol.sort), way);
  return iteration.sort === sort ? iteration : build('to_int', [iteration]);
}
