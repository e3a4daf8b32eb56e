// A run whose stretches are arithmetic progressions, as evidence: a list of states, or a recurrent set.
import { iterationOf, stateAt, type Progression } from '../../analysis/progressions.js';
import { add, all, any, ite, le, lt, multiply, subtract } from '../../logic/build.js';
import { int, type Sym, type Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import type { RecurrentSet, Trace } from '../../model/evidence.js';
import { hasValues } from '../../transforms/temporal/stages.js';
import { LONGEST_LISTED } from './tuning.js';

/** A single step has one phase and one iteration. */
export interface Stretch {
  readonly phases: readonly Progression[];
  readonly iterations: bigint;
}

export function lengthOfRun(stretches: readonly Stretch[]): bigint {
  return stretches.reduce((sum, { phases, iterations }) => sum + BigInt(phases.length) * iterations, 0n);
}

/** The last stretch is the bad state. */
export function traceOfStretches(stretches: readonly Stretch[], rigid: Valuation): Trace {
  const trace = { kind: 'trace', universe: new Map(), rigid } as const;
  if (lengthOfRun(stretches) > LONGEST_LISTED)
    return {
      ...trace,
      steps: [{ values: stretches[0].phases[0].first }],
      tail: recurrentSetOf(stretches, rigid),
    };
  const steps = stretches.flatMap(({ phases, iterations }) =>
    Array.from({ length: Number(iterations) }, (_, i) =>
      phases.map((phase) => ({ values: stateAt(phase, int(i)) })),
    ).flat(),
  );
  return { ...trace, steps };
}

/** The run's own states. The rank is the number of steps that are left, and a state that recurs goes on as it last did. */
function recurrentSetOf(stretches: readonly Stretch[], rigid: Valuation): RecurrentSet {
  const cases = stretches.flatMap(({ phases, iterations }, position) => {
    const onward = (stretches.at(position + 1) ?? stretches[position]).phases[0].first;
    const left = lengthOfRun(stretches.slice(position));
    return phases.map((phase, offset) => {
      const iteration = iterationOf(phase);
      const isLast = offset === phases.length - 1;
      const next = stateAt(phases[isLast ? 0 : offset + 1], isLast ? add(iteration, int(1)) : iteration);
      const goesOn = lt(iteration, int(isLast ? iterations - 1n : iterations));
      return {
        test: all([
          le(int(0), iteration),
          lt(iteration, int(iterations)),
          hasValues(stateAt(phase, iteration)),
        ]),
        successor: (symbol: Sym): Term =>
          isLast ? ite(goesOn, next.get(symbol)!, onward.get(symbol)!) : next.get(symbol)!,
        rank: subtract(int(left - BigInt(offset)), multiply(int(phases.length), iteration)),
      };
    });
  });
  const byCase = (termOf: (one: (typeof cases)[number]) => Term): Term =>
    cases.slice(1).reduce((earlier, one) => ite(one.test, termOf(one), earlier), termOf(cases[0]));
  const symbols = [...stretches[0].phases[0].first.keys()];
  return {
    kind: 'recurrent-set',
    region: all([hasValues(rigid), any(cases.map(({ test }) => test))]),
    successors: new Map(symbols.map((symbol) => [symbol, byCase(({ successor }) => successor(symbol))])),
    ranks: [byCase(({ rank }) => rank)],
  };
}
