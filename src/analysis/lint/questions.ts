// What lint finds, and what it must have a model checker answer first.
import { all, and, implies, not, or } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { apply, constant, type Term } from '../../logic/term.js';
import type { Trace } from '../../model/evidence.js';
import { stateVariable, type Rule, type TransitionSystem } from '../../model/system.js';
import type { Warning } from '../../support/warning.js';

export interface Slip extends Warning {
  readonly isNote?: boolean;
  /** Invariants that show it. */
  readonly lemmas?: readonly Term[];
  /** A run that shows it. */
  readonly trace?: Trace;
}

/** Can the system reach a state, or take a step, that satisfies `target`? */
export interface LintQuestion {
  /** For the list of those that stay undecided: "whether ...". */
  readonly subject: string;
  readonly target: Term;
  /** Given if the target is a step of this rule. */
  readonly rule?: Rule;
  /** The answer that shows a slip. */
  readonly slipIf: 'reached' | 'unreached';
  readonly slip: Warning;
  /** Sound models have such things too. So it gets little time, and does not count as a slip. */
  readonly isNote?: boolean;
}

/**
 * The system with a property for each question, at its position, that fails if the target is reached.
 * A step gets a flag, which only it can raise. The flags follow the system's own variables.
 */
export function withQuestions(
  system: TransitionSystem,
  questions: readonly LintQuestion[],
): TransitionSystem {
  const flags = new Map(
    questions.flatMap((one, index) =>
      one.rule ? [[one, stateVariable(constant(`taken!${index}`, BOOL))] as const] : [],
    ),
  );
  const variables = system.state.map(({ current }) => current);
  const rules = system.rules.map((rule): Rule => {
    const own = [...flags].filter(([question]) => question.rule === rule);
    const raised = own.map(([{ target }, { current, next }]) =>
      target === rule.formula ? apply(next) : implies(apply(next), or(apply(current), target)),
    );
    if (own.length === 0 && (rule.owned || flags.size === 0)) return rule;
    return {
      ...rule,
      formula: all([rule.formula, ...raised]),
      owned: new Set([...(rule.owned ?? variables), ...own.map(([, { current }]) => current)]),
    };
  });
  return {
    ...system,
    state: [...system.state, ...flags.values()],
    init: and(system.init, ...[...flags.values()].map(({ current }) => not(apply(current)))),
    rules,
    properties: questions.map((question, index) => {
      const flag = flags.get(question);
      return {
        index,
        name: question.subject,
        kind: 'invariant',
        formula: not(flag ? apply(flag.current) : question.target),
      };
    }),
  };
}

/** MathSAT, nuXmv and pySMT number their terms so. A compiler leaves dead paths and dead variables on purpose. */
export function isGenerated({ name }: Rule): boolean {
  return /^\.def_?\d+/.test(name);
}
