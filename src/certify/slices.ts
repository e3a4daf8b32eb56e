// Most obligations of a large proof hold for local reasons. Each is first asked with some of its hypotheses left out or
// weakened, which can only make it harder to prove, so that the time is linear in the size of the proof.
import { all, exists } from '../logic/build.js';
import type { Sym, Term } from '../logic/term.js';
import { mentions, symbolsIn } from '../logic/walk.js';
import { FormulaIndex } from '../model/formula-index.js';
import { groupBy } from '../support/groups.js';
import type { Obligation, ObligationGroup } from './obligations.js';

/** A query without guards often fails, so it has to stand for several rules. */
const FEWEST_ALIKE = 4;
/** The solver's time grows faster than the number of goals, so more than this many are asked in pieces. */
const MOST_GOALS = 48;
const PIECE_GOALS = 12;

/** Gives those of the obligations, which share no hypothesis, that it has not proved. */
type Attempt = (obligations: readonly Obligation[]) => ReadonlySet<Obligation>;

/** What this thread has proved, by its first goal. A check from hints asks most questions twice. */
const proved = new WeakMap<Term, Set<string>>();

/** The obligations that hold on a slice, each with the hypotheses that were enough. */
export function localProofs(
  { shared, obligations }: ObligationGroup,
  attempt: Attempt,
): Map<Obligation, readonly Term[]> {
  const split = obligations.map(piecesOf);
  const proofs = proofsOnSlices({ shared, obligations: split.flat() }, attempt);
  return new Map(
    obligations.flatMap((whole, i) =>
      split[i].every((piece) => proofs.has(piece))
        ? [[whole, split[i].flatMap((piece) => proofs.get(piece) ?? [])]]
        : [],
    ),
  );
}

/** A rule that writes a hub has a goal for every component. Each goal is in one piece. */
function piecesOf(whole: Obligation): Obligation[] {
  const { goals, changed } = whole;
  if (!changed || goals.length <= MOST_GOALS) return [whole];
  const lemmas = changed.slice(-goals.length);
  return Array.from({ length: Math.ceil(goals.length / PIECE_GOALS) }, (_, i) => {
    const part = (terms: readonly Term[]): Term[] => terms.slice(i * PIECE_GOALS, (i + 1) * PIECE_GOALS);
    return { ...whole, goals: part(goals), changed: part(lemmas) };
  });
}

function proofsOnSlices(
  { shared, obligations }: ObligationGroup,
  attempt: Attempt,
): Map<Obligation, readonly Term[]> {
  const index = new FormulaIndex(shared);
  const assumed = new Set(shared);
  const proofs = new Map<Obligation, readonly Term[]>();
  const goalsOf = ({ goals }: Obligation): Term[] => goals.filter((goal) => !assumed.has(goal));
  const left = (): Obligation[] => obligations.filter((obligation) => !proofs.has(obligation));
  /** Obligations that are equal on their slices share a query, which is asked if there are `fewest` of them. */
  const tryAll = (hypothesesOf: (one: Obligation) => Term[], fewest: number = 1): void => {
    const slices = left().map((whole) => ({
      name: whole.name,
      hypotheses: hypothesesOf(whole),
      goals: goalsOf(whole),
      whole,
    }));
    const alike = [...groupBy(slices, keyOf)].filter(([, { length }]) => length >= fewest);
    const unproved = attempt(
      alike.filter(([key, [{ goals }]]) => !proved.get(goals[0])?.has(key)).map(([, [first]]) => first),
    );
    for (const [key, batch] of alike.filter(([, [first]]) => !unproved.has(first))) {
      const [goal] = batch[0].goals;
      proved.set(goal, (proved.get(goal) ?? new Set<string>()).add(key));
      for (const { whole, hypotheses } of batch) proofs.set(whole, hypotheses);
    }
  };
  const symbolsOf = ({ hypotheses, goals, changed = [] }: Obligation): Set<Sym> =>
    symbolsIn([...hypotheses, ...goals, ...changed]);

  for (const obligation of obligations)
    if (goalsOf(obligation).length === 0) proofs.set(obligation, obligation.goals);
  // Rules that differ only in guards, and in variables that the goals do not mention.
  tryAll(({ hypotheses, goals, changed = [] }) => {
    const old = symbolsIn(changed);
    const updated = new Set([...symbolsIn(goals)].filter((symbol) => !old.has(symbol)));
    return [...hypotheses.map((hypothesis) => partAbout(hypothesis, updated)), ...changed];
  }, FEWEST_ALIKE);
  tryAll((one) => [...one.hypotheses, ...index.within(symbolsOf(one))]);
  tryAll((one) => [...one.hypotheses, ...index.near(symbolsOf(one))]);
  return proofs;
}

function keyOf({ hypotheses, goals }: Obligation): string {
  return [hypotheses, goals]
    .map((terms) =>
      terms
        .map(({ id }) => id)
        .sort()
        .join(),
    )
    .join(' ');
}

/** A consequence of the formula: its conjuncts that mention one of the symbols. */
function partAbout(formula: Term, symbols: ReadonlySet<Sym>): Term {
  const [bound, body] = formula.op === 'exists' ? [formula.bound, formula.args[0]] : [[], formula];
  const parts = body.op === 'and' ? body.args : [body];
  return exists(bound, all(parts.filter((part) => mentions(part, (symbol) => symbols.has(symbol)))));
}
