// Temporal properties and their evidence, as lines for people.
import { all } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { FALSE, copyOf, type Term } from '../logic/term.js';
import { conjuncts, disjuncts } from '../logic/walk.js';
import type { Invariant, Ranking, RecurrentSet } from '../model/evidence.js';
import type { Property } from '../model/system.js';
import { showInfix } from '../smtlib/infix.js';
import { indented } from './lines.js';
import { operatorOf } from '../model/temporal/operators.js';

const LARGEST_SHOWN = 600;
const LARGEST_CLAIM = 150;
const LARGEST_PREMISE = 20;

function shown(term: Term): string {
  return term.size > LARGEST_SHOWN ? 'a long formula, which --certificate writes' : showInfix(term);
}

/** Undefined where it would be too long to read. */
export function temporalClaim({ kind, formula }: Property): string | undefined {
  if (kind === 'live' && formula.size > LARGEST_CLAIM) return undefined;
  if (kind === 'live')
    return formula === FALSE ? 'every run ends' : `from some point on, ${showInfix(formula)}`;
  const withShortNames = symbolSubstitution((symbol) =>
    symbol.name.startsWith('ltl.') ? copyOf(symbol, symbol.name.slice('ltl.'.length)) : undefined,
  );
  // `--fair` and SMV put their fairness conditions before the property, where they would drown it.
  const [premise, conclusion] = formula.op === '=>' ? formula.args : [];
  const isFairness =
    premise?.size > LARGEST_PREMISE &&
    conjuncts(premise).every((part) => operatorOf(part) === 'G' && operatorOf(part.args[0]) === 'F');
  const claim = isFairness ? conclusion : formula;
  return claim.size > LARGEST_CLAIM
    ? undefined
    : `${isFairness ? 'on fair runs, ' : ''}${showInfix(withShortNames(claim))}`;
}

export function rankingLines({ lemmas }: Invariant, { ranks, later }: Ranking): string[] {
  const facts = conjuncts(all(lemmas));
  const title = later
    ? 'between any two bad states, one of these ranks has moved:'
    : `${ranks.length === 1 ? 'this rank goes' : 'these ranks go'} down after each bad state${ranks.length === 1 ? '' : ', lexicographically'}:`;
  return [
    ...(ranks.length > 0 ? [title, ...indented(ranks.map(shown))] : ['no run comes to two bad states']),
    ...(later
      ? [
          'transition invariant, from a bad state to a later one (.next):',
          ...indented(conjuncts(later).map(shown)),
        ]
      : []),
    ...(facts.length > 0 ? ['invariant:', ...indented(facts.map(shown))] : []),
  ];
}

export function recurrentSetLines({ region, successors, ranks }: RecurrentSet): string[] {
  const cases = disjuncts(region).map((part, position) => `${position > 0 ? 'or ' : ''}${shown(part)}`);
  return [
    'and on from there, within this recurrent set:',
    ...indented(cases),
    ...(successors.size > 0 ? ['by these steps:'] : []),
    ...indented([...successors].map(([{ name }, value]) => `${name} := ${shown(value)}`)),
    ...(ranks.length > 0
      ? ['on the way to a bad state, this goes down:', ...indented(ranks.map(shown))]
      : []),
  ];
}
