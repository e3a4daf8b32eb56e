// Finds assertions for a part, or a run of the program that fails in it.
import { withConcreteValues } from '../../analysis/horn/derivations.js';
import { checkTrace } from '../../certify/trace.js';
import type { Deadline } from '../../support/deadline.js';
import type { Derivation, DerivationStep, Solution } from '../../model/evidence.js';
import { modelOfHorn } from '../../model/model.js';
import type { ModelWithClauses } from '../../model/model.js';
import type { HornSystem } from '../../model/horn.js';
import { simplifiedView } from '../../transforms/horn/view.js';
import { restoreFromView } from '../../analysis/horn/restore-clauses.js';
import { prunedSymbols } from '../../model/program/pruned.js';
import { hornEvidence } from '../../model/views.js';
import { count, timedInner, type Context } from '../engine.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';
import { prunedSolution, withFewerQuantifiers } from '../../analysis/horn/solutions.js';
import { ProgramGraph } from './parts.js';
import { pathAgainst, weakestPreconditions } from './precondition.js';
import type { Slice } from './slice.js';
import { INEXACT_SLICE_MS } from './tuning.js';

/** The encoding only names the variables. */
export type AnnotatedProgram = Pick<ModelWithClauses, 'horn' | 'properties' | 'encoding'>;

/** `model` is the one whose clauses were sliced. Unknown also stands for a failing run of the slice alone. */
export function generate(
  slice: Slice,
  model: AnnotatedProgram,
  context: Context,
): Solution | Derivation | Unknown {
  const { deadline, stats } = context;
  const positions = new Map(model.horn.clauses.map((clause, position) => [clause, position]));
  const confirm = (steps: readonly Omit<DerivationStep, 'values'>[]): Derivation | Unknown => {
    const originals = steps.map(({ clause, premises }) => ({
      clause: positions.get(slice.originals[clause])!,
      premises,
    }));
    return (
      withConcreteValues(model.horn, originals, deadline) ??
      unknown('the failing run of a part does not replay on the program')
    );
  };

  const preconditions = weakestPreconditions(slice.horn, deadline);
  if (preconditions) {
    const path = pathAgainst(preconditions, slice.horn, deadline);
    if (!path) return slice.restore(preconditions);
    return confirm(
      path.map((clause, i) => ({
        clause: slice.horn.clauses.indexOf(clause),
        premises: i > 0 ? [i - 1] : [],
      })),
    );
  }

  count(stats, 'innerCalls');
  const part = modelOfSlice(slice, model);
  const evidence = deadline.attempt(slice.isExact ? Infinity : INEXACT_SLICE_MS, (limited) =>
    passesLoopsBy(slice.horn) || prunedSymbols(slice.horn).size > 0
      ? askOnSimplified(part, context, limited)
      : askInner(part, context, limited),
  );
  if (evidence?.kind === 'solution') return slice.restore(evidence);
  if (evidence?.kind === 'derivation') return confirm(evidence.steps);
  return evidence ?? unknown('the inner checker ran out of time on a part');
}

function modelOfSlice(
  { horn, predicates, relevant }: Slice,
  { properties, encoding }: AnnotatedProgram,
): ModelWithClauses {
  const names = [...predicates].map(([original, sliced]) => {
    const slots = encoding?.places.get(original)!.slots ?? [];
    return [
      sliced,
      slots.filter((_, position) => relevant.get(original)!.has(position)).map(({ name }) => name),
    ] as const;
  });
  const asked = properties.filter(({ index }) => horn.clauses.some(({ property }) => property === index));
  return modelOfHorn(horn, asked, new Map(names));
}

/** Whether the part has cut points on no loop of its own, as where it skips a loop that does not matter. */
function passesLoopsBy(part: HornSystem): boolean {
  const graph = new ProgramGraph(part);
  return part.predicates.some((predicate) => graph.loopAt(predicate).length === 0);
}

function askOnSimplified(
  part: ModelWithClauses,
  context: Context,
  deadline: Deadline,
): Solution | Derivation | Unknown {
  const view = simplifiedView(part);
  const evidence = askInner(view.model, context, deadline);
  return evidence.kind === 'unknown' ? evidence : restoreFromView(view, evidence, deadline);
}

function askInner(
  part: ModelWithClauses,
  context: Context,
  deadline: Deadline,
): Solution | Derivation | Unknown {
  const { stats } = context;
  stats.largestInnerPart = Math.max(Number(stats.largestInnerPart), part.horn.clauses.length);
  const outcome = timedInner(context, part, deadline);
  if (outcome.kind === 'unknown') return outcome;
  if (outcome.kind === 'claim') return unknown('the inner checker gave a verdict with no evidence');
  if (outcome.kind === 'trace' && part.system) {
    const completed = checkTrace(part.system, outcome, deadline);
    return completed.kind === 'valid'
      ? hornEvidence(part, completed.trace)
      : unknown(`the inner checker's trace: ${completed.reason}`);
  }
  const evidence = hornEvidence(part, outcome);
  return evidence.kind === 'solution'
    ? prunedSolution(part, withFewerQuantifiers(evidence, deadline), deadline)
    : evidence;
}
