// `--hints`, for any engine. Hints that are still a proof need no search. Otherwise the engine starts from those that
// can be proved. Nothing here is trusted: what comes of it is certified like any other answer.
import { contractsOf, splitOf } from '../analysis/networks/component-contracts.js';
import { retractFailing, surveyOf } from '../analysis/networks/hints.js';
import { houdini } from '../analysis/houdini.js';
import { ProofGraph, type Cause } from '../analysis/networks/proof-graph.js';
import { checkInvariant } from '../certify/invariant.js';
import type { Outcome } from '../engines/engine.js';
import type { Term } from '../logic/term.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import { invariant, type Invariant } from '../model/evidence.js';
import { withLocalInputs } from '../model/free-inputs.js';
import { isNetwork } from '../model/network.js';
import { promoteInputs, safetyOf, type GivenHints, type TransitionSystem } from '../model/system.js';
import { showInfix } from '../smtlib/infix.js';
import { decompose } from '../transforms/decompose.js';
import type { LoadedEngine } from './load-engine.js';

type Surroundings = Parameters<LoadedEngine>[1];
/** Each hint that could not be proved, with the first obligation that failed, where that is known. */
type Failures = Map<Term, Cause | undefined>;

interface HintUse {
  /** If the hints prove the property. */
  readonly proof?: Invariant;
  /** Those of the hints that fail, even with the help of these lemmas of a proof. */
  failuresGiven(known: readonly Term[] | undefined): Failures;
}

/** In nominal milliseconds. A check of the hints as they stand that takes longer is hardly a short cut. */
const WHOLE_CHECK_MS = 20_000;
/** The verdict waits for the list of stale hints. */
const REPORTING_MS = 5000;

/** An engine that `repairs` starts from all the hints by itself, and mends those that fail. */
export function withHints(engine: LoadedEngine, repairs: boolean): LoadedEngine {
  return (model, surroundings) => {
    const { system } = model;
    const hints = system?.hints?.given;
    if (!system || !hints) return engine(model, surroundings);
    const { stats, deadline } = surroundings;
    Object.assign(stats, { hints: hints.lemmas.length + hints.unusable.length, staleHints: hints.unusable });
    const use =
      isNetwork(system) && hints.depth === 1
        ? onNetwork(system, hints, repairs, surroundings)
        : onWhole(system, hints, surroundings);
    if (use.proof) surroundings.log('the hints prove the property');
    const outcome: Outcome = use.proof ?? engine(model, surroundings);
    const known = outcome.kind === 'invariant' && outcome.depth === 1 ? outcome.lemmas : undefined;
    const failures = deadline.attempt(REPORTING_MS, () => use.failuresGiven(known)) ?? [];
    const isHint = new Set(hints.lemmas);
    stats.staleHints = [
      ...hints.unusable,
      ...[...failures].filter(([lemma]) => isHint.has(lemma)).map(describe),
    ];
    return outcome;
  };
}

function describe([lemma, cause]: [Term, Cause | undefined]): string {
  if (!cause) return showInfix(lemma);
  return `${showInfix(lemma)}: ${cause === 'initiation' ? 'false initially' : `broken by ${cause.name}`}`;
}

/** Hints about an input that only rules mention are of no use but as they stand. */
function aboutState({ state, rigid }: TransitionSystem, lemmas: readonly Term[]): Term[] {
  const stored = new Set([...rigid, ...state.map(({ current }) => current)]);
  return lemmas.filter((lemma) => [...symbolsIn(lemma)].every((symbol) => stored.has(symbol)));
}

function onWhole(given: TransitionSystem, hints: GivenHints, { deadline, pool }: Surroundings): HintUse {
  const goals = conjuncts(safetyOf(given));
  const whole = invariant([...new Set([...goals, ...hints.lemmas])], hints.depth);
  if (deadline.attempt(WHOLE_CHECK_MS, (limited) => checkInvariant(given, whole, limited))?.kind === 'valid')
    return { proof: whole, failuresGiven: () => new Map() };
  const system = decompose(promoteInputs(given));
  const candidates = aboutState(system, whole.lemmas);
  const kept = new Set(houdini(system, candidates, { deadline }));
  pool.publish([...kept]);
  return {
    proof: goals.every((goal) => kept.has(goal)) ? invariant([...kept]) : undefined,
    failuresGiven(known = []) {
      const open = candidates.filter((lemma) => !kept.has(lemma));
      const mended = new Set(
        known.length > 0
          ? houdini(system, open, { deadline, known: aboutState(system, [...kept, ...known]) })
          : [],
      );
      return new Map(
        hints.lemmas
          .filter((lemma) => !kept.has(lemma) && !mended.has(lemma))
          .map((lemma) => [lemma, undefined]),
      );
    },
  };
}

function onNetwork(
  given: TransitionSystem,
  hints: GivenHints,
  repairs: boolean,
  { deadline, pool, stats }: Surroundings,
): HintUse {
  const survey = surveyOf(given, hints.lemmas, deadline);
  const system = decompose(promoteInputs(withLocalInputs(given)));
  const goals = conjuncts(safetyOf(system));
  const seeded = (): ProofGraph => {
    const graph = new ProofGraph(system);
    survey.seed(graph);
    return graph;
  };
  const failuresGiven = (known: readonly Term[] | undefined): Failures => {
    if (survey.isProof) return new Map();
    const graph = seeded();
    const proved = new Set(known);
    for (const lemma of proved) graph.add(lemma);
    for (const lemma of proved)
      for (const cause of graph.openObligations(lemma)) graph.discharge(lemma, cause, []);
    // With no proof to lean on, all that follows a broken hint would fall too, and hide the cause.
    return retractFailing(graph, system, survey.lemmas, known !== undefined, deadline);
  };
  if (repairs && !survey.isProof) return { failuresGiven };

  const graph = seeded();
  if (!survey.isProof) retractFailing(graph, system, survey.lemmas, true, deadline);
  const kept = survey.lemmas.filter((lemma) => graph.has(lemma));
  if (!goals.every((goal) => graph.has(goal))) {
    pool.publish(aboutState(system, kept));
    return { failuresGiven };
  }
  const needed = graph.closure(goals);
  const isComplete = needed.every((lemma) => graph.openObligations(lemma).length === 0);
  if (isComplete)
    Object.assign(
      stats,
      splitOf(
        system,
        needed,
        contractsOf(graph, needed, () => true),
      ),
    );
  return { proof: { ...invariant(isComplete ? needed : kept), isPruned: true }, failuresGiven };
}
