// Each step back through `x := (x + y) mod 4` wraps the cube in one more `mod`, without end, and the
// solver slows down with each. Fixing the quotients to the model's makes such a cube linear again.
import { build, fold, multiply, subtract } from '../../../logic/build.js';
import { substitute } from '../../../logic/substitute.js';
import type { Term } from '../../../logic/term.js';
import { subterms } from '../../../logic/walk.js';
import { isLinearDivision, remainderRange } from '../../../logic/inequalities.js';
import { implicant, type Assignment } from '../../../logic/mbp/index.js';
import { MOST_DIVISIONS } from './tuning.js';

function divisionsIn(terms: readonly Term[]): Term[] {
  return subterms(terms, (term) => !term.hasBinder).filter(isLinearDivision);
}

/** The literals as they are if they have few divisions and none is nested. Otherwise a linear part of them. */
export function withFewDivisions(literals: readonly Term[], model: Assignment): readonly Term[] {
  const divisions = divisionsIn(literals);
  const isNested = divisionsIn(divisions.map(({ args }) => args[0])).length > 0;
  if (divisions.length <= MOST_DIVISIONS && !isNested) return literals;
  const linear = new Map<Term, Term>();
  const ranges = divisions.flatMap((division) => {
    const [dividend, divisor] = division.args;
    const quotient = model.evaluate(build('div', division.args));
    const remainder = subtract(substitute(dividend, linear, fold), multiply(divisor, quotient));
    linear.set(division, division.op === 'div' ? quotient : remainder);
    return remainderRange(remainder, divisor);
  });
  return implicant([...literals.map((literal) => substitute(literal, linear, fold)), ...ranges], model);
}
