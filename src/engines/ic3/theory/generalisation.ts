// Making a blocked cube larger: by dropping literals, and by replacing two bounds with a weighted sum.
// The sums are what Farkas' lemma would give an interpolating solver. We find their weights from the
// steps that enter the failed attempts, which needs no proofs and works under the induction hypothesis.
import { constraintTerm } from '../../../logic/linear.js';
import { Rational } from '../../../logic/rational.js';
import type { Term } from '../../../logic/term.js';
import { weightedSum } from '../../../logic/inequalities.js';
import { boundOf, tidyCube, type CubeBound, type TheoryCube } from './cubes.js';
import type { Blocked, Queries } from './queries.js';
import { Cti } from './steps.js';
import { MOST_FAILED_DROPS, MOST_FAILED_SUMS, MOST_BOUNDS_TO_ADD, WEIGHTS_OF_SUMS } from './tuning.js';

const PLAIN_WEIGHTS = WEIGHTS_OF_SUMS.map((text) => Rational.parse(text));

export function dropLiterals(queries: Queries, blocked: Blocked, level: number): Blocked {
  let best = blocked;
  let failures = 0;
  for (const literal of blocked.cube.toSorted((a, b) => urgeToDrop(b) - urgeToDrop(a))) {
    if (!best.cube.includes(literal)) continue;
    const answer = queries.tryToBlock(
      best.cube.filter((other) => other !== literal),
      level,
    );
    if (!(answer instanceof Cti)) best = answer;
    else if (++failures > MOST_FAILED_DROPS) break;
  }
  return best;
}

/** Bounds with large constants tend to hold only because the runs are still short. */
function urgeToDrop(literal: Term): number {
  const constant = boundOf(literal)?.form.constant.abs();
  return constant ? Math.log2(2 + Number(constant.floor())) : 0;
}

export function addUpBounds(queries: Queries, blocked: Blocked, level: number): Blocked {
  const allowance = { failures: MOST_FAILED_SUMS };
  for (let best = blocked; ;) {
    const larger = addUpOnePair(queries, best.cube, level, allowance);
    if (!larger) return best;
    best = larger;
  }
}

function addUpOnePair(
  queries: Queries,
  cube: TheoryCube,
  level: number,
  allowance: { failures: number },
): Blocked | undefined {
  const literals = cube.filter(
    (literal) => boundOf(literal) && queries.shared.quantities.areCompared(literal),
  );
  if (literals.length > MOST_BOUNDS_TO_ADD) return undefined;
  for (const [position, first] of literals.entries()) {
    for (const second of literals.slice(0, position)) {
      const rest = cube.filter((literal) => literal !== first && literal !== second);
      for (const weight of weightsFor(boundOf(first)!, boundOf(second)!)) {
        const sum = constraintTerm(weightedSum(boundOf(first)!, boundOf(second)!, weight));
        if (sum.op === 'literal') break;
        const larger = tidyCube([...rest, sum]);
        if (queries.steps.some((step) => step.enters(queries.location, larger, level))) continue;
        const answer = queries.ask(larger, level);
        if (!(answer instanceof Cti)) return answer;
        if (--allowance.failures <= 0) return undefined;
      }
    }
  }
  return undefined;
}

/** Those that cancel an atom come first. Opposite bounds on one form have no useful sum. */
function weightsFor(first: CubeBound, second: CubeBound): Rational[] {
  const cancelling = first.form.atoms
    .filter((atom) => first.form.coefficientOf(atom).sign * second.form.coefficientOf(atom).sign < 0)
    .map((atom) => first.form.coefficientOf(atom).divide(second.form.coefficientOf(atom)).negate());
  if (cancelling.length > 0 && first.form.add(second.form, cancelling[0]).isConstant) return [];
  const weights = [...cancelling, ...PLAIN_WEIGHTS];
  return weights.filter((weight, i) => weights.findIndex((other) => other.equals(weight)) === i);
}
