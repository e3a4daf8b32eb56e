// Most obligations of a large proof hold for local reasons. Each is first asked with some of its hypotheses left out or
// weakened, which can only make it harder to prove, so that the time is linear in the size of the proof.
import { all, exists } from '../logic/build.js';
import { TRUE, type Sym, type Term } from '../logic/term.js';
import { mentions, symbolsIn } from '../logic/walk.js';
import { FormulaIndex } from '../model/formula-index.js';
import { groupBy } from '../support/groups.js';
import type { Obligation, ObligationGroup } from './obligations.js';

/** With fewer shared hypotheses and obligations than this, one solver that has them all is as quick. */
const FEWEST_SLICED = 48;

/** Gives those of the obligations, which share no hypothesis, that it has not proved. */
type Attempt = (obligations: readonly Obligation[]) => ReadonlySet<Obligation>;

/** The group without the obligations that hold on a slice. */
export function withoutLocal({ shared, obligations }: ObligationGroup, attempt: Attempt): ObligationGroup {
  if (obligations.length < 2 || shared.length + obligations.length < FEWEST_SLICED)
    return { shared, obligations };
  const index = new FormulaIndex(shared);
  const assumed = new Set(shared);
  let left = obligations
    .map((obligation) => ({ ...obligation, goals: obligation.goals.filter((goal) => !assumed.has(goal)) }))
    .filter(({ goals }) => goals.length > 0);
  const tryAll = (
    batches: readonly (readonly Obligation[])[],
    hypothesesOf: (one: Obligation) => Term[],
  ): void => {
    const sliced = batches.map(([first]) => ({ ...first, hypotheses: hypothesesOf(first) }));
    const unproved = attempt(sliced);
    const proved = new Set(batches.filter((_, position) => !unproved.has(sliced[position])).flat());
    left = left.filter((obligation) => !proved.has(obligation));
  };

  // Rules that differ only in guards and in variables that the goals do not mention need one query for all.
  const bare = ({ hypotheses, goals, changed = [] }: Obligation): Term[] => {
    const old = symbolsIn(changed);
    const updated = new Set([...symbolsIn(goals)].filter((symbol) => !old.has(symbol)));
    return [...hypotheses.map((hypothesis) => partAbout(hypothesis, updated)), ...changed];
  };
  const alike = groupBy(left, (one) => [...bare(one), TRUE, ...one.goals].map(({ id }) => id).join());
  tryAll(
    [...alike.values()].filter(({ length }) => length > 2),
    bare,
  );

  for (const select of [index.within, index.near]) {
    tryAll(
      left.map((one) => [one]),
      ({ hypotheses, goals, changed = [] }) => [
        ...hypotheses,
        ...select.call(index, symbolsIn([...hypotheses, ...goals, ...changed])),
      ],
    );
  }
  return { shared, obligations: left };
}

/** A consequence of the formula: its conjuncts that mention one of the symbols. */
function partAbout(formula: Term, symbols: ReadonlySet<Sym>): Term {
  const [bound, body] = formula.op === 'exists' ? [formula.bound, formula.args[0]] : [[], formula];
  const parts = body.op === 'and' ? body.args : [body];
  return exists(bound, all(parts.filter((part) => mentions(part, (symbol) => symbols.has(symbol)))));
}
