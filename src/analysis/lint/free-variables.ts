// Variables that a rule forgets to keep. Where the frames are written by hand, that lets them take any value.
import { exists, not } from '../../logic/build.js';
import { readingsOf } from '../../logic/equations.js';
import { skolemise } from '../../logic/skolemise.js';
import { sureTruthOf, type SureTruth } from '../../logic/sure-truth.js';
import { FALSE, type Sym, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { isConnective, reduceTerm, subterms, symbolsIn } from '../../logic/walk.js';
import { formulasOf, type Rule, type StateVariable, type TransitionSystem } from '../../model/system.js';
import { showBriefly } from '../../smtlib/infix.js';
import { groupBy } from '../../support/groups.js';
import { isGenerated, type LintQuestion, type Slip } from './questions.js';

/** In terms. Each variable that a rule does not plainly set costs a walk over the rule. */
const LARGEST_SEARCHED = 20_000;

/** `alternatives` has the named alternatives of each of the system's rules. */
export function freeVariables(
  system: TransitionSystem,
  alternatives: ReadonlyMap<Rule, readonly Rule[]>,
): (Slip | LintQuestion)[] {
  const read = symbolsIn(formulasOf(system));
  const derived = symbolsIn(system.constraints);
  const variables = new Map(
    system.state
      .filter(({ current }) => read.has(current) && !derived.has(current))
      .map((one) => [one.current, one]),
  );
  return [...groupBy(system.rules, ({ component }) => component).values()].flatMap((written) => {
    const siblings = written.flatMap((rule) => alternatives.get(rule) ?? []);
    const mentioned = new Map(siblings.map((rule) => [rule, symbolsIn(rule.formula)]));
    const kept = keptBy(written, variables);
    // Where a language frames its rules itself, a rule that owns a variable and leaves it free has asked to.
    const isFramedByHand = written.every(({ owned }) => owned?.size === written[0].owned?.size);
    const isExpected = ({ current, next }: StateVariable, rule: Rule): boolean =>
      isFramedByHand &&
      (kept.has(current) ||
        (siblings.length > 1 &&
          siblings.every((other) => other === rule || mentioned.get(other)!.has(next))));
    const findingsIn = (rule: Rule): (Slip | LintQuestion)[] =>
      [...(rule.owned ?? variables.keys())].flatMap((symbol) => {
        const variable = variables.get(symbol);
        if (!variable) return [];
        if (mentioned.get(rule)!.has(variable.next))
          return partlyFree(rule, variable, kept.has(symbol)) ?? [];
        const others = kept.has(symbol) ? 'keep' : 'set';
        return isExpected(variable, rule)
          ? slipOf(
              rule,
              variable,
              `does not mention ${variable.next.name}, so ${symbol.name} can take any value, though other rules ${others} it`,
            )
          : [];
      });
    return siblings.flatMap((rule) =>
      isGenerated(rule)
        ? findingsIn(rule)
            .slice(0, 1)
            .map((finding) => ({ ...finding, isNote: true }))
        : findingsIn(rule),
    );
  });
}

function slipOf({ name, location }: Rule, { current }: StateVariable, problem: string): Slip {
  const message = `rule ${name} ${problem}; if ${current.name} is to stay as it is, say so`;
  return { code: 'free-variable', message, location };
}

/** The variables that some equation of the rules leaves as they are. */
function keptBy(rules: readonly Rule[], variables: ReadonlyMap<Sym, StateVariable>): Set<Sym> {
  const equations = subterms(rules.map(({ formula }) => formula)).filter(({ op }) => op === '=');
  return new Set(
    equations.flatMap(readingsOf).flatMap(([before, after]) => {
      const isCopy =
        before.op === 'apply' && after.op === 'apply' && variables.get(before.symbol)?.next === after.symbol;
      return isCopy && before.args.every((arg, position) => arg === after.args[position])
        ? [before.symbol]
        : [];
    }),
  );
}

function partlyFree(rule: Rule, variable: StateVariable, isKept: boolean): Slip | LintQuestion | undefined {
  const { current, next } = variable;
  const cells =
    next.parameters.length > 0 || next.sort.kind === 'array' ? onlyCellsOf(next, rule.formula) : undefined;
  if (cells)
    return slipOf(
      rule,
      variable,
      `speaks only of ${cells.map(showBriefly).join(', ')}, so the rest of ${current.name} can take any value`,
    );
  if (!isKept || rule.formula.size > LARGEST_SEARCHED) return undefined;
  const target = regardlessOf(next, rule.formula);
  if (target === FALSE) return undefined;
  return {
    subject: `whether rule ${rule.name} can leave ${current.name} free`,
    target,
    rule,
    slipIf: 'reached',
    slip: slipOf(
      rule,
      variable,
      `has a case in which ${current.name} can take any value, though other cases keep it`,
    ),
  };
}

/** The cells of a function or array that the formula speaks of, if those are single ones and not all. */
function onlyCellsOf(symbol: Sym, formula: Term): Term[] | undefined {
  const terms = subterms(skolemise(formula));
  const isUse = (term: Term): boolean => term.op === 'apply' && term.symbol === symbol;
  const isFunction = symbol.parameters.length > 0;
  const cells = terms.filter((term) => (isFunction ? isUse(term) : term.args.some(isUse)));
  if (cells.some((cell) => cell.freeVariables.length > 0 || (!isFunction && cell.op !== 'select')))
    return undefined;
  const indices = symbol.sort.kind === 'array' && !isFunction ? [symbol.sort.index] : symbol.parameters;
  const sizes = indices.map((sort) =>
    sort.kind === 'bitvec' ? 2 ** sort.width : (valuesOf(sort, new Map())?.length ?? Infinity),
  );
  return cells.length > 0 && cells.length < sizes.reduce((product, size) => product * size)
    ? cells
    : undefined;
}

/** Implies the formula whatever the symbol's value is: each atom that mentions it counts against the formula. */
function regardlessOf(symbol: Sym, formula: Term): Term {
  const open = { always: FALSE, never: FALSE };
  const combine = (term: Term, parts: (SureTruth | null)[]): SureTruth | null => {
    const isUse = term.op === 'apply' && term.symbol === symbol;
    if (!isUse && parts.every((part) => part === null)) return null;
    if (term.op === 'exists') return { ...open, always: exists(term.bound, parts[0]!.always) };
    if (!isConnective(term)) return open;
    const sure = parts.map((part, i) => part ?? { always: term.args[i], never: not(term.args[i]) });
    return sureTruthOf(term.op, sure) ?? open;
  };
  return reduceTerm(formula, combine)?.always ?? formula;
}
