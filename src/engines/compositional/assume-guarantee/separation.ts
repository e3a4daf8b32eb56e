// Guesses a lemma: the cheapest set of a CTI's literals that no sampled state satisfies. Each sample that satisfies a
// proposal tells which literals could exclude it, and the next proposal is a cheapest hitting set of those.
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import type { RuleSimulator, StateCube } from '../../../analysis/rule-simulation/simulator.js';
import type { Sym } from '../../../logic/term.js';
import type { Deadline } from '../../../support/deadline.js';
import {
  COSTS,
  HITTING_STEPS,
  LAST_MEMBERS_PER_STEP,
  MOST_GUESSED_LITERALS,
  MOST_SEPARATED_SAMPLES,
} from '../tuning.js';
import { cubeOver } from './cubes.js';
import type { PricedLiteral } from './vocabulary.js';

export interface Separation {
  readonly literals: readonly PricedLiteral[];
  readonly simulator: RuleSimulator;
  readonly network: RuleNetwork;
  readonly deadline: Deadline;
  /** Whether the cube's lemma is worth trying. */
  isNew(cube: StateCube): boolean;
}

/** A cube with no sample, or else the time of a sample that satisfies all the causal literals. */
export function separate(problem: Separation): StateCube | number | undefined {
  const { literals, simulator, isNew } = problem;
  // Where the CTI has two elements, a lemma that also covered their being one would be harder to prove, for no gain.
  const distinctions = literals.filter(
    ({ literal, isCausal }) => isCausal && literal.op === 'not' && !literal.hasSymbol,
  );
  const cubeOf = (chosen: Iterable<number>): StateCube => {
    const own = cubeOver([...chosen].map((i) => literals[i].literal));
    const kept = distinctions
      .map(({ literal }) => literal)
      .filter(({ freeVariables }) => freeVariables.every((place) => own.variables.includes(place)));
    return cubeOver([...new Set([...own.literals, ...kept])]);
  };
  const positions = [...literals.keys()];
  const terms = literals.map(({ literal }) => literal);
  const causal = positions.filter((i) => literals[i].isCausal);
  const sampled = (): number | undefined => simulator.find(cubeOf(causal));
  const first = sampled();
  if (first !== undefined) return first;
  const sets = [new Set(positions)];
  while (sets.length < MOST_SEPARATED_SAMPLES) {
    problem.deadline.check();
    const chosen = cheapestHittingSet(sets, (set) =>
      costOf(
        set.map((i) => literals[i]),
        problem.network,
      ),
    );
    if (!chosen) break;
    const cube = cubeOf(chosen);
    const time = simulator.find(cube) ?? (simulator.pursue(cube) ? simulator.find(cube) : undefined);
    if (time === undefined && isNew(cube)) return cube;
    const truths =
      time === undefined ? positions.map((i) => chosen.includes(i)) : simulator.valuesAt(time, terms);
    sets.push(new Set(positions.filter((i) => !truths[i])));
    // A pursuit has reached the predecessor cube itself.
    if (time !== undefined && literals.every(({ isCausal }, i) => !isCausal || truths[i])) return time;
  }

  const kept = new Set(causal);
  for (const dropped of [...kept].sort((a, b) => literals[b].cost - literals[a].cost)) {
    problem.deadline.check();
    kept.delete(dropped);
    if (simulator.find(cubeOf(kept)) !== undefined || !isNew(cubeOf(kept))) kept.add(dropped);
  }
  return sampled() ?? (isNew(cubeOf(kept)) ? cubeOf(kept) : undefined);
}

/** Never less for a larger set, but for one that gains its first causal literal. */
function costOf(literals: readonly PricedLiteral[], network: RuleNetwork): number {
  const variables: Sym[] = [];
  let total = literals.some(({ isCausal }) => isCausal) ? 0 : COSTS.noCausalLiteral;
  for (const { cost, variables: own } of literals) {
    total += cost;
    for (const variable of own) {
      if (variables.includes(variable)) continue;
      total += COSTS.variable;
      if (!variables.some((other) => network.homeOf(other) === network.homeOf(variable)))
        total += COSTS.component;
      if (!variables.every((other) => network.areNeighbours(other, variable))) total += COSTS.distance;
      variables.push(variable);
    }
  }
  return total;
}

/** By branch and bound, on the smallest set that is not yet hit. When the steps run out, the best so far. */
function cheapestHittingSet(
  sets: readonly ReadonlySet<number>[],
  costOfSet: (set: readonly number[]) => number,
): number[] | undefined {
  let best: number[] | undefined;
  let [bound, steps] = [Infinity, HITTING_STEPS];
  const barred = new Set<number>();
  const extend = (chosen: number[], open: readonly ReadonlySet<number>[], most: number): void => {
    const cost = costOfSet(chosen);
    if (cost >= bound || steps-- <= 0) return;
    if (open.length === 0) [best, bound] = [chosen, cost];
    if (open.length === 0 || chosen.length === most) return;
    const options = [...open[0]].filter((member) => !barred.has(member));
    for (const member of options) {
      const isLast = chosen.length + 1 === most;
      if ((steps -= 1 / LAST_MEMBERS_PER_STEP) <= 0) break;
      if (!isLast)
        extend(
          [...chosen, member],
          open.filter((set) => !set.has(member)),
          most,
        );
      else if (open.every((set) => set.has(member))) extend([...chosen, member], [], most);
      barred.add(member);
    }
    for (const member of options) barred.delete(member);
  };
  const ordered = sets.toSorted((a, b) => a.size - b.size);
  // One literal more than the fewest can be cheaper, where it keeps the lemma inside a component.
  for (let most = 1; most <= Math.min(MOST_GUESSED_LITERALS, (best?.length ?? Infinity) + 1); most++)
    extend([], ordered, most);
  return best;
}
