// Whether a system is a network: many rules, each of which touches few of the variables.
import { disjuncts, symbolsIn } from '../logic/walk.js';
import { FrameReader } from './ownership.js';
import type { TransitionSystem } from './system.js';

const FEWEST_RULES = 10;
/** A rule touches at most one in this many variables, on average. A few rules tell. */
const SPARSENESS = 5;
/** One file must be sparser, since a large protocol written by hand comes close to that. */
const SPARSENESS_OF_ONE_FILE = 8;
const SAMPLED_RULES = 16;

export function isNetwork({ rules, state }: TransitionSystem): boolean {
  if (rules.length < FEWEST_RULES) return false;
  const frames = new FrameReader(state);
  const sampled = rules.filter((_, position) => position % Math.ceil(rules.length / SAMPLED_RULES) === 0);
  const touched = sampled.map((rule) => {
    const { formula, owned } = frames.withoutFrame({
      ...rule,
      formula: disjuncts(rule.formula)[0] ?? rule.formula,
    });
    return owned ? Math.max(owned.size, symbolsIn(formula).size - owned.size) : state.length;
  });
  const sparseness = rules[0].component === undefined ? SPARSENESS_OF_ONE_FILE : SPARSENESS;
  return touched.reduce((sum, count) => sum + count) * sparseness <= sampled.length * state.length;
}
