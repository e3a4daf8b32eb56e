// Temporal properties and their evidence, as lines for people.
import { all } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { FALSE, copyOf, type Term } from '../logic/term.js';
import { conjuncts, disjuncts } from '../logic/walk.js';
import type { Invariant, Ranking, RecurrentSet } from '../model/evidence.js';
import type { Property } from '../model/system.js';
import { showInfix } from '../smtlib/infix.js';
import { indented } from './lines.js';

const LARGEST_SHOWN = 600;

function shown(term: Term): string {
  return term.size > LARGEST_SHOWN ? 'a long formula, which --certificate writes' : showInfix(term);
}

export function temporalClaim({ kind, formula }: Property): string {
  if (kind === 'live')
    return formula === FALSE ? 'every run ends' : `from some point on, ${showInfix(formula)}`;
  const withShortNames = symbolSubstitution((symbol) =>
    symbol.name.startsWith('ltl.') ? copyOf(symbol, symbol.name.slice('ltl.'.length)) : undefined,
  );
  return showInfix(withShortNames(formula));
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
