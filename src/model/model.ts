import { encodeHorn, type ArgumentNames, type HornEncoding } from './horn-encoding.js';
import { isLinear, type HornSystem } from './horn.js';
import type { Program } from './program.js';
import type { Inlining } from './program/inline.js';
import type { Summarisation } from './program/summarise.js';
import type { PropertyName, TransitionSystem } from './system.js';

/** A view that a model lacks reads as undefined, so that testing for it narrows the type. */
type Without<Views extends string> = { readonly [view in Views]?: undefined };

/** Linear clauses: `encoding` says how `system` stands for them. Evidence is carried across it, both ways. */
type Encoded = { readonly system: TransitionSystem; readonly encoding: HornEncoding } & Without<'inlining'>;
/** A program with calls and no recursion: `inlining` says how `system` stands for its clauses. */
type Inlined = { readonly system: TransitionSystem; readonly inlining: Inlining } & Without<'encoding'>;
type WithoutSystem = Without<'system' | 'encoding' | 'inlining'>;

export type SystemModel = {
  readonly kind: 'system';
  readonly properties: readonly PropertyName[];
  readonly system: TransitionSystem;
} & Without<'horn' | 'encoding' | 'program' | 'inlining'>;

export type HornModel = {
  readonly kind: 'horn';
  readonly properties: readonly PropertyName[];
  readonly horn: HornSystem;
} & Without<'program'> &
  (Encoded | WithoutSystem);

export type ProgramModel = {
  readonly kind: 'program';
  readonly properties: readonly PropertyName[];
  readonly program: Program;
  readonly horn: HornSystem;
  /** How `horn` stands for `program`. */
  readonly summarisation: Summarisation;
} & (Encoded | Inlined | WithoutSystem);

/**
 * What an input means, in each view that it has. The views agree on every property's verdict. A program
 * also has Horn clauses, and linear clauses also have a system. Plain data, so that it can cross threads.
 */
export type Model = SystemModel | HornModel | ProgramModel;
export type ModelWithClauses = HornModel | ProgramModel;
export type LinearHornModel = ModelWithClauses & Encoded;
export type ModelWithSystem = Model & { readonly system: TransitionSystem };

export function modelOfSystem(system: TransitionSystem): SystemModel {
  return { kind: 'system', properties: system.properties, system };
}

/** The model of these clauses. It has a transition system if they are linear. */
export function modelOfHorn(
  horn: HornSystem,
  properties: readonly PropertyName[],
  argumentNames?: ArgumentNames,
): HornModel {
  if (!isLinear(horn)) return { kind: 'horn', properties, horn };
  return { kind: 'horn', properties, ...encodeHorn(horn, properties, argumentNames) };
}

/**
 * The model with only these properties. Horn clauses keep their positions: a query counts only if its
 * property is among the model's, as `queryCounts` tells.
 */
export function withProperties<M extends Model>(model: M, indices: readonly number[]): M {
  const chosen = new Set(indices);
  const isChosen = ({ index }: PropertyName): boolean => chosen.has(index);
  const { system } = model;
  return {
    ...model,
    properties: model.properties.filter(isChosen),
    system: system && { ...system, properties: system.properties.filter(isChosen) },
  };
}

export function queryCounts(model: Model, property: number | undefined): boolean {
  return model.properties.some(({ index }) => index === property);
}
