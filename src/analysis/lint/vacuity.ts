// Whether a model is safe for a reason that its author cannot have meant. Each question gets one short query.
import { all, not, symbolsAgree } from '../../logic/build.js';
import { FALSE, TRUE, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { featuresOf } from '../../model/features.js';
import type { Model } from '../../model/model.js';
import { primer, promoteInputs, transitionRelation, type TransitionSystem } from '../../model/system.js';
import { showBriefly } from '../../smtlib/infix.js';
import { Solver } from '../../solvers/smt/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import type { Warning } from '../../support/warning.js';
import { proveOnBits } from '../../certify/bits.js';
import { isTemporal } from '../../model/temporal/operators.js';
import { smallConflict } from '../queries.js';

/** A contradiction that comes from a slip is shallow, and every safe verdict waits for these queries. */
const QUERY_RLIMIT = 20_000;
const QUERY_MS = 150;
/** In terms. Larger ones come from generators, and handing them to the solver once more would take long. */
const LARGEST_SYSTEM = 3000;
const LARGEST_PROPERTY = 300;
const PROPERTIES_MS = 200;
const MOST_CONDITIONS_SHOWN = 6;

/** Without `property`, the warning is about the model as a whole. */
export interface Vacuity {
  readonly warning: Warning;
  readonly property?: number;
}

/** By the list of rules, which a model keeps when its properties are narrowed. */
const known = new WeakMap<object, readonly Vacuity[]>();

export function vacuitiesOf({ system, horn }: Model, deadline: Deadline): Vacuity[] {
  if (!system) return [];
  // The system of a program or of clauses is our own work, and its author never saw it.
  const isWritten =
    !horn &&
    system.state.length > 0 &&
    !(system.properties.length > 0 && system.properties.every(isTemporal));
  const isSmall = featuresOf(system).size <= LARGEST_SYSTEM;
  const ofModel = cached(known, system.rules, () => {
    const warning =
      emptyStart(system, horn !== undefined, deadline) ??
      (isWritten && isSmall && missingStep(promoteInputs(system), deadline));
    return warning ? [{ warning }] : [];
  });
  return ofModel.length > 0 || !isWritten ? [...ofModel] : trivialProperties(system, deadline);
}

/** False also where a short search cannot tell. A circuit is left to SAT, so that the SMT solver need not be loaded. */
export function isContradictory(formulas: readonly Term[], deadline: Deadline): boolean {
  const search = (limited: Deadline): boolean => {
    const obligations = [{ name: 'vacuity', hypotheses: formulas, goals: [FALSE] }];
    const onBits = proveOnBits([{ shared: [], obligations }], limited);
    if (onBits) return onBits.kind === 'valid';
    using solver = new Solver({ deadline: limited, name: 'vacuity' });
    for (const formula of formulas) solver.assert(formula);
    return solver.check([], { rlimit: QUERY_RLIMIT }) === 'unsat';
  };
  return deadline.attempt(QUERY_MS, search) ?? false;
}

/** Few of the conditions that cannot hold together, or undefined if a short search shows no conflict. */
export function conflictAmong(conditions: readonly Term[], deadline: Deadline): Term[] | undefined {
  if (!isContradictory(conditions, deadline)) return undefined;
  using solver = new Solver({ deadline, name: 'conflict' });
  return smallConflict(solver, conditions, (condition) => condition) ?? [...conditions];
}

/** For a message: "a, and b". `placeOf` may add where each stands. */
export function listed(conditions: readonly Term[], placeOf: (term: Term) => string = () => ''): string {
  const shown = conditions.slice(0, MOST_CONDITIONS_SHOWN).map((one) => showBriefly(one) + placeOf(one));
  const more = conditions.length - shown.length;
  return [...shown, ...(more > 0 ? [`${more} more`] : [])].join(', and ');
}

function emptyStart(system: TransitionSystem, onlyAxioms: boolean, deadline: Deadline): Warning | undefined {
  const conditions = [...(onlyAxioms ? [] : [system.init]), ...system.constraints].flatMap(conjuncts);
  const found = conditions.length > 0 && conflictAmong([...new Set(conditions)], deadline);
  if (!found) return undefined;
  const places = new Map(
    [...(system.hints?.places ?? [])].flatMap(([term, place]) =>
      conjuncts(term).map((part) => [part, place]),
    ),
  );
  // A composition folds conditions that plainly conflict to false.
  const conflict = (found.includes(FALSE) && conflictAmong([...places.keys()], deadline)) || found;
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
  const step = [init, ...constraints, ...constraints.map(primer(system)), transitionRelation(system)];
  const changes = not(all(state.map(({ current, next }) => symbolsAgree(next, current))));
  if (!isContradictory([...step, changes], deadline)) return undefined;
  const stutters = !isContradictory(step, deadline);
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
    location: rules.length === 1 ? rules[0].location : undefined,
  };
}

/** One that follows from several constraints together is often just what its author wants to know. */
function trivialProperties({ properties, constraints }: TransitionSystem, deadline: Deadline): Vacuity[] {
  const found: Vacuity[] = [];
  const assumed = new Set(constraints.flatMap(conjuncts));
  deadline.attempt(PROPERTIES_MS, (limited) => {
    for (const { index, name, formula, location, isReachability, isAssertion, kind } of properties) {
      if (kind !== 'invariant' || isAssertion) continue;
      const isAssumed = formula !== TRUE && conjuncts(formula).every((conjunct) => assumed.has(conjunct));
      if (!isAssumed && (formula.size > LARGEST_PROPERTY || !isContradictory([not(formula)], limited)))
        continue;
      const shown = showBriefly(isReachability ? not(formula) : formula);
      const claim = isReachability ? `${shown} is true of no state` : `${name} is true of every state`;
      const cause = isAssumed
        ? ' that the constraints allow, so it is assumed, not proved'
        : ', whatever the model does';
      const message = `${claim}${cause}${isReachability ? '' : `; look for a slip in ${shown}`}`;
      found.push({ property: index, warning: { code: 'trivial-property', message, location } });
    }
  });
  return found;
}
