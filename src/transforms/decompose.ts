// Splits a transition relation into its rules, and finds what each of them writes.
import { all, exists, fold, forall, not } from '../logic/build.js';
import { groupBy } from '../support/groups.js';
import { BOOL } from '../logic/sort.js';
import { substitute, symbolSubstitution } from '../logic/substitute.js';
import { FALSE, TRUE, bool, type Sym, type Term, type Variable } from '../logic/term.js';
import { conjuncts, disjuncts, symbolsIn } from '../logic/walk.js';
import { FrameReader, copiedSymbol } from '../model/ownership.js';
import type { Rule, TransitionSystem } from '../model/system.js';

/** Distributing a conjunction over a disjunction copies the other conjuncts, so it is done only when they are few. */
const MOST_COPIED_CONJUNCTS = 200_000;

interface Alternative {
  readonly formula: Term;
  readonly label?: string;
}

/** The same relation, so evidence carries over unchanged. Every rule of the result has `owned` and a `component`. */
export function decompose(system: TransitionSystem): TransitionSystem {
  const frames = new FrameReader(system.state);
  const { currentOf } = frames;
  const labels = system.hints?.labels;
  const rules = system.rules.flatMap((given) => {
    const rule = frames.withoutFrame(given);
    const alternatives = split(rule.formula, (term) => labels?.get(term), currentOf).filter(
      ({ formula }) => formula !== FALSE,
    );
    return alternatives.map(({ formula, label }, position) => {
      const name = alternatives.length === 1 ? rule.name : (label ?? `${rule.name}.${position}`);
      const component = rule.component ?? (system.rules.length > 1 ? rule.name : name);
      return withoutCopies(frames.withoutFrame({ ...rule, name, component, formula }), currentOf);
    });
  });
  return { ...system, rules };
}

/** The rules of a decomposed system, by the name of their component. */
export function componentsOf({ rules }: TransitionSystem): Map<string, Rule[]> {
  return groupBy(rules, (rule) => rule.component ?? rule.name);
}

function split(
  formula: Term,
  labelOf: (term: Term) => string | undefined,
  currentOf: ReadonlyMap<Sym, Sym>,
): Alternative[] {
  if (formula.op === 'exists') {
    const inner = split(formula.args[0], labelOf, currentOf);
    if (inner.length > 1)
      return inner.map((part) => ({ ...part, formula: exists(formula.bound, part.formula) }));
  }
  if (formula.op === 'or') {
    return disjuncts(formula).flatMap((part) => {
      const parts = part.op === 'exists' ? split(part, labelOf, currentOf) : [];
      return parts.length > 1 ? parts : [{ formula: part, label: labelOf(part) }];
    });
  }
  const parts = formula.op === 'and' ? conjuncts(formula) : [];
  return splitBySelectors(parts, currentOf) ?? splitOnlyChoice(parts, labelOf, currentOf) ?? [{ formula }];
}

/** `(and (=> a A) (=> b B) (or a b) (or (not a) (not b)))`, where exactly one of the Boolean selectors is true. */
function splitBySelectors(
  parts: readonly Term[],
  currentOf: ReadonlyMap<Sym, Sym>,
): Alternative[] | undefined {
  const isSelector = (term: Term): boolean =>
    term.op === 'apply' && term.args.length === 0 && !currentOf.has(term.symbol);
  const guards = new Set(parts.filter((part) => part.op === '=>').map((part) => part.args[0]));
  const choice = parts.find(
    (part) => part.op === 'or' && part.args.every((arg) => isSelector(arg) && guards.has(arg)),
  );
  if (!choice) return undefined;
  const selectors = choice.args;
  const whole = all(parts);
  const assuming = (formula: Term, values: readonly (readonly [Term, Term])[]): Term =>
    substitute(formula, new Map(values), fold);
  const exclusions = all(
    parts.filter(
      (part) =>
        part.op !== '=>' && !part.hasBinder && [...symbolsIn(part)].every((symbol) => symbol.sort === BOOL),
    ),
  );
  const excludes = (a: Term, b: Term): boolean =>
    a === b ||
    assuming(exclusions, [
      [a, TRUE],
      [b, TRUE],
    ]) === FALSE;
  if (!selectors.every((a, position) => selectors.slice(position).every((b) => excludes(a, b))))
    return undefined;
  return selectors.map((chosen) => {
    const values = selectors.map((selector) => [selector, bool(selector === chosen)] as const);
    const settings = selectors.map((selector) => (selector === chosen ? selector : not(selector)));
    return {
      formula: all([...settings, assuming(whole, values)]),
      label: chosen.op === 'apply' ? chosen.symbol.name : undefined,
    };
  });
}

/** `(and C (or A B))`, where that one disjunction holds most of the updates. */
function splitOnlyChoice(
  parts: readonly Term[],
  labelOf: (term: Term) => string | undefined,
  currentOf: ReadonlyMap<Sym, Sym>,
): Alternative[] | undefined {
  const choices = parts.filter(
    (part) => part.op === 'or' || (part.op === 'exists' && part.args[0].op === 'or'),
  );
  if (choices.length !== 1) return undefined;
  const alternatives = split(choices[0], labelOf, currentOf);
  const updates = ({ formula }: Alternative): boolean =>
    [...symbolsIn(formula)].some((symbol) => currentOf.has(symbol));
  if (alternatives.length * parts.length > MOST_COPIED_CONJUNCTS || !alternatives.every(updates))
    return undefined;
  const common = parts.filter((part) => part !== choices[0]);
  return alternatives.map((alternative) => ({
    ...alternative,
    formula: all([alternative.formula, ...common]),
  }));
}

/** Takes the conjuncts `x' = x` out of the rule, and those variables out of what it owns. */
function withoutCopies(rule: Rule, currentOf: ReadonlyMap<Sym, Sym>): Rule {
  const copied = new Map<Sym, Sym>();
  const strip = (term: Term, universal: readonly Variable[]): Term => {
    if (term.op === 'forall') return forall(term.bound, strip(term.args[0], [...universal, ...term.bound]));
    if (term.op === 'exists' && universal.length === 0)
      return exists(term.bound, strip(term.args[0], universal));
    if (term.op === 'and') return all(conjuncts(term).map((part) => strip(part, universal)));
    const next = copiedSymbol(term, universal, currentOf);
    if (next) copied.set(next, currentOf.get(next)!);
    return next ? TRUE : term;
  };
  const rest = strip(rule.formula, []);
  const unchanged = new Set(copied.values());
  const owned = new Set([...(rule.owned ?? currentOf.values())].filter((symbol) => !unchanged.has(symbol)));
  return {
    ...rule,
    owned,
    formula: copied.size === 0 ? rule.formula : symbolSubstitution((symbol) => copied.get(symbol))(rest),
  };
}
