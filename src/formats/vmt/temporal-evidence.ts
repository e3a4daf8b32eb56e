// Ranks, transition invariants and recurrent sets, as the lines of a certificate.
import { select, variablesFor } from '../../logic/build.js';
import type { Term, Variable } from '../../logic/term.js';
import type { Ranking, RecurrentSet } from '../../model/evidence.js';
import type { VmtText } from './write.js';

interface Definition {
  readonly name: string;
  readonly parameters?: readonly Variable[];
  readonly term: Term;
  readonly attribute: string;
}

export function addRanking(text: VmtText, { ranks, later }: Ranking): void {
  const relation = later ? [{ name: '.later', term: later, attribute: ':transition-invariant true' }] : [];
  addDefinitions(text, [...rankDefinitions(ranks), ...relation]);
}

export function addRecurrentSet(text: VmtText, { region, successors, ranks }: RecurrentSet): void {
  const moves = [...successors].map(([symbol, value]): Definition => {
    const parameters = variablesFor(symbol.parameters);
    return {
      name: `.successor.${symbol.name}`,
      parameters,
      term: parameters.reduce<Term>(select, value),
      attribute: `:successor ${text.printer.symbol(symbol)}`,
    };
  });
  addDefinitions(text, [
    { name: '.region', term: region, attribute: ':recurrent true' },
    ...moves,
    ...rankDefinitions(ranks),
  ]);
}

function rankDefinitions(ranks: readonly Term[]): Definition[] {
  return ranks.map((term, position) => ({ name: `.rank.${position}`, term, attribute: `:rank ${position}` }));
}

function addDefinitions(text: VmtText, definitions: readonly Definition[]): void {
  text.append(text.printer.define(definitions.map(({ term }) => term)));
  for (const { name, parameters, term, attribute } of definitions)
    text.annotateTerm(name, term, attribute, parameters);
}
