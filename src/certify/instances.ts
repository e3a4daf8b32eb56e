// Obligations about all the cells of a memory, made quantifier-free (Bradley, Manna and Sipma, VMCAI 2006). A solver's
// own instantiation is slow on a lemma about every address that reads no memory there.
import { tuplesOf } from '../logic/cardinality.js';
import { instantiate } from '../logic/substitute.js';
import { fresh, type Term } from '../logic/term.js';
import { subterms } from '../logic/walk.js';
import { cached } from '../support/cached.js';
import { groupBy } from '../support/groups.js';
import type { Obligation, ObligationGroup } from './obligations.js';

const MOST_INSTANCES_OF_ONE = 256;
/** Each gets its own instances of the shared hypotheses. */
const MOST_OBLIGATIONS = 16;

/**
 * Obligations that imply the given ones, but may fail where those hold. Undefined unless the quantifiers are all
 * universal, outermost, and over bit-vectors, and the obligations are few.
 */
export function instantiated(groups: readonly ObligationGroup[]): ObligationGroup[] | undefined {
  if (groups.some(({ obligations }) => obligations.length > MOST_OBLIGATIONS)) return undefined;
  const quantified = groups
    .flatMap(({ shared, obligations }) => [
      ...shared,
      ...obligations.flatMap(({ hypotheses, goals }) => [...hypotheses, ...goals]),
    ])
    .filter(({ hasBinder }) => hasBinder);
  if (quantified.length === 0 || !quantified.every(isOverAddresses)) return undefined;
  return groups.flatMap(({ shared, obligations }) =>
    obligations.map((obligation) => ({ shared: [], obligations: [withInstances(shared, obligation)] })),
  );
}

function isOverAddresses(formula: Term): boolean {
  return (
    formula.op === 'forall' &&
    !formula.args[0].hasBinder &&
    formula.bound.every(({ sort }) => sort.kind === 'bitvec')
  );
}

/** The goals speak of new constants. The hypotheses are taken at those, and wherever a memory is read. */
function withInstances(shared: readonly Term[], { name, hypotheses, goals }: Obligation): Obligation {
  const constants = new Map<string, Term>();
  const opened = goals.map((goal) => {
    if (goal.op !== 'forall') return goal;
    // Goals may share constants, since each must hold for all their values. The variables of one goal may not.
    const values = goal.bound.map(({ sort }, i) => {
      const rank = goal.bound.slice(0, i).filter((earlier) => earlier.sort === sort).length;
      return cached(constants, `${sort.id} ${rank}`, () => fresh('address', sort));
    });
    return instantiate(goal, values);
  });
  const all = [...shared, ...hypotheses];
  const reads = subterms([...all.filter(({ hasBinder }) => !hasBinder), ...opened]).flatMap((term) =>
    term.op === 'select' ? [term.args[1]] : [],
  );
  const addresses = groupBy(new Set([...constants.values(), ...reads]), ({ sort }) => sort);
  const instancesOf = (formula: Term): Term[] => {
    if (formula.op !== 'forall') return [formula];
    const choices = formula.bound.map(({ sort }) => addresses.get(sort) ?? []);
    const count = choices.reduce((product, { length }) => product * length, 1);
    return count > MOST_INSTANCES_OF_ONE ? [] : tuplesOf(choices).map((tuple) => instantiate(formula, tuple));
  };
  return { name, hypotheses: all.flatMap(instancesOf), goals: opened };
}
