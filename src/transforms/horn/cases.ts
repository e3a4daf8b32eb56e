// Operations on choices between literals, case by case: `(= (ite b 1 0) 0)` is `(not b)`.
import { ite } from '../../logic/build.js';
import type { Rebuild } from '../../logic/substitute.js';
import { isBinder, type Term } from '../../logic/term.js';
import { MOST_LITERAL_CASES } from './tuning.js';

/** Infinity for a term that is no small choice between literals. */
function countCases(term: Term, depth: number = 0): number {
  if (term.op === 'literal') return 1;
  if (term.op !== 'ite' || 2 ** depth >= MOST_LITERAL_CASES) return Infinity;
  return countCases(term.args[1], depth + 1) + countCases(term.args[2], depth + 1);
}

/** As `rebuild`, but by cases where each gives a literal. */
export function foldOverCases(term: Term, args: readonly Term[], rebuild: Rebuild): Term {
  const cases = args.reduce((product, arg) => product * countCases(arg), 1);
  if (cases === 1 || cases > MOST_LITERAL_CASES) return rebuild(term, args);
  const byCases = (given: readonly Term[]): Term | undefined => {
    const position = given.findIndex(({ op }) => op === 'ite');
    if (position < 0) {
      const value = rebuild(term, given);
      return value.op === 'literal' ? value : undefined;
    }
    const [condition, ...branches] = given[position].args;
    const [then, otherwise] = branches.map((branch) => byCases(given.with(position, branch)));
    return then && otherwise && ite(condition, then, otherwise);
  };
  return (isBinder(term) ? undefined : byCases(args)) ?? rebuild(term, args);
}
