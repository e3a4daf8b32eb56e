// A model's clauses after transforms, as a model of their own: linear ones then have a transition system.
import type { HornSystem } from '../../model/horn.js';
import { modelOfHorn, type HornModel, type ModelWithClauses } from '../../model/model.js';
import { abstractByFolds } from './fold-abstraction.js';
import { isRecursiveSort } from './folds.js';
import { encodeWordsAsIntegers } from './integers.js';
import { expandDefinitions, hasQuantifiedAxioms, instantiateAxioms } from './quantified-axioms.js';
import { unfoldRecords } from './records.js';
import { normaliseClauses, simplifyClauses } from './simplify.js';
import { inSequence, type HornTransform } from './transform.js';

export interface ClauseView {
  readonly model: HornModel;
  readonly transform: HornTransform;
  /** The clauses as they are, where the view derives more, so that its refutations may be none of theirs. */
  readonly concrete?: HornSystem;
}

type ViewMaker<View> = (model: ModelWithClauses) => View;

export const simplifiedView: ViewMaker<ClauseView> = remembered((model) =>
  viewOf(model, [simplifyClauses(model.horn, indicesOf(model))]),
);

/** Undefined unless the clauses have bit-vectors, and only linear operations on them. */
export const integerView: ViewMaker<ClauseView | undefined> = remembered((model) => {
  const { transform } = simplifiedView(model);
  const integers = encodeWordsAsIntegers(transform.horn);
  return integers && viewOf(model, [transform, integers]);
});

/** An abstraction. Undefined unless a predicate has an argument of a recursive datatype. */
export const foldView: ViewMaker<ClauseView | undefined> = remembered((model) => {
  if (!hasRecursiveArguments(model.horn)) return undefined;
  const normal = normaliseClauses(model.horn, indicesOf(model));
  const plain = [normal, unfoldRecords(normal.horn) ?? []].flat();
  const folded = abstractByFolds(plain.at(-1)!.horn);
  return {
    ...viewOf(model, [...plain, folded, simplifyClauses(folded.horn, indicesOf(model))]),
    concrete: model.horn,
  };
});

/**
 * An abstraction. Undefined unless an axiom with quantifiers defines no function. The instances come before
 * inlining, whose interpolants then need no axiom.
 */
export const instanceView: ViewMaker<ClauseView | undefined> = remembered((model) => {
  if (!hasQuantifiedAxioms(model.horn)) return undefined;
  const normal = normaliseClauses(model.horn, indicesOf(model));
  const plain = [normal, expandDefinitions(normal.horn) ?? []].flat();
  const instances = instantiateAxioms(plain.at(-1)!.horn);
  return {
    ...viewOf(model, [...plain, instances, simplifyClauses(instances.horn, indicesOf(model))]),
    concrete: model.horn,
  };
});

export function hasRecursiveArguments({ predicates }: HornSystem): boolean {
  return [...new Set(predicates.flatMap(({ parameters }) => parameters))].some(isRecursiveSort);
}

function viewOf({ horn, properties }: ModelWithClauses, transforms: readonly HornTransform[]): ClauseView {
  const transform = inSequence(horn, transforms);
  return { model: modelOfHorn(transform.horn, properties), transform };
}

function indicesOf({ properties }: ModelWithClauses): number[] {
  return properties.map(({ index }) => index);
}

/** The schedule, the refusals and the engine all ask for a view, and of copies of the model. */
function remembered<View>(make: ViewMaker<View>): ViewMaker<View> {
  const known = new WeakMap<HornSystem, Map<string, View>>();
  return (model) => {
    const views = known.get(model.horn) ?? new Map<string, View>();
    const key = indicesOf(model).join();
    if (!views.has(key)) known.set(model.horn, views.set(key, make(model)));
    return views.get(key) as View;
  };
}
