// `invariant` lines are checked by an induction over one step. If P is k-inductive, then P with its weakest
// preconditions for up to k − 1 steps is 1-inductive.
import { all, fold, forall, implies, lambda, not } from '../../logic/build.js';
import { definitionsBy, type Definition } from '../../logic/definitions.js';
import { separated } from '../../logic/smallest-conjuncts.js';
import { substitute, substituteSymbols, symbolSubstitution } from '../../logic/substitute.js';
import { make } from '../../logic/signature.js';
import { FALSE, TRUE, variable, type Sym, type Term, type Variable } from '../../logic/term.js';
import { mentions, symbolsIn } from '../../logic/walk.js';
import type { Invariant } from '../../model/evidence.js';
import type { Rule, TransitionSystem } from '../../model/system.js';

const MOST_LEMMAS = 2000;

/** Undefined where a step leaves a whole relation open, which no formula can quantify, or there are too many. */
export function oneStepLemmas(system: TransitionSystem, { lemmas, depth }: Invariant): Term[] | undefined {
  const found = new Set(lemmas.flatMap(separated));
  let newest = [...found];
  for (let step = 1; step < depth; step++) {
    if (found.size + newest.length * system.rules.length > MOST_LEMMAS) return undefined;
    const earlier = system.rules.flatMap((rule) => newest.map((lemma) => precondition(system, rule, lemma)));
    if (!earlier.every((lemma) => lemma !== undefined)) return undefined;
    newest = earlier.filter((lemma) => lemma !== TRUE && !found.has(lemma));
    for (const lemma of newest) found.add(lemma);
  }
  return [...found];
}

function precondition(
  { state, constraints }: TransitionSystem,
  { formula, owned }: Rule,
  lemma: Term,
): Term | undefined {
  const nextOf = new Map(
    state.filter(({ current }) => owned?.has(current)).map(({ current, next }) => [current, next]),
  );
  const after = symbolSubstitution((symbol) => nextOf.get(symbol));
  let goal = after(lemma);
  if (goal === lemma) return TRUE;
  const [parameters, body] = formula.op === 'exists' ? [formula.bound, formula.args[0]] : [[], formula];
  let parts = [body, ...constraints.filter((one) => after(one) !== one).map(after)].flatMap(separated);
  const chosen: Variable[] = [];
  const open = new Set(nextOf.values());
  const isOpen = (symbol: Sym): boolean => open.has(symbol);
  for (let left = open.size; left > 0; left--) {
    const update = parts
      .flatMap((part) => updatesBy(part).map((definition) => ({ part, ...definition })))
      .find(({ symbol, body: value }) => isOpen(symbol) && !mentions(value, isOpen));
    const symbol = update?.symbol ?? [...open].find((one) => one.parameters.length === 0);
    if (!symbol) break;
    const marker = update ? undefined : variable(symbol.name, symbol.sort);
    if (marker) chosen.push(marker);
    const value = marker ?? lambda(update!.parameters, update!.body);
    const replaced = (term: Term): Term => replaceByOpenTerm(term, symbol, value);
    [goal, parts] = [replaced(goal), parts.filter((part) => part !== update?.part).map(replaced)];
    open.delete(symbol);
  }
  const whole = forall([...parameters, ...chosen], implies(all(parts), goal));
  return [...symbolsIn(whole)].some(isOpen) ? undefined : whole;
}

/** Also `r(X)` and `not r(X)`, to which an equation with a truth value is folded. */
function updatesBy(formula: Term): Definition[] {
  const [bound, body] = formula.op === 'forall' ? [formula.bound, formula.args[0]] : [[], formula];
  if (body.op === '=') return definitionsBy(formula);
  return definitionsBy(forall(bound, make('=', body.op === 'not' ? [not(body), FALSE] : [body, TRUE])));
}

/** The value may mention the rule's parameters, which no quantifier of the term must capture. */
function replaceByOpenTerm(term: Term, symbol: Sym, value: Term): Term {
  const holder = variable('#value', value.sort);
  return substitute(substituteSymbols(term, new Map([[symbol, holder]])), new Map([[holder, value]]), fold);
}
