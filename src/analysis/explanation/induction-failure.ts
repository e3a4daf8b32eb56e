// A counterexample to induction (CTI) for people: which lemma fails, under which rule, in states that are small.
import { and, eq, le, not } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { isNumeric, type Sort } from '../../logic/sort.js';
import { apply, numeral, type Sym, type Term } from '../../logic/term.js';
import { defaultValue, tuplesOf, valuesOf, type Universe } from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import { ruleRelation, safetyOf, sortsOf, timedSymbols, type TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Steps, malformation } from '../../certify/obligations.js';
import { Solver, universeAxiom } from '../../solvers/smt/index.js';
import type { Deadline } from '../../support/deadline.js';
import { traceIn } from '../structure.js';

const SEARCH = { ms: 2000 };
/** Making the states smaller is optional, so each attempt is short, and so are all together. */
const WISH = { ms: 200 };
const SHRINKING_MS = 3000;
const SMALL_SIZES = [1, 2, 3, 4];
const SMALL_BOUNDS = [0, 1, 2, 4, 10, 100];
const MOST_CELLS = 400;
/** Nobody reads a longer path. */
const DEEPEST = 20;

export interface InductionFailure {
  /** `safety` means that the invariant does not imply the property. */
  readonly obligation: 'initiation' | 'safety' | 'consecution';
  /** It is false in the last state. For `safety`, a conjunct of the property. */
  readonly lemma: Term;
  /** Only for `initiation` does it start in an initial state. */
  readonly trace: Trace;
}

interface Suspect extends Pick<InductionFailure, 'obligation'> {
  readonly hypotheses: readonly Term[];
  readonly goals: readonly Term[];
  /** The last state, and the rule that leads to it. */
  readonly last: number;
  readonly rule?: string;
}

/** `system` has the properties that the invariant should prove. Undefined if the solver finds no failure. */
export function inductionFailure(
  system: TransitionSystem,
  proof: Invariant,
  deadline: Deadline,
): InductionFailure | undefined {
  const { lemmas, depth } = proof;
  if (depth > DEEPEST || malformation(system, proof)) return undefined;
  const unrolling = new Unrolling(system);
  const sorts = sortsOf({ ...system, constraints: [...system.constraints, ...lemmas] }).filter(
    ({ kind }) => kind === 'uninterpreted',
  );
  for (const suspect of suspectsOf(unrolling, lemmas, depth)) {
    using solver = new Solver({ deadline, name: 'counterexample-to-induction' });
    for (const hypothesis of suspect.hypotheses) solver.assert(hypothesis);
    for (const lemma of suspect.goals) {
      const goal = unrolling.at(lemma, suspect.last);
      if (suspect.hypotheses.includes(goal)) continue;
      solver.push();
      solver.assert(not(goal));
      const universe = smallUniverse(solver, sorts);
      const trace = universe && smallTrace(solver, unrolling, universe, suspect, deadline);
      if (trace) return { obligation: suspect.obligation, lemma, trace };
      solver.pop();
    }
  }
  return undefined;
}

function* suspectsOf(unrolling: Unrolling, lemmas: readonly Term[], depth: number): Generator<Suspect> {
  const { system } = unrolling;
  const holdAt = (step: number): Term[] => lemmas.map((lemma) => unrolling.at(lemma, step));
  const path = [unrolling.constraintsAt(0)];
  for (let last = 0; last < depth; last++) {
    if (last > 0) path.push(unrolling.transitionAt(last - 1), unrolling.constraintsAt(last));
    yield {
      obligation: 'initiation',
      hypotheses: [unrolling.at(system.init, 0), ...path],
      goals: lemmas,
      last,
    };
    path.push(...holdAt(last));
  }
  const goals = conjuncts(safetyOf(system));
  yield { obligation: 'safety', hypotheses: [unrolling.constraintsAt(0), ...holdAt(0)], goals, last: 0 };
  const steps = new Steps(system, lemmas);
  for (const rule of system.rules.filter((one) => steps.canChange(one))) {
    const step = [unrolling.at(ruleRelation(system, rule), depth - 1), unrolling.constraintsAt(depth)];
    yield {
      obligation: 'consecution',
      hypotheses: [...path, ...step],
      goals: lemmas,
      last: depth,
      rule: rule.name,
    };
  }
}

/** Sizes in which the assertions have a model, each as small as the earlier ones allow. They are then asserted. */
function smallUniverse(solver: Solver, sorts: readonly Sort[]): Universe | undefined {
  const fits = (sizes: Universe): boolean => {
    const axioms = [...sizes].map(([sort, size]) => universeAxiom(sort, size));
    return solver.assuming(axioms, () => solver.check([], SEARCH)) === 'sat';
  };
  const answer = solver.check([], SEARCH);
  if (answer === 'unsat') return undefined;
  let universe =
    answer === 'sat'
      ? new Map(sorts.map((sort) => [sort, solver.model().universeSize(sort)]))
      : SMALL_SIZES.map((size) => new Map(sorts.map((sort) => [sort, size]))).find(fits);
  if (!universe) return undefined;
  for (const sort of sorts) {
    const known: Universe = universe;
    const smaller = Array.from({ length: known.get(sort)! - 1 }, (_, less) =>
      new Map(known).set(sort, less + 1),
    );
    universe = smaller.find(fits) ?? universe;
  }
  for (const [sort, size] of universe) solver.assert(universeAxiom(sort, size));
  return universe;
}

/** Makes as many cells as it can false, zero or small, and as few as it can change. */
function smallTrace(
  solver: Solver,
  unrolling: Unrolling,
  universe: Universe,
  { last, rule }: Suspect,
  deadline: Deadline,
): Trace | undefined {
  const { system } = unrolling;
  const timed = timedSymbols(system);
  const cellsAt = (symbols: readonly Sym[], step: number): Term[] =>
    symbols.flatMap((symbol) => cellsOf(unrolling.symbolAt(symbol, step), universe)).slice(0, MOST_CELLS);
  const after = cellsAt(timed, last);
  const wishes = [
    ...cellsAt([...timed, ...system.rigid], 0).map(smallValuesOf),
    ...(last > 0 ? cellsAt(timed, last - 1).map((cell, position) => [eq(cell, after[position])]) : []),
  ];
  const end = deadline.clock.now() + SHRINKING_MS;
  for (const choices of wishes) {
    const granted =
      deadline.clock.now() < end && choices.find((wish) => solver.check([wish], WISH) === 'sat');
    if (granted) solver.assert(granted);
  }
  if (solver.check([], SEARCH) !== 'sat') return undefined;
  const rules = Array.from({ length: last + 1 }, (_, step) => (step === last - 1 ? rule : undefined));
  return { ...traceIn(unrolling, solver.model(), rules.keys(), rules), universe };
}

function cellsOf(symbol: Sym, universe: Universe): Term[] {
  const domains = symbol.parameters.map((sort) => valuesOf(sort, universe));
  if (symbol.sort.kind === 'array' || !domains.every((domain) => domain !== undefined)) return [];
  return tuplesOf(domains).map((args) => apply(symbol, args));
}

/** Wishes for the cell's value, the most modest first. */
function smallValuesOf(cell: Term): Term[] {
  const { sort } = cell;
  if (!isNumeric(sort)) return [eq(cell, defaultValue(sort))];
  const number = (value: number): Term => numeral(Rational.of(BigInt(value)), sort);
  return SMALL_BOUNDS.flatMap((bound) =>
    [0, -bound].map((low) => and(le(number(low), cell), le(cell, number(bound)))),
  );
}
