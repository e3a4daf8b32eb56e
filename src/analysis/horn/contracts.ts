// Turns a solution that was carried over from a program's transition system into annotations worth reading.
// A contract made from the invariants of inlined copies says only what those callers needed, in their terms.
import { all, any, eq, exists, lambda } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { solveEquations } from '../../logic/equations.js';
import { stronglyConnected } from '../../support/graph.js';
import { groupBy } from '../../support/groups.js';
import { TRUE, apply, type Sym, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import { applyDefinition, type HornClause } from '../../model/horn.js';
import type { ModelWithClauses, ProgramModel } from '../../model/model.js';
import { meaningOf, reservedParametersOf, rewriteSolution } from '../../model/solution.js';
import { Solver } from '../../solvers/smt/index.js';
import { simplifiedInContext } from './in-context.js';
import { withoutPlainQuantifiers } from '../plain-quantifiers.js';
import { prunedSolution, withFewerQuantifiers } from './solutions.js';

const LARGEST_EXACT_SUMMARY = 150;
const STAGE_MS = 700;

type Stage = (solution: Solution, deadline: Deadline) => Solution;

/** A solution again. Each stage is skipped if it takes too long. */
export function readableSolution(model: ModelWithClauses, carried: Solution, deadline: Deadline): Solution {
  if (!model.program) return withFewerQuantifiers(carried, deadline);
  const summarised: Stage = (solution, limited) => withExactSummaries(model, solution, limited);
  const pruned: Stage = (solution, limited) => prunedSolution(model, solution, limited);
  const stages = model.inlining
    ? [summarised, simplified, withFewerQuantifiers, pruned, simplified]
    : [withFewerQuantifiers, pruned];
  return stages.reduce(
    (solution, stage) => deadline.attempt(STAGE_MS, (limited) => stage(solution, limited)) ?? solution,
    carried,
  );
}

function simplified(solution: Solution, deadline: Deadline): Solution {
  using solver = new Solver({ deadline, name: 'simplify' });
  return rewriteSolution(solution, (formula) =>
    all(conjuncts(formula).map((lemma) => simplifiedInContext(lemma, solver))),
  );
}

/** Where what a procedure does can be said briefly and without quantifiers, that becomes its postcondition. */
function withExactSummaries(
  { horn, summarisation }: ProgramModel,
  solution: Solution,
  deadline: Deadline,
): Solution {
  const { points } = summarisation;
  const called = new Set([...points.values()].map(({ callee }) => callee));
  const byHead = groupBy(horn.clauses, ({ head }) => head?.symbol);
  // A summary holds whatever the callers pass, so the ways into an entry do not count.
  const deriving = (predicate: Sym): HornClause[] =>
    points.get(predicate)!.kind === 'entry' ? [] : (byHead.get(predicate) ?? []);
  const premisesOf = (predicate: Sym): Sym[] =>
    deriving(predicate).flatMap(({ body }) => body.map(({ symbol }) => symbol));

  const exact = new Map<Sym, Term>();
  const definitions = new Map(solution.definitions);
  for (const [predicate] of stronglyConnected(horn.predicates, premisesOf)) {
    const { kind, procedure } = points.get(predicate)!;
    const parameters = reservedParametersOf(predicate);
    if (kind === 'entry') exact.set(predicate, lambda(parameters, TRUE));
    if (kind === 'entry' || kind === 'loop' || !called.has(procedure)) continue;
    if (!premisesOf(predicate).every((premise) => exact.has(premise))) continue;

    const ways = any(deriving(predicate).map((clause) => derivedBy(clause, parameters, exact)));
    if (ways.size > LARGEST_EXACT_SUMMARY) continue;
    const effect = withoutPlainQuantifiers(ways, deadline);
    if (effect.hasBinder) continue;
    exact.set(predicate, lambda(parameters, effect));
    // What was known at a call is still needed for the checks after it.
    const known = kind === 'call' ? meaningOf(apply(predicate, parameters), solution) : TRUE;
    definitions.set(predicate, lambda(parameters, all([known, effect])));
  }
  return { kind: 'solution', definitions };
}

/** That the clause derives its head for these parameters, from the exact meanings of its premises. */
function derivedBy(
  { variables, body, constraint, head }: HornClause,
  parameters: readonly Term[],
  exact: ReadonlyMap<Sym, Term>,
): Term {
  const way = all([
    ...head!.args.map((argument, i) => eq(argument, parameters[i])),
    ...body.map(({ symbol, args }) => applyDefinition(exact.get(symbol)!, args)),
    constraint,
  ]);
  return exists(variables, solveEquations(way, variables, (unknown) => unknown).rest);
}
