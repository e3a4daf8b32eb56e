// A part with no loop and no call needs no invariant generator: its assertions are weakest preconditions.
import { all, eq, forall, implies, lambda, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { solveEquations } from '../../logic/equations.js';
import { stronglyConnected } from '../../support/graph.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, type Sym, type Term } from '../../logic/term.js';
import type { Solution } from '../../model/evidence.js';
import { freshCopies, isLinear, type HornClause, type HornSystem } from '../../model/horn.js';
import { reservedParametersOf } from '../../model/solution.js';
import { Solver } from '../../solvers/smt/index.js';
import { withoutPlainQuantifiers } from '../../analysis/plain-quantifiers.js';
import { assertionsAt, isValid } from './verifier.js';

export interface AbstractedPart extends HornSystem {
  /** What the clause is to establish in place of an assertion at its target. */
  abstractGoal?(goal: Term, clause: HornClause): Term;
}

/** Undefined if the part has a loop or a call. Whether its entries establish them is left open. */
export function weakestPreconditions(part: AbstractedPart, deadline: Deadline): Solution | undefined {
  const targetsOf = (predicate: Sym): Sym[] =>
    leaving(part, predicate).flatMap(({ head }) => head?.symbol ?? []);
  const components = stronglyConnected(part.predicates, targetsOf);
  if (!isLinear(part) || components.some(([first, second]) => second || targetsOf(first).includes(first)))
    return undefined;

  const definitions = new Map<Sym, Term>();
  const solution: Solution = { kind: 'solution', definitions };
  const goalsOf = (clause: HornClause): Term[] => {
    const { head } = clause;
    if (!head) return [FALSE];
    // A range is empty where its counter starts. Such an assertion need not be carried further back.
    const mayBeEmpty = head.args.some(({ op }) => op !== 'variable');
    return assertionsAt(head, solution)
      .filter((goal) => !(mayBeEmpty && goal.op === 'forall' && isValid(goal, deadline)))
      .map((goal) => part.abstractGoal?.(goal, clause) ?? goal);
  };
  for (const [predicate] of components) {
    const parameters = reservedParametersOf(predicate);
    const preconditions = leaving(part, predicate).flatMap((clause) =>
      preconditionsOf(clause, parameters, goalsOf(clause), deadline),
    );
    definitions.set(predicate, lambda(parameters, all(preconditions)));
  }
  return solution;
}

/** What the clause's source must satisfy, over `parameters`, for each of the goals to hold after it. */
function preconditionsOf(
  { variables, body: [source], constraint }: HornClause,
  parameters: readonly Term[],
  goals: readonly Term[],
  deadline: Deadline,
): Term[] {
  const path = all([...source.args.map((argument, i) => eq(argument, parameters[i])), constraint]);
  const { values, rest } = solveEquations(path, variables, (unknown) => unknown);
  return goals.map((goal) => {
    const quantified = forall(variables, implies(rest, substitute(goal, values)));
    return quantified.hasBinder ? withoutPlainQuantifiers(quantified, deadline) : quantified;
  });
}

/** A path from an entry that leaves the preconditions behind at every cut point, if the solver finds one. */
export function pathAgainst(
  preconditions: Solution,
  part: HornSystem,
  deadline: Deadline,
): HornClause[] | undefined {
  using solver = new Solver({ deadline, name: 'path' });
  for (const axiom of part.axioms) solver.assert(axiom);
  const path: HornClause[] = [];
  let state: Term[] = [];
  const extend = (clause: HornClause): boolean => {
    const { body, constraint, head } = clause;
    const copy = freshCopies(clause);
    const goal = head ? all(assertionsAt(head, preconditions)) : FALSE;
    const links = state.map((value, i) => eq(body[0].args[i], value));
    solver.push();
    solver.assert(substitute(all([...links, constraint, not(goal)]), copy));
    if (solver.check() !== 'sat') {
      solver.pop();
      return false;
    }
    path.push(clause);
    state = head?.args.map((argument) => substitute(argument, copy)) ?? [];
    return true;
  };
  while (path.at(-1)?.head !== null)
    if (!leaving(part, path.at(-1)?.head?.symbol).some(extend)) return undefined;
  return path;
}

/** With no predicate: the clauses that start at an entry. */
function leaving({ clauses }: HornSystem, predicate: Sym | undefined): HornClause[] {
  return clauses.filter(({ body }) => body[0]?.symbol === predicate);
}
