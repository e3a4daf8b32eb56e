// The cases inside a rule. Where one formula is the whole transition, as in SMV, they are what rules are elsewhere.
import { all, not } from '../../logic/build.js';
import { readingsOf } from '../../logic/equations.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { featuresOf } from '../../model/features.js';
import { currentSymbols, stateTest, type Rule, type TransitionSystem } from '../../model/system.js';
import { showBriefly } from '../../smtlib/infix.js';
import type { LintQuestion } from './questions.js';

/** In terms. Generators leave many cases that never apply, and nobody would mend those. */
const LARGEST_SYSTEM = 1000;

/** Whether the condition of each implication, and of each branch of an update but its last, ever holds. */
export function branchesOf(system: TransitionSystem): LintQuestion[] {
  if (featuresOf(system).size > LARGEST_SYSTEM) return [];
  const currentOf = currentSymbols(system.state);
  const isOfState = stateTest(system);
  const asked = new Set<Term>();
  const question = (
    { name, location }: Rule,
    condition: Term,
    path: readonly Term[],
    variable?: Sym,
  ): LintQuestion[] => {
    // What inputs must be is left out, so the case may be dead and go unnoticed, but not the reverse.
    const target = all([...path, ...conjuncts(condition)].filter(isOfState));
    if (!target.hasSymbol || asked.has(target)) return [];
    asked.add(target);
    const shown = showBriefly(condition);
    const subject = `${shown === 'false' ? 'a case' : `the case ${shown}`}${variable ? ` of ${variable.name}` : ''}, in rule ${name},`;
    const slip = { code: 'dead-case', message: `${subject} never applies`, location };
    return [{ subject: `whether ${subject} applies`, target, slipIf: 'unreached', slip, isNote: true }];
  };
  return system.rules.flatMap((rule) =>
    conjuncts(rule.formula).flatMap((part) => {
      if (part.op === '=>' && !isOfState(part.args[1])) return question(rule, part.args[0], []);
      const update = readingsOf(part).find(([side]) => side.op === 'apply' && currentOf.has(side.symbol));
      const variable = update?.[0].op === 'apply' ? currentOf.get(update[0].symbol) : undefined;
      const questions: LintQuestion[] = [];
      const path: Term[] = [];
      for (let value = update?.[1] ?? part; value.op === 'ite'; value = value.args[2]) {
        questions.push(...question(rule, value.args[0], path, variable));
        path.push(not(value.args[0]));
      }
      return questions;
    }),
  );
}
