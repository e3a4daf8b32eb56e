// A program's invariant is a list of lemmas `pc = k ⇒ φ`. Each rule changes `pc`, and so would have them all as goals.
// But it needs only those of the location that it leaves, and can break only those of the one that it enters.
import { FALSE, type Sym, type Term } from '../logic/term.js';
import { conjuncts, mentions } from '../logic/walk.js';
import type { Rule, StateVariable, TransitionSystem } from '../model/system.js';
import { groupBy } from '../support/groups.js';

export interface LocatedRule {
  readonly rule: Rule;
  /** What the lemmas say where the rule applies. */
  readonly before: readonly Term[];
  /** The lemmas that are not plainly true after it. */
  readonly after: readonly Term[];
}

/** The literal that the formula equates the constant with. */
function valueIn(formula: Term, symbol: Sym): Term | undefined {
  if (formula.op !== '=') return undefined;
  const [left, right] = formula.args;
  return left.op === 'apply' && left.symbol === symbol && left.args.length === 0 && right.op === 'literal'
    ? right
    : undefined;
}

/** The only value of the counter at which the lemma can be false. */
function locationOf(lemma: Term, counter: Sym): Term | undefined {
  return lemma.op === '=>' || lemma.op === 'not' ? valueIn(lemma.args[0], counter) : undefined;
}

function conclusionOf(lemma: Term): Term {
  return lemma.op === '=>' ? lemma.args[1] : FALSE;
}

function endsOf({ formula, owned }: Rule, { current, next }: StateVariable): [Term, Term] | undefined {
  const parts = conjuncts(formula);
  const [from, to] = [current, next].map((side) => parts.map((part) => valueIn(part, side)).find(Boolean));
  const target = owned && !owned.has(current) ? from : to;
  return from && target && [from, target];
}

/** Undefined unless some variable has a known value before and after every rule. */
export function locatedRules(
  { state, rigid, rules }: TransitionSystem,
  lemmas: readonly Term[],
): LocatedRule[] | undefined {
  const counter = state.find((variable) => rules.every((rule) => endsOf(rule, variable)));
  if (!counter) return undefined;
  const located = groupBy(lemmas, (lemma) => locationOf(lemma, counter.current));
  const everywhere = located.get(undefined) ?? [];
  if (2 * everywhere.length > lemmas.length) return undefined;
  const fixed = new Set(rigid);
  const current = new Set(state.map((variable) => variable.current));
  return rules.map((rule) => {
    const [from, to] = endsOf(rule, counter)!.map((end) => located.get(end) ?? []);
    const known = new Set(from.map(conclusionOf));
    const mayChange = (symbol: Sym): boolean =>
      !fixed.has(symbol) && (!current.has(symbol) || (rule.owned?.has(symbol) ?? true));
    const isKept = (conclusion: Term): boolean => known.has(conclusion) && !mentions(conclusion, mayChange);
    return {
      rule,
      before: [...everywhere, ...known],
      after: [...everywhere, ...to.filter((lemma) => !isKept(conclusionOf(lemma)))],
    };
  });
}
