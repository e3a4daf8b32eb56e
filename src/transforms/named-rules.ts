// The rules as their author thinks of them, for reports.
import type { Rule, TransitionSystem } from '../model/system.js';
import { decompose } from './decompose.js';

/**
 * The alternatives of a rule, where they have names or the rule is the whole transition. Otherwise the
 * rule itself: a disjunction inside it is its own affair.
 */
export function namedAlternatives(system: TransitionSystem, rule: Rule): readonly Rule[] {
  const { rules } = decompose({ ...system, rules: [rule] });
  const hasName = ({ name }: Rule): boolean => !name.startsWith(`${rule.name}.`);
  return rules.length > 1 && (system.rules.length === 1 || rules.every(hasName)) ? rules : [rule];
}
