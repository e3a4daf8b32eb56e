// The simplification of Horn clauses, after Eldarica (Hojjat and Rümmer, FMCAD 2018) and Golem (Blicha, Britikov
// and Sharygina, CAV 2023). The result is safe exactly if the clauses are, and is often linear where they were not.
import { simplify } from '../../logic/build.js';
import type { HornSystem } from '../../model/horn.js';
import { propagateConstants, sliceArguments } from './arguments.js';
import { dropUnusedSymbols, evaluateTerms } from './axioms.js';
import { Occurrences, inlinePredicates } from './inline.js';
import { mapsAsCells } from './map-cells.js';
import { mergeParallel } from './merge.js';
import { normalised } from './normalise.js';
import { expandDefinitions } from './quantified-axioms.js';
import { unfoldRecords } from './records.js';
import { splitMaps } from './regions.js';
import { inSequence, transformOf, unchanged, type HornTransform } from './transform.js';
import { MOST_SIMPLIFYING_ROUNDS } from './tuning.js';

type Pass = (horn: HornSystem) => HornTransform | undefined;

/** Only the queries of these properties are kept. */
export function simplifyClauses(horn: HornSystem, properties: readonly number[]): HornTransform {
  const transforms = [normaliseClauses(horn, properties)];
  let rounds = 0;
  const run = (pass: Pass): boolean => {
    const transform = rounds++ < MOST_SIMPLIFYING_ROUNDS ? pass(transforms.at(-1)!.horn) : undefined;
    if (transform) transforms.push(transform);
    return transform !== undefined;
  };
  run(sliceArguments);
  run(expandDefinitions);
  run(unfoldRecords);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = [evaluateTerms, propagateConstants, sliceArguments].map(run).includes(true);
    while (run(inlinePredicates)) hasChanged = true;
    // Merging hides the guards that bound the addresses.
    hasChanged ||= [splitMaps, mapsAsCells, mergeOutsideLoops].some(run);
  }
  run(dropUnusedSymbols);
  return inSequence(horn, transforms);
}

/** Each clause by itself. Only the queries of these properties are kept. */
export function normaliseClauses(horn: HornSystem, properties: readonly number[]): HornTransform {
  const traced = horn.clauses.flatMap((old, position) => {
    if (!old.head && !properties.includes(old.property!)) return [];
    return normalised({
      ...unchanged(old, position),
      clause: { ...old, constraint: simplify(old.constraint) },
    });
  });
  return transformOf(horn, horn.predicates, traced);
}

function mergeOutsideLoops(horn: HornSystem): HornTransform | undefined {
  const occurrences = new Occurrences(horn);
  const acyclic = new Set(horn.predicates.filter((predicate) => !occurrences.derivesItself(predicate)));
  return mergeParallel(horn, (head) => acyclic.has(head));
}
