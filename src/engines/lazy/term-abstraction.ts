// Term abstraction, after SAFARI (Alberti et al., CAV 2012). What must hold up to `n` when a loop ends with `i >= n`
// is guessed to hold up to `i` all along.
import { add, all, fold } from '../../logic/build.js';
import { INT } from '../../logic/sort.js';
import { apply, int, type Term } from '../../logic/term.js';
import { conjuncts, reduceTerm } from '../../logic/walk.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import type { Slice } from './slice.js';

/** The slice with each loop's bound replaced by its counter where the loop is left. Undefined if there is none. */
export function withCountersForBounds(slice: Slice): HornSystem | undefined {
  const { horn } = slice;
  const clauses = horn.clauses.map((clause, i) =>
    abstracted(clause, slice.assignedBefore(slice.originals[i])),
  );
  return clauses.some((clause, i) => clause !== horn.clauses[i]) ? { ...horn, clauses } : undefined;
}

function abstracted(clause: HornClause, assigned: ReadonlySet<Term>): HornClause {
  const conditions = conjuncts(clause.constraint);
  // The last condition is the failing assertion, or the only one.
  for (const guard of clause.head ? conditions : conditions.slice(0, -1)) {
    const exit = boundOf(guard, assigned);
    if (!exit) continue;
    const replace = (root: Term): Term =>
      reduceTerm<Term>(root, fold, (term) => (term === exit.bound ? exit.value : undefined));
    const { head } = clause;
    return {
      ...clause,
      constraint: all(conditions.filter((condition) => condition !== guard).map(replace)),
      head: head && apply(head.symbol, head.args.map(replace)),
    };
  }
  return clause;
}

/** If the guard compares a counter with a term that the loop leaves alone: that term, and its value when the guard first holds. */
function boundOf(guard: Term, assigned: ReadonlySet<Term>): { bound: Term; value: Term } | undefined {
  const atom = guard.op === 'not' ? guard.args[0] : guard;
  const isComparison = atom.op === '<' || atom.op === '<=' || guard.op === '=';
  if (!isComparison || atom.args[0].sort !== INT) return undefined;
  const side = atom.args.findIndex((operand) => assigned.has(operand));
  const bound = atom.args[1 - side];
  if (side < 0 || bound.freeVariables.some((free) => assigned.has(free))) return undefined;
  const isStrict = (atom.op === '<' && atom === guard) || (atom.op === '<=' && atom !== guard);
  const isBelow = (side === 0) === (atom === guard);
  return { bound, value: add(atom.args[side], int(isStrict ? (isBelow ? 1 : -1) : 0)) };
}
