// A model's clauses after a transform, as a model of their own: linear ones then have a transition system.
import type { HornSystem } from '../../model/horn.js';
import { modelOfHorn, type HornModel, type ModelWithClauses } from '../../model/model.js';
import { cached } from '../../support/cached.js';
import { simplifyClauses } from './simplify.js';
import type { HornTransform } from './transform.js';

export interface ClauseView {
  readonly model: HornModel;
  readonly transform: HornTransform;
}

const simplified = new WeakMap<HornSystem, Map<string, ClauseView>>();

export function viewOf(transform: HornTransform, { properties }: ModelWithClauses): ClauseView {
  return { model: modelOfHorn(transform.horn, properties), transform };
}

export function simplifiedView(model: ModelWithClauses): ClauseView {
  const { horn } = model;
  const properties = model.properties.map(({ index }) => index);
  if (!simplified.has(horn)) simplified.set(horn, new Map());
  return cached(simplified.get(horn)!, properties.join(), () =>
    viewOf(simplifyClauses(horn, properties), model),
  );
}
