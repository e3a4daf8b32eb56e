// Whether a model is safe for a reason that its author cannot have meant. Each question gets one short query.
import { all, implies, not, symbolsAgree } from '../logic/build.js';
import { BOOL } from '../logic/sort.js';
import { fresh, type Term } from '../logic/term.js';
import { conjuncts } from '../logic/walk.js';
import { featuresOf } from '../model/features.js';
import type { Model } from '../model/model.js';
import { primer, promoteInputs, transitionRelation, type TransitionSystem } from '../model/system.js';
import { showBriefly } from '../smtlib/infix.js';
import { Solver } from '../solvers/smt/index.js';
import type { Deadline } from '../support/deadline.js';
import type { Warning } from '../support/warning.js';
import { smallCore } from './small-core.js';

/** A contradiction that comes from a slip is shallow, and every safe verdict waits for these queries. */
const QUERY = { rlimit: 20_000, ms: 200 };
/** In terms. Nobody writes more by hand, and handing them to the solver once more would take long. */
const LARGEST_SEARCHED = 20_000;
const MOST_PROPERTIES = 200;
const MOST_CONDITIONS_SHOWN = 6;

/** Without `property`, the warning is about the model as a whole. */
export interface Vacuity {
  readonly warning: Warning;
  readonly property?: number;
}

export function vacuitiesOf({ system, horn }: Model, deadline: Deadline): Vacuity[] {
  if (!system) return [];
  const start = emptyStart(system, horn !== undefined, deadline);
  if (start) return [{ warning: start }];
  // The system of a program or of clauses is our own work, and its author never saw it.
  if (horn || featuresOf(system).size > LARGEST_SEARCHED) return [];
  const step = missingStep(promoteInputs(system), deadline);
  return [...(step ? [{ warning: step }] : []), ...trivialProperties(system, deadline)];
}

/** Few of the conditions that cannot hold together, or undefined if a short search shows no conflict. */
export function conflictAmong(conditions: readonly Term[], deadline: Deadline): Term[] | undefined {
  using solver = new Solver({ deadline, name: 'conflict' });
  solver.push();
  for (const condition of conditions) solver.assert(condition);
  if (solver.check([], QUERY) !== 'unsat') return undefined;
  solver.pop();
  const selected = new Map<Term, Term>(conditions.map((condition) => [fresh('holds', BOOL), condition]));
  for (const [selector, condition] of selected) solver.assert(implies(selector, condition));
  return (smallCore(solver, [...selected.keys()]) ?? [...selected.keys()]).map((one) => selected.get(one)!);
}

/** For a message: "a, and b". `placeOf` may add where each stands. */
export function listed(conditions: readonly Term[], placeOf: (term: Term) => string = () => ''): string {
  const shown = conditions.slice(0, MOST_CONDITIONS_SHOWN).map((one) => showBriefly(one) + placeOf(one));
  const more = conditions.length - shown.length;
  return [...shown, ...(more > 0 ? [`${more} more`] : [])].join(', and ');
}

function emptyStart(system: TransitionSystem, onlyAxioms: boolean, deadline: Deadline): Warning | undefined {
  const conditions = [...(onlyAxioms ? [] : [system.init]), ...system.constraints].flatMap(conjuncts);
  const conflict = conditions.length > 0 && conflictAmong([...new Set(conditions)], deadline);
  if (!conflict) return undefined;
  const places = new Map(
    [...(system.hints?.places ?? [])].flatMap(([term, place]) =>
      conjuncts(term).map((part) => [part, place]),
    ),
  );
  const placeOf = (term: Term): string => {
    const place = places.get(term);
    return place ? ` (${place.file}:${place.line})` : '';
  };
  const cause = conflict.length === 1 ? 'this never holds' : 'these conflict';
  return {
    code: 'no-initial-state',
    message: `the model has no initial state, so every property holds; ${cause}: ${listed(conflict, placeOf)}`,
    location: conflict.map((term) => places.get(term)).findLast((place) => place !== undefined),
  };
}

/** If no step leaves an initial state, then only those are reached. */
function missingStep(system: TransitionSystem, deadline: Deadline): Warning | undefined {
  const { init, constraints, state, rules } = system;
  if (state.length === 0) return undefined;
  using solver = new Solver({ deadline, name: 'first-step' });
  for (const formula of [
    init,
    ...constraints,
    ...constraints.map(primer(system)),
    transitionRelation(system),
  ])
    solver.assert(formula);
  solver.push();
  solver.assert(not(all(state.map(({ current, next }) => symbolsAgree(next, current)))));
  if (solver.check([], QUERY) !== 'unsat') return undefined;
  solver.pop();
  const stutters = solver.check([], QUERY) !== 'unsat';
  const conflict = !stutters && rules.length === 1 && conflictAmong(conjuncts(rules[0].formula), deadline);
  const problem = stutters
    ? 'no step changes an initial state'
    : 'no step is possible from any initial state';
  const cause = conflict
    ? `a step asks for ${listed(conflict)}`
    : 'compare the guards with the initial condition';
  return {
    code: 'no-step',
    message: `${problem}, so only those are checked; ${rules.length === 0 ? 'there is no rule' : cause}`,
    location: rules[0]?.location,
  };
}

function trivialProperties({ properties, constraints }: TransitionSystem, deadline: Deadline): Vacuity[] {
  using solver = new Solver({ deadline, name: 'trivial-property' });
  const invariants = properties.filter(({ kind }) => kind === 'invariant').slice(0, MOST_PROPERTIES);
  const holdsAlways = (formula: Term): boolean => solver.check([not(formula)], QUERY) === 'unsat';
  for (const constraint of constraints) solver.assert(constraint);
  return invariants
    .filter(({ formula }) => holdsAlways(formula))
    .map(({ index, name, formula, location }) => {
      const isAssumed = constraints.length > 0 && !conflictAmong([not(formula)], deadline);
      const cause = isAssumed
        ? 'that the constraints allow, so it is assumed and not proved'
        : 'whatever the model does';
      const message = `${name} is true of every state${isAssumed ? '' : ','} ${cause}; look for a slip in ${isAssumed ? 'them, or in ' : ''}${showBriefly(formula)}`;
      return { property: index, warning: { code: 'trivial-property', message, location } };
    });
}
