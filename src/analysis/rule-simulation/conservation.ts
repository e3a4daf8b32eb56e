// Weighted sums that no sampled step has changed: the place invariants of a Petri net, by sparse elimination. A place
// is a counter, or one value of a variable that has few. Symbols with parameters have laws cell by cell.
import { add, all, eq, forall, ite, multiply, not, variablesFor } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { apply, int, type Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import type { CellChanges } from './firing.js';
import type { Memory } from './memory.js';
import { LARGEST_WEIGHT, LONGEST_SUM } from './tuning.js';

export interface ConservationLaw {
  readonly formula: Term;
  readonly symbols: ReadonlySet<Sym>;
  /** Those that count by their value. */
  readonly counters: ReadonlySet<Sym>;
}

interface Place {
  readonly symbol: Sym;
  /** Undefined for a counter. */
  readonly value: number | undefined;
  /** The sums that give it a weight. */
  readonly sums: Set<WeightedSum>;
}

interface WeightedSum {
  readonly weights: Map<Place, number>;
  law?: ConservationLaw;
}

export class Conservation {
  private readonly places = new Map<Sym, Map<number | undefined, Place>>();

  /** `origin` is an initial state. */
  constructor(
    private readonly memory: Memory,
    private readonly origin: readonly number[],
    private readonly isCounter: (symbol: Sym) => boolean,
  ) {}

  /** Keeps the sums that a step leaves as they are. `before` reads the state that it starts from. */
  observe(changes: CellChanges, before: (cell: number) => number): void {
    const { memory } = this;
    const effects = new Map<string, Map<Place, number>>();
    for (let i = 0; i < changes.length; i += 2) {
      const [cell, value] = [changes[i], changes[i + 1]];
      const symbol = memory.owners[cell];
      const base = memory.baseOf(symbol);
      const key =
        symbol.parameters.length === 0 ? '' : `${cell - base} ${symbol.parameters.map(({ id }) => id)}`;
      const effect = cached(effects, key, () => new Map<Place, number>());
      if (this.isCounter(symbol)) effect.set(this.placeOf(symbol, undefined), value - before(cell));
      else if (symbol.sort.kind !== 'uninterpreted') {
        // The initial value is no place, or each variable would have the law that it has one value.
        if (before(cell) !== this.origin[base]) effect.set(this.placeOf(symbol, before(cell)), -1);
        if (value !== this.origin[base]) effect.set(this.placeOf(symbol, value), 1);
      }
    }
    for (const effect of effects.values()) this.eliminate(effect);
  }

  /** The shortest first. */
  lawsAbout(symbols: readonly Sym[]): ConservationLaw[] {
    const places = symbols.flatMap((symbol) => [...(this.places.get(symbol)?.values() ?? [])]);
    return [...new Set(places.flatMap(({ sums }) => [...sums]))]
      .filter(({ weights }) => weights.size > 1)
      .sort((a, b) => a.weights.size - b.weights.size)
      .map((sum) => (sum.law ??= this.lawOf(sum)));
  }

  private placeOf(symbol: Sym, value: number | undefined): Place {
    return cached(
      cached(this.places, symbol, () => new Map<number | undefined, Place>()),
      value,
      () => {
        const place: Place = { symbol, value, sums: new Set() };
        place.sums.add({ weights: new Map([[place, 1]]) });
        return place;
      },
    );
  }

  private eliminate(effect: ReadonlyMap<Place, number>): void {
    const shifts = new Map<WeightedSum, number>();
    for (const [place, change] of effect)
      for (const sum of place.sums)
        shifts.set(sum, (shifts.get(sum) ?? 0) + change * sum.weights.get(place)!);
    const [pivot, ...others] = [...shifts]
      .filter(([, shift]) => shift !== 0)
      .sort(([a], [b]) => a.weights.size - b.weights.size);
    if (!pivot) return;
    for (const [sum, shift] of others) {
      const scale = shift % pivot[1] === 0 ? 1 : Math.abs(pivot[1]);
      if (scale > 1) for (const [place, weight] of sum.weights) sum.weights.set(place, weight * scale);
      let isTooLarge = scale > LARGEST_WEIGHT;
      for (const [place, weight] of pivot[0].weights) {
        const total = (sum.weights.get(place) ?? 0) - (weight * shift * scale) / pivot[1];
        isTooLarge ||= Math.abs(total) > LARGEST_WEIGHT;
        sum.weights.set(place, total);
        place.sums.add(sum);
        if (total === 0 && sum.weights.delete(place)) place.sums.delete(sum);
      }
      sum.law = undefined;
      if (isTooLarge) for (const place of sum.weights.keys()) place.sums.delete(sum);
    }
    for (const place of pivot[0].weights.keys()) place.sums.delete(pivot[0]);
  }

  /** For a long law that says that exactly one of its places is marked: that at most one is. Solvers find that far easier than a sum. */
  private exclusionOf(weights: ReadonlyMap<Place, number>, parameters: readonly Term[]): Term | undefined {
    const places = [...weights].sort(([a], [b]) => a.symbol.id - b.symbol.id);
    if (
      places.length <= LONGEST_SUM ||
      places.some(([{ value }, weight]) => value === undefined || Math.abs(weight) !== 1)
    )
      return undefined;
    // No place is marked at the start, so the sum is 0. With one weight against all the others, that place stands for its absence.
    const odd = [1, -1]
      .map((sign) => places.filter(([, weight]) => weight === sign))
      .find(({ length }) => length === 1)?.[0][0];
    if (!odd) return undefined;
    const marks = places.map(([place]) => {
      const mark = eq(apply(place.symbol, parameters), this.memory.decode(place.value!, place.symbol.sort));
      return place === odd ? not(mark) : mark;
    });
    const conflicts: Term[] = [];
    const anyOf = (some: readonly Term[]): Term => {
      if (some.length === 1) return some[0];
      const halves = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)].map(anyOf);
      conflicts.push(not(all(halves)));
      return make('or', halves);
    };
    anyOf(marks);
    return all(conflicts);
  }

  private lawOf({ weights }: WeightedSum): ConservationLaw {
    const { memory, origin } = this;
    const places = [...weights.keys()].sort((a, b) => a.symbol.id - b.symbol.id);
    const parameters = variablesFor(places[0].symbol.parameters);
    const sides: [Term[], Term[]] = [[], []];
    let constant = 0;
    for (const place of places) {
      const { symbol, value } = place;
      const [cell, start] = [apply(symbol, parameters), origin[memory.baseOf(symbol)]];
      let weight = weights.get(place)!;
      let amount: Term = cell;
      if (value === undefined) constant += weight * start;
      else if (symbol.sort.kind !== 'bool')
        amount = ite(eq(cell, memory.decode(value, symbol.sort)), int(1), int(0));
      else {
        amount = ite(cell, int(1), int(0));
        if (value === 0) [weight, constant] = [-weight, constant - weight];
      }
      sides[weight > 0 ? 0 : 1].push(multiply(int(Math.abs(weight)), amount));
    }
    const [left, right] =
      sides[0].length > 0 ? [sides[0], [...sides[1], int(constant)]] : [sides[1], [int(-constant)]];
    const symbolsOf = (some: readonly Place[]): Set<Sym> => new Set(some.map(({ symbol }) => symbol));
    return {
      formula: forall(parameters, this.exclusionOf(weights, parameters) ?? eq(add(...left), add(...right))),
      symbols: symbolsOf(places),
      counters: symbolsOf(places.filter(({ value }) => value === undefined)),
    };
  }
}
