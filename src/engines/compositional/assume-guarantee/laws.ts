// When a conservation law serves better than a clause: where counters are concerned, whose clauses would go on for
// ever, and where clauses begin to pair every component with every other, as they do for a token or a lock.
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import type { ConservationLaw } from '../../../analysis/rule-simulation/conservation.js';
import type { Term } from '../../../logic/term.js';
import { symbolsIn } from '../../../logic/walk.js';
import { DISTANT_GUESSES, WIDEST_LOCAL_LAW } from '../tuning.js';
import type { Candidates } from './candidates.js';
import type { Sampling } from './sampling.js';
import type { SliceCti } from './slice-queries.js';

export class LawChoice {
  /** For each law, how many guesses have related its variables in components that are no neighbours. */
  private readonly distantGuesses = new Map<Term, number>();

  constructor(
    private readonly network: RuleNetwork,
    private readonly candidates: Candidates,
    private readonly sampling: Sampling,
  ) {}

  /** A law to try in place of the guess. It need not exclude the CTI. */
  insteadOf(guess: Term | undefined, cti: SliceCti, isNew: (lemma: Term) => boolean): Term | undefined {
    const { network, distantGuesses, sampling } = this;
    const variables = [...symbolsIn(guess ?? cti.predecessor)].filter((symbol) => network.isVariable(symbol));
    const isDistant = variables.some((one) => variables.some((other) => !network.areNeighbours(one, other)));
    const isWanted = ({ formula, symbols, counters }: ConservationLaw): boolean => {
      if (symbols.size <= WIDEST_LOCAL_LAW && variables.some((variable) => counters.has(variable)))
        return true;
      if (!isDistant || variables.filter((variable) => symbols.has(variable)).length < 2) return false;
      distantGuesses.set(formula, (distantGuesses.get(formula) ?? 0) + 1);
      return distantGuesses.get(formula)! > DISTANT_GUESSES;
    };
    if (!isDistant && variables.every(({ sort }) => sort.kind !== 'int')) return undefined;
    return sampling
      .simulator()
      .lawsAbout(variables)
      .find((law) => isNew(law.formula) && !this.candidates.graph.has(law.formula) && isWanted(law))?.formula;
  }
}
