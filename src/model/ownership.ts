// Which state variables a rule may change.
import type { Sym, Term } from '../logic/term.js';
import { primer, type Rule, type TransitionSystem } from './system.js';

export function owns(rule: Rule, symbol: Sym): boolean {
  return rule.owned?.has(symbol) ?? true;
}

export function isAlwaysOwned(system: TransitionSystem, symbol: Sym): boolean {
  return system.rules.every((rule) => owns(rule, symbol));
}

/** Moves terms to the state after the rule. A term that the rule cannot change comes back as it is. */
export function primerAfter(system: TransitionSystem, rule: Rule): (term: Term) => Term {
  return primer({ ...system, state: system.state.filter(({ current }) => owns(rule, current)) });
}
