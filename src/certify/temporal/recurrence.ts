// What has to be proved of a recurrent set (Gupta et al., POPL 2008), besides that a run reaches it.
// The system has one property: a live one, or an invariant whose counterexample is too long to list.
import { not, or } from '../../logic/build.js';
import { curriedSort } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym } from '../../logic/term.js';
import type { RecurrentSet } from '../../model/evidence.js';
import { transitionRelation, type TransitionSystem } from '../../model/system.js';
import type { ObligationGroup } from '../obligations.js';
import { descends } from './ranks.js';
import { ranksFlaw, termFlaw } from './vocabulary.js';

/** Constants that the model lacks are allowed: the run picks their values, and the obligations hold for all. */
export function recurrenceFlaw(
  { state, inputs }: TransitionSystem,
  { region, successors, ranks }: RecurrentSet,
): string | null {
  const varying = new Set([...state.map(({ current }) => current), ...inputs]);
  for (const [symbol, successor] of successors) {
    if (!varying.has(symbol)) return `${symbol.name} has a successor, but is no state variable or input`;
    if (successor.sort !== curriedSort(symbol.parameters, symbol.sort))
      return `the successor of ${symbol.name} has another sort`;
  }
  const nextSymbols = new Set(state.map(({ next }) => next));
  const isCurrent = (symbol: Sym): boolean => !nextSymbols.has(symbol);
  return (
    termFlaw('the recurrent set', [region, ...successors.values()], isCurrent) ?? ranksFlaw(ranks, isCurrent)
  );
}

export function recurrenceObligations(
  system: TransitionSystem,
  { region, successors, ranks }: RecurrentSet,
): ObligationGroup[] {
  const [{ kind, formula }] = system.properties;
  const after = symbolSubstitution((symbol) => successors.get(symbol));
  const nextValues = new Map(
    system.state.map(({ current, next }) => [next, successors.get(current) ?? current]),
  );
  const isStep = symbolSubstitution((symbol) => nextValues.get(symbol))(transitionRelation(system));
  const closure = [isStep, ...[...system.constraints, region].map(after)];
  const isNearer = descends(ranks, (rank) => rank, after);
  return [
    {
      // One bad state breaks an invariant, so it needs no successor.
      shared: [region, ...system.constraints, ...(kind === 'invariant' ? [formula] : [])],
      obligations: [
        { name: 'closure', hypotheses: [], goals: closure },
        { name: 'recurrence', hypotheses: [], goals: [or(not(formula), isNearer)] },
      ],
    },
  ];
}
