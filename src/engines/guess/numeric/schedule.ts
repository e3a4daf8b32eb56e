// The order of the rounds, and how much each pass over them may spend.
import { isProductOfUnknowns } from '../../../model/features.js';
import { hasArrays, subtermsOf, type IndexedGraph } from '../../../analysis/simulation/graph.js';
import type { Language } from './learning/language.js';
import type { SimulationEffort } from '../../../analysis/simulation/explorer.js';
import { MOST_VARIABLES_OF_POLYNOMIALS, PASSES, MOST_STEPS } from './tuning.js';

const WIDENING = { patience: 0, guardedPatience: 0 };
const TRUSTING = { patience: 1, guardedPatience: 0 };

const CONJUNCTIVE: Language = { name: 'conjunctive', depth: 0, guards: 'local', ...TRUSTING };
const PHASES: Language = { name: 'phases', depth: 1, guards: 'local', ...WIDENING };
const WIDE: Language = { name: 'wide', depth: 2, guards: 'wide', ...WIDENING };
const RICH: Language = {
  name: 'rich',
  depth: 1,
  guards: 'wide',
  isRich: true,
  patience: 2,
  guardedPatience: 1,
};
const QUADRATIC: Language = { name: 'quadratic', depth: 1, guards: 'local', degree: 2, ...WIDENING };
const CUBIC: Language = { name: 'cubic', depth: 0, guards: 'local', degree: 3, ...WIDENING };
const FINITE: Language = { name: 'finite', depth: 2, guards: 'values', patience: 200, guardedPatience: 200 };
const DEEP: Language = { name: 'deep', depth: 4, guards: 'wide', ...WIDENING };

const FIXED_CELLS: Language = {
  name: 'fixed cells',
  depth: 3,
  guards: 'local',
  indices: 'fixed',
  ...WIDENING,
};
const RANGES: Language = { name: 'ranges', depth: 2, guards: 'local', indices: 'one', ...WIDENING };
const SPLIT_RANGES: Language = { ...RANGES, name: 'split ranges', depth: 4 };
const WIDE_RANGES: Language = { ...RANGES, name: 'wide ranges', depth: 4, guards: 'wide' };
const PAIRS: Language = { name: 'pairs of cells', depth: 3, guards: 'local', indices: 'two', ...WIDENING };

/** Some simulation, then a turn for each language. */
export interface Pass {
  readonly isEarly: boolean;
  readonly effort: SimulationEffort;
  readonly languages: readonly Language[];
  /** Of one turn. */
  readonly queries: number;
  /** For the simulation and for each turn, in case steps or queries are slow. */
  readonly milliseconds: number;
}

function languagesFor(graph: IndexedGraph, pass: number): Language[] {
  const isAboutPairs = graph.locations.some(({ obligations }) =>
    obligations.some(({ freeVariables }) => freeVariables.length > 1),
  );
  if (isAboutPairs && pass < 2) return [PAIRS];
  if (pass === 0) return hasArrays(graph) ? [CONJUNCTIVE, RANGES] : [CONJUNCTIVE, PHASES];
  const isSmall = graph.locations.every(({ live }) => live.size <= MOST_VARIABLES_OF_POLYNOMIALS);
  const multiplies = subtermsOf(graph).some(isProductOfUnknowns);
  const polynomial = isSmall ? [QUADRATIC, ...(multiplies || pass > 1 ? [CUBIC] : [])] : [];
  if (hasArrays(graph))
    return [
      RANGES,
      SPLIT_RANGES,
      PAIRS,
      FIXED_CELLS,
      WIDE_RANGES,
      ...(pass > 1 ? [CONJUNCTIVE, RICH, ...polynomial] : []),
    ];
  return [
    CONJUNCTIVE,
    PHASES,
    ...(multiplies ? polynomial : []),
    RICH,
    WIDE,
    ...(multiplies ? [] : polynomial),
    FINITE,
    DEEP,
  ];
}

export function* passesFor(graph: IndexedGraph): Generator<Pass> {
  for (let pass = 0; pass < PASSES; pass++) {
    // Runs with arrays are cut short, so more of them only add samples.
    const steps = Math.min(5000 * (hasArrays(graph) ? 3 : 8) ** pass, MOST_STEPS);
    yield {
      isEarly: pass < 2,
      effort: {
        steps,
        longestRun: Math.ceil(steps / 2),
        samplesPerLocation: 2000 * (pass + 1),
        solverSteps: 20 * (pass + 1),
      },
      languages: languagesFor(graph, pass),
      queries: 80 * 3 ** pass,
      milliseconds: 400 * 2 ** pass,
    };
  }
}
