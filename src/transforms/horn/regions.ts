// Splits a map whose accesses fall into regions of addresses that never meet: one map for each region, and a scalar
// for a region of one address. Compilers keep the globals, the stack and the heap in one map.
import { all, eq, fold, ite, lambda, select, store } from '../../logic/build.js';
import { byCells, indexFor } from '../../logic/cells.js';
import { constArray } from '../../logic/signature.js';
import { BOOL, INT, type ArraySort, type Sort } from '../../logic/sort.js';
import { Sym, apply, int, variable, type Application, type Term, type Variable } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { reduceTerm } from '../../logic/walk.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import { stepEvaluator } from '../../model/horn-evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { meaningOf, solutionOf } from '../../model/solution.js';
import { cached } from '../../support/cached.js';
import { UniqueNames } from '../../support/unique-names.js';
import { MapFlow, isMemory, type MemoryMap } from './map-flow.js';
import {
  argumentRanges,
  hull,
  intervalsMeet,
  isWithin,
  mayMeet,
  rangesIn,
  type ArgumentRanges,
  type StridedRange,
} from './ranges.js';
import type { HornTransform } from './transform.js';
import { MAPS } from './tuning.js';

type Regions = readonly StridedRange[];

interface SplitClause {
  readonly clause: HornClause;
  /** What stands for each of the old variables. */
  readonly pieces: readonly (readonly Term[])[];
  /** Over the new variables. */
  readonly addresses: readonly (readonly [StridedRange, Term])[];
}

export function splitMaps(horn: HornSystem): HornTransform | undefined {
  if (!horn.predicates.some(({ parameters }) => parameters.some(isMemory))) return undefined;
  const flow = new MapFlow(horn);
  if (flow.maps.length === 0) return undefined;
  const ranges = argumentRanges(horn);
  if (!horn.predicates.every((predicate) => ranges.has(predicate))) return undefined;
  const splitting = new Splitting(horn, flow, ranges);
  return splitting.regions.size > 0 ? splitting : undefined;
}

/** Disjoint ranges, each of which has some of the given ones whole. Undefined if they are too many. */
function regionsOf(addresses: readonly StridedRange[]): Regions | undefined {
  let regions: StridedRange[] = [];
  for (let region of addresses) {
    for (let met; (met = regions.find((other) => mayMeet(region, other))); region = hull(met, region))
      regions = regions.filter((other) => other !== met);
    if (regions.push(region) > MAPS.mostRegions) return undefined;
  }
  return regions;
}

function isCell({ stride }: StridedRange): boolean {
  return stride === 0n;
}

function sortsOfPieces(sort: Sort, regions: Regions | undefined): Sort[] {
  return regions?.map((region) => (isCell(region) ? (sort as ArraySort).element : sort)) ?? [sort];
}

class Splitting implements HornTransform {
  readonly horn: HornSystem;
  readonly regions = new Map<MemoryMap | undefined, Regions>();
  private readonly predicates = new Map<Sym, Sym>();
  private readonly clauses: readonly SplitClause[];
  private readonly rangers = new Map<HornClause, (term: Term) => StridedRange>();

  constructor(
    private readonly old: HornSystem,
    private readonly flow: MapFlow,
    private readonly ranges: ArgumentRanges,
  ) {
    for (const map of flow.maps) {
      const regions = regionsOf(map.accesses.map(({ clause, address }) => this.rangeOf(address, clause)));
      if (regions && (regions.length > 1 || regions.some(isCell))) this.regions.set(map, regions);
    }
    for (const predicate of old.predicates) {
      const sorts = predicate.parameters.flatMap((sort, i) =>
        sortsOfPieces(sort, this.regionsAt(predicate, i)),
      );
      this.predicates.set(predicate, new Sym(predicate.name, sorts, BOOL));
    }
    this.clauses = this.regions.size > 0 ? old.clauses.map((clause) => this.split(clause)) : [];
    const clauses = this.clauses.map(({ clause }) => clause);
    this.horn = { ...old, predicates: [...this.predicates.values()], clauses };
  }

  /** A piece is the map with one fixed value outside its region, so that a write elsewhere leaves it as it is. */
  restoreSolution(solution: Solution): Solution {
    const needsStrides = [...this.regions.values()].some((regions) =>
      regions.some((a, i) => regions.slice(i + 1).some((b) => intervalsMeet(a, b))),
    );
    const pieceOf = (map: Term, region: StridedRange): Term => {
      if (isCell(region)) return select(map, int(region.offset));
      const index = indexFor(map, [map]);
      const cell = select(map, index);
      return lambda([index], ite(isWithin(index, region, needsStrides), cell, defaultValue(cell.sort)));
    };
    return solutionOf(this.old.predicates, (predicate, parameters) => {
      const pieces = parameters.flatMap(
        (own, i) => this.regionsAt(predicate, i)?.map((region) => pieceOf(own, region)) ?? [own],
      );
      const meaning = meaningOf(apply(this.predicates.get(predicate)!, pieces), solution);
      const bounds = parameters.flatMap((own, i) =>
        own.sort === INT ? [isWithin(own, this.ranges.get(predicate)![i], needsStrides)] : [],
      );
      return all([...bounds, byCells(meaning, () => false)]);
    });
  }

  /** A map gets its pieces' values at the addresses that some step names. The other cells cannot matter. */
  restoreDerivation(derivation: Derivation): Derivation {
    const named = new Map<StridedRange, Set<Term>>();
    const evaluators = derivation.steps.map((step) => {
      const { clause, addresses } = this.clauses[step.clause];
      const evaluate = stepEvaluator(clause, step, derivation);
      for (const [region, address] of addresses)
        cached(named, region, () => new Set()).add(evaluate(address));
      return evaluate;
    });
    const steps = derivation.steps.map((step, position) => {
      const old = this.old.clauses[step.clause];
      const values = old.variables.map((own, i) => {
        const pieces = this.clauses[step.clause].pieces[i].map(evaluators[position]);
        const regions = this.regionsAt(old, own);
        if (!regions) return pieces[0];
        let map = constArray(INT, defaultValue((own.sort as ArraySort).element));
        for (const [j, region] of regions.entries())
          for (const address of named.get(region) ?? [])
            map = store(map, address, isCell(region) ? pieces[j] : select(pieces[j], address));
        return map;
      });
      return { ...step, values };
    });
    return { ...derivation, steps };
  }

  private regionsAt(owner: Sym | HornClause, place: number | Term): Regions | undefined {
    return this.regions.get(this.flow.mapAt(owner, place));
  }

  private rangeOf(term: Term, clause: HornClause): StridedRange {
    return cached(this.rangers, clause, () => rangesIn(clause, this.ranges))(term);
  }

  private split(old: HornClause): SplitClause {
    const names = new UniqueNames(old.variables.map(({ name }) => name));
    const cache = new Map<Term, Term[]>();
    const pieces = old.variables.map((own): Variable[] => {
      const regions = this.regionsAt(old, own);
      if (!regions) return [own];
      const parts = sortsOfPieces(own.sort, regions).map((sort, i) =>
        variable(names.take(`${own.name}.${i}`), sort),
      );
      cache.set(own, parts);
      return parts;
    });
    const addresses: [StridedRange, Term][] = [];
    const combine = (term: Term, args: Term[][]): Term[] => {
      const [first, second, third] = args;
      const regions = this.regionsAt(old, term.op === 'ite' ? term : term.args[0]);
      if (!regions) return [fold(term, args.flat())];
      if (term.op === 'ite') return second.map((piece, i) => ite(first[0], piece, third[i]));
      if (term.op === '=') return [all(first.map((piece, i) => eq(piece, second[i])))];
      const range = this.rangeOf(term.args[1], old);
      const at = regions.findIndex((region) => mayMeet(region, range));
      const [piece, address, isScalar] = [first[at], second[0], isCell(regions[at])];
      addresses.push([regions[at], address]);
      if (term.op === 'select') return [isScalar ? piece : select(piece, address)];
      return first.with(at, isScalar ? third[0] : store(piece, address, third[0]));
    };
    const rewrite = (term: Term): Term[] => reduceTerm(term, combine, undefined, cache);
    const atom = ({ symbol, args }: Application): Application =>
      apply(this.predicates.get(symbol)!, args.flatMap(rewrite));
    const clause = {
      ...old,
      variables: pieces.flat(),
      body: old.body.map(atom),
      constraint: rewrite(old.constraint)[0],
      head: old.head && atom(old.head),
    };
    return { clause, pieces, addresses };
  }
}
