// Term abstraction, after SAFARI (Alberti et al., CAV 2012). What must hold up to `n` when a loop ends with `i >= n`
// is guessed to hold up to `i` all along.
import { add, all, fold, forall, implies, lt, neq, not } from '../../logic/build.js';
import { INT } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { TRUE, int, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { HornClause } from '../../model/horn.js';
import type { AbstractedPart } from './precondition.js';
import type { Slice } from './slice.js';

/** A clause that leaves a loop, without the guard that says so. */
interface LoopExit extends LoopBound {
  readonly conditions: readonly Term[];
}

interface LoopBound {
  readonly bound: Term;
  /** What the bound equals when the guard first holds. */
  readonly value: Term;
  /** Whether the counter has been at this index. */
  isPassed(index: Term): Term;
}

/**
 * Variants of the slice, the likeliest first. In that one, each loop's bound is replaced by its counter where the loop is left.
 * Then an assertion about several indices is restricted in one of them: to those that the counter has passed, or, where the
 * data ends the loop, to all but the one that it is at.
 */
export function abstractionsOf(slice: Slice): AbstractedPart[] {
  const { horn } = slice;
  const assigned = slice.originals.map((clause) => slice.assignedBefore(clause));
  const exits = horn.clauses.map((clause, i) => exitOf(clause, assigned[i]));
  const replacements = exits.map((exit) => exit && counterForBound(exit));
  const replaced = horn.clauses.map((clause, i) =>
    exits[i] ? { ...clause, constraint: replacements[i]!(all(exits[i].conditions)) } : clause,
  );
  const restricted = horn.clauses.flatMap((clause, i) =>
    clause.head ? [] : restrictionsOf(clause, exits[i], assigned[i]).map((query) => replaced.with(i, query)),
  );
  return [...(exits.some(Boolean) ? [replaced] : []), ...restricted].map((clauses) => ({
    ...horn,
    clauses,
    abstractGoal: (goal, clause) => replacements[clauses.indexOf(clause)]?.(goal) ?? goal,
  }));
}

function exitOf(clause: HornClause, assigned: ReadonlySet<Term>): LoopExit | undefined {
  const conditions = conjuncts(clause.constraint);
  // The last condition is the failing assertion, or the only one.
  for (const guard of clause.head ? conditions : conditions.slice(0, -1)) {
    const bound = boundOf(guard, assigned);
    if (bound) return { ...bound, conditions: conditions.filter((condition) => condition !== guard) };
  }
  return undefined;
}

function counterForBound({ bound, value }: LoopBound): (term: Term) => Term {
  return (root) => substitute(root, new Map([[bound, value]]), fold);
}

function restrictionsOf(
  query: HornClause,
  exit: LoopExit | undefined,
  assigned: ReadonlySet<Term>,
): HornClause[] {
  const claim = not(conjuncts(query.constraint).at(-1) ?? TRUE);
  if (claim.op !== 'forall' || claim.bound.length < 2 || claim.bound.some((index) => assigned.has(index)))
    return [];
  const counters = [...assigned].filter(({ sort }) => sort === INT);
  const others = exit?.conditions.slice(0, -1) ?? [];
  return claim.bound
    .filter(({ sort }) => sort === INT)
    .flatMap((index) => (exit ? [exit.isPassed(index)] : counters.map((counter) => neq(index, counter))))
    .map((range) => ({
      ...query,
      constraint: all([...others, not(forall(claim.bound, implies(range, claim.args[0])))]),
    }));
}

/** If the guard compares a counter with a term that the loop leaves alone. */
function boundOf(guard: Term, assigned: ReadonlySet<Term>): LoopBound | undefined {
  const atom = guard.op === 'not' ? guard.args[0] : guard;
  const isComparison = atom.op === '<' || atom.op === '<=' || guard.op === '=';
  if (!isComparison || atom.args[0].sort !== INT) return undefined;
  const side = atom.args.findIndex((operand) => assigned.has(operand));
  const bound = atom.args[1 - side];
  if (side < 0 || bound.freeVariables.some((free) => assigned.has(free))) return undefined;
  const isStrict = (atom.op === '<' && atom === guard) || (atom.op === '<=' && atom !== guard);
  const isBelow = (side === 0) === (atom === guard);
  const counter = atom.args[side];
  return {
    bound,
    value: add(counter, int(isStrict ? (isBelow ? 1 : -1) : 0)),
    isPassed: (index) => (isBelow && guard.op !== '=' ? lt(counter, index) : lt(index, counter)),
  };
}
