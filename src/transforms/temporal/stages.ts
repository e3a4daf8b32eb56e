// A loop of regions, each of which leads into the next, as one recurrent set.
import { all, any, asArray, eq, forall, ite, select, variablesFor } from '../../logic/build.js';
import { apply, bitVec, int, type Sym, type Term } from '../../logic/term.js';
import type { RecurrentSet, TraceStep } from '../../model/evidence.js';

/** From each state of `region`, the move that `successors` give is a step into the next stage. */
export interface LoopStage {
  readonly region: Term;
  /** Symbols that are left out keep their values. */
  readonly successors: ReadonlyMap<Sym, Term>;
}

/**
 * All states of the stage at `badAt` are bad. Where stages overlap, the one nearest before that counts.
 * `inBits` keeps a circuit's obligations free of arithmetic.
 */
export function recurrentSetOf(
  stages: readonly LoopStage[],
  badAt: number,
  inBits: boolean = false,
): RecurrentSet {
  const rankOf = (distance: number): Term =>
    inBits ? bitVec(distance, 32 - Math.clz32(stages.length)) : int(distance);
  const byDistance = stages.map((_, distance) => stages[(badAt - distance + stages.length) % stages.length]);
  const choose = (valueIn: (stage: LoopStage, distance: number) => Term): Term =>
    byDistance
      .map(valueIn)
      .reduceRight((otherwise, value, distance) => ite(byDistance[distance].region, value, otherwise));
  const moved = new Set(stages.flatMap(({ successors }) => [...successors.keys()]));
  const moves = [...moved].map(
    (symbol) => [symbol, choose(({ successors }) => successors.get(symbol) ?? asArray(symbol))] as const,
  );
  return {
    kind: 'recurrent-set',
    region: any(stages.map(({ region }) => region)),
    successors: new Map(moves.filter(([symbol, value]) => value !== asArray(symbol))),
    ranks: stages.length > 1 ? [choose((_, distance) => rankOf(distance))] : [],
  };
}

export function hasValues(values: ReadonlyMap<Sym, Term>): Term {
  return all(
    [...values].map(([symbol, value]) => {
      const parameters = variablesFor(symbol.parameters);
      return forall(parameters, eq(apply(symbol, parameters), parameters.reduce<Term>(select, value)));
    }),
  );
}

/** One stage for each state of a loop. */
export function stagesOfLoop(loop: readonly TraceStep[]): LoopStage[] {
  return loop.map(({ values }, position) => ({
    region: hasValues(values),
    successors: loop[(position + 1) % loop.length].values,
  }));
}
