// Decides proof obligations with the solver. Quantified queries can hang, so each gets a budget,
// and what stays open is asked again goal by goal, with more time and another seed.
import { all, not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import type { Term } from '../logic/term.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import { Solver } from '../solvers/smt/index.js';
import { ArrayGuard } from './array-guard.js';
import { FIRST_BUDGET_MS, ask } from './ask.js';
import { proveOnBits } from './bits.js';
import { Unfolding, violationOf } from './hypotheses.js';
import { instantiated } from './instances.js';
import { VALID, invalid, undecided, type Judgement } from './judgement.js';
import type { Obligation, ObligationGroup } from './obligations.js';
import type { Proposal } from './proposal.js';
import { allHold } from './satisfy.js';
import { localProofs } from './slices.js';

/** Where the solver hangs on one quantified goal, it tends to on others, or else to be quick. */
const BUDGET_AFTER_HANGING_MS = 50;

/** Instances that suffice are mostly seen to in well under a second. */
const INSTANCES_MS = 3000;

/** With fewer shared hypotheses and obligations than this, one solver that has them all is as quick as slices. */
const FEWEST_SLICED = 48;

/** Formulas that must be unsatisfiable, in two equivalent forms. */
interface OpenQuery {
  readonly name: string;
  readonly forms: readonly (readonly Term[])[];
  /** A `sat` counts only if its model holds. */
  readonly isDelicate: boolean;
}

export function prove(groups: readonly ObligationGroup[], deadline: Deadline): Judgement {
  const ground = instantiated(groups);
  if (ground && deadline.attempt(INSTANCES_MS, (limited) => proveBySmt(ground, limited))?.kind === 'valid')
    return VALID;
  const briefly = (effort: number): Judgement | undefined => {
    const judgement = deadline.attempt(effort * FIRST_BUDGET_MS, (limited) => proveBySmt(groups, limited));
    return judgement?.kind === 'undecided' ? undefined : judgement;
  };
  return proveOnBits(groups, deadline, briefly) ?? proveBySmt(groups, deadline);
}

/** The obligations that hold on a slice, each with the hypotheses that were enough. */
export function proveLocally(group: ObligationGroup, deadline: Deadline): Map<Obligation, readonly Term[]> {
  return localProofs(
    group,
    (obligations) =>
      new Set([...firstPass({ shared: [], obligations }, deadline)].map(({ obligation }) => obligation)),
  );
}

function proveBySmt(groups: readonly ObligationGroup[], deadline: Deadline): Judgement {
  const open: OpenQuery[] = [];
  for (const group of groups) {
    const { shared, obligations } = group;
    const isLarge = obligations.length > 1 && shared.length + obligations.length >= FEWEST_SLICED;
    const done = isLarge ? proveLocally(group, deadline) : undefined;
    const rest = obligations.filter((obligation) => !done?.has(obligation));
    for (const { obligation, query } of firstPass({ shared, obligations: rest }, deadline)) {
      if (!query) return invalid(`${obligation.name} fails`);
      open.push(query);
    }
  }
  const holds = (proposal: Proposal, form: readonly Term[]): boolean => allHold(form, proposal, deadline);
  for (const { name, forms, isDelicate } of open) {
    const answer = ask(
      { forms, universe: new Map(), isExpectedUnsat: true, accepts: isDelicate ? holds : undefined },
      deadline,
    );
    if (answer !== 'unsat')
      return answer === 'sat' ? invalid(`${name} fails`) : undecided(`the solver cannot decide ${name}`);
  }
  return VALID;
}

/** Gives the obligations that fail, and with a query, those that one incremental solver cannot settle quickly. */
function* firstPass(
  { shared, obligations }: ObligationGroup,
  deadline: Deadline,
): Generator<{ obligation: Obligation; query?: OpenQuery }> {
  if (obligations.length === 0) return;
  using solver = new Solver({ deadline, name: 'certify' });
  const guard = new ArrayGuard([
    ...shared,
    ...obligations.flatMap(({ hypotheses, goals }) => [...hypotheses, ...goals]),
  ]);
  const { isDelicate } = guard;
  let ms = FIRST_BUDGET_MS;
  const assumed = new Set(shared);
  const outer = new Unfolding(shared);
  const fixed = symbolsIn(outer.rest);
  for (const hypothesis of outer.rest) solver.assert(guard.guarded(hypothesis));
  for (const obligation of obligations) {
    const { name, hypotheses } = obligation;
    // A path mostly hands its lemmas on as they are.
    const given = new Set(hypotheses.flatMap(conjuncts));
    const goals = obligation.goals.filter((goal) => !assumed.has(goal) && !given.has(goal));
    if (goals.length === 0) continue;
    const inner = new Unfolding(hypotheses.map(outer.unfold), fixed);
    solver.push();
    for (const hypothesis of inner.rest) solver.assert(guard.guarded(hypothesis));
    const batches = batchesOf(goals, outer);
    for (const batch of batches) {
      const violation = inner.unfold(outer.unfold(violationOf(batch)));
      solver.push();
      solver.assert(guard.guarded(violation));
      const answer = solver.check([], { ms });
      solver.pop();
      if (answer === 'unsat') continue;
      if (answer === 'unknown' && batch.length === 1 && violation.hasBinder) ms = BUDGET_AFTER_HANGING_MS;
      if (answer === 'sat' && !isDelicate) yield { obligation };
      else if (answer === 'unknown' && batch.length > 1 && violation.hasBinder)
        batches.push(...batch.map((goal) => [goal]));
      else {
        const forms = [
          [...outer.rest, ...inner.rest, violation],
          [...shared, ...hypotheses, not(all(batch))],
        ];
        yield { obligation, query: { name, isDelicate, forms } };
      }
    }
    solver.pop();
  }
}

/** Goals go together, but for those with quantifiers inside quantifiers, which are far easier alone. */
function batchesOf(goals: readonly Term[], { unfold }: Unfolding): Term[][] {
  const isNested = (goal: Term): boolean => unfold(goal.op === 'forall' ? goal.args[0] : goal).hasBinder;
  const plain = goals.filter((goal) => !isNested(goal));
  return [...(plain.length > 0 ? [plain] : []), ...goals.filter(isNested).map((goal) => [goal])];
}
