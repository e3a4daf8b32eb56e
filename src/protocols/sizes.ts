// How large the finite instances are.
import type { Sort } from '../logic/sort.js';
import type { Variable } from '../logic/term.js';
import type { Universe } from '../logic/values.js';
import { subterms } from '../logic/walk.js';
import { safetyOf } from '../model/system.js';
import { openRule } from './parameters.js';
import type { Protocol } from './protocol.js';
import {
  FIRST_BUDGET,
  LARGEST_BUDGET,
  LARGEST_HINTED,
  LARGEST_UNHINTED,
  SHARED_BUDGET,
  SMALLEST_SORT,
} from './tuning.js';

export class Sizes {
  /** Has room for the parameters of each rule and the variables of each property, within reason. */
  readonly first: Universe;
  /** For each subterm, the sorts of the variables that grounding runs through. */
  private readonly shapes: Sort[][];

  constructor({ system, sorts, goals }: Protocol) {
    const inputs = new Set(system.inputs);
    const rules = system.rules.map((rule) => openRule(rule, (symbol) => inputs.has(symbol)));
    const parameters = new Set(rules.flatMap((rule) => rule.parameters));
    const formulas = [system.init, ...system.constraints, safetyOf(system), ...rules.map(({ body }) => body)];
    this.shapes = subterms(formulas).map(({ freeVariables }) =>
      freeVariables.filter((free) => !parameters.has(free)).map(({ sort }) => sort),
    );
    const groups = [...rules.map((rule) => rule.parameters), ...goals.map((goal) => goal.variables)];
    const hinted = (sort: Sort): number => Math.min(system.hints?.sortSizes?.get(sort) ?? 0, LARGEST_HINTED);
    let first: Universe = new Map(sorts.map((sort) => [sort, Math.max(SMALLEST_SORT, hinted(sort))]));
    for (const sort of sorts) {
      const wanted = Math.min(mostOf(sort, groups), LARGEST_UNHINTED);
      if (wanted > first.get(sort)! && this.costOf(grown(first, sort)) <= FIRST_BUDGET)
        first = grown(first, sort);
    }
    this.first = first;
  }

  /** Universes with one more element, of every sort at once if that is affordable. */
  above(universe: Universe): Universe[] {
    const larger: Universe[] = [];
    for (const sort of universe.keys()) {
      const shared = larger.findIndex((other) => this.costOf(grown(other, sort)) <= SHARED_BUDGET);
      if (shared >= 0) larger[shared] = grown(larger[shared], sort);
      else if (this.isAffordable(grown(universe, sort))) larger.push(grown(universe, sort));
    }
    return larger;
  }

  isAffordable(universe: Universe): boolean {
    return this.costOf(universe) <= LARGEST_BUDGET;
  }

  private costOf(universe: Universe): number {
    const tuples = (shape: readonly Sort[]): number =>
      shape.reduce((count, sort) => count * (universe.get(sort) ?? 1), 1);
    return this.shapes.reduce((sum, shape) => sum + tuples(shape), 0);
  }
}

function mostOf(wanted: Sort, groups: readonly (readonly Variable[])[]): number {
  return groups.reduce(
    (most, group) => Math.max(most, group.filter(({ sort }) => sort === wanted).length),
    0,
  );
}

function grown(universe: Universe, sort: Sort): Universe {
  return new Map(universe).set(sort, universe.get(sort)! + 1);
}

/** Has room for both. */
export function joined(first: Universe, second: Universe): Universe {
  return new Map([...first].map(([sort, size]) => [sort, Math.max(size, second.get(sort)!)]));
}

export function fitsIn(inner: Universe, outer: Universe): boolean {
  return [...inner].every(([sort, size]) => size <= outer.get(sort)!);
}
