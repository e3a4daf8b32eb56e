// What can be known of an engine without loading it or the solver.
import { isRunnable } from '../analysis/simulation/values.js';
import type { Model } from '../model/model.js';
import { isEnum, isNumeric, sortsWithin, type Sort } from '../logic/sort.js';
import type { Sym } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { featuresOf, isBitLevel, isProtocol } from '../model/features.js';
import { sortsOf } from '../model/system.js';
import { plainClausesOf } from '../transforms/horn/plain.js';

export interface Setting {
  readonly name: string;
  readonly summary: string;
  readonly default: string;
  /** The allowed values, or `count` for a whole number. */
  readonly values: readonly string[] | 'count';
}

export interface About {
  readonly name: string;
  readonly summary: string;
  readonly settings?: readonly Setting[];
  /** Whether it decides live and LTL properties, and not invariants. */
  readonly isTemporal?: boolean;
  /** Whether it calls `Context.inner`. */
  readonly usesInner?: boolean;
  /** Why it cannot take the model, or null if it can. */
  refusal(model: Model): string | null;
  /** Why it would fail on a model that it does not refuse. See obstacles.ts. */
  obstacle?(model: Model): string | null;
}

export function needsSystem(model: Model): string | null {
  return model.system ? null : 'recursive programs and non-linear Horn clauses have no transition system';
}

export function needsBits(model: Model): string | null {
  const hasOthers = model.system && !isBitLevel(featuresOf(model.system));
  return hasOthers ? 'it has more than Booleans, bit-vectors and arrays of them' : needsSystem(model);
}

export function needsClauses(model: Model): string | null {
  return model.horn ? null : 'it is neither a program nor Horn clauses';
}

/** For the engines that work on finite instances where there are uninterpreted sorts. What the properties read must have cells. */
export function needsInstances(model: Model): string | null {
  const { system } = model;
  if (!system || !isProtocol(featuresOf(system))) return needsSystem(model);
  const isListed = (sort: Sort): boolean =>
    sort.kind === 'uninterpreted' || sort.kind === 'bool' || isEnum(sort);
  const hasCells = (sort: Sort): boolean =>
    isListed(sort) ||
    (sort.kind === 'array' && isListed(sort.index) && hasCells(sort.element)) ||
    sortsWithin([sort]).every(({ kind }) => kind !== 'uninterpreted');
  const derived = symbolsIn(system.constraints);
  const lacksCells = (symbol: Sym): boolean =>
    !derived.has(symbol) && (symbol.parameters.some(isNumeric) || !hasCells(symbol.sort));
  const odd = system.properties.map(({ formula }) => [...symbolsIn(formula)].find(lacksCells));
  return odd[0] && odd.every((symbol) => symbol) ? `${odd[0].name} has no cells in a finite instance` : null;
}

export function needsCounters(model: Model): string | null {
  if (!model.system) return needsSystem(model);
  const { integers, reals, functions, uninterpretedSorts, quantifiers } = featuresOf(model.system);
  if (!integers && !reals) return 'it has no integers or reals to count with';
  return functions || uninterpretedSorts || quantifiers
    ? 'it has quantifiers, or uninterpreted sorts or functions'
    : null;
}

export function needsRuns(model: Model): string | null {
  const { system } = model;
  if (!system || isProtocol(featuresOf(system)) || sortsOf(system).every(isRunnable))
    return needsInstances(model);
  return 'it cannot run datatypes with fields, or arrays indexed by reals or arrays';
}

export function needsPlainClauses(model: Model): string | null {
  if (model.system && featuresOf(model.system).uninterpretedSorts) return 'Spacer has no uninterpreted sorts';
  return model.system || plainClausesOf(model) ? null : 'Spacer has no uninterpreted sorts or symbols';
}

export function needsPlainVariables(model: Model): string | null {
  const unsaved = model.system?.state.find(({ current }) => current.parameters.length > 0);
  return needsKnownSorts(model) ?? (unsaved ? `it cannot save the function ${unsaved.current.name}` : null);
}

/** For the temporal engines that compare or name single states. */
export function needsKnownSorts(model: Model): string | null {
  return model.system && featuresOf(model.system).uninterpretedSorts
    ? 'an uninterpreted sort may be infinite, and its elements have no names'
    : needsSystem(model);
}
