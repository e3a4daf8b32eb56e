// Finds the simplest lemma that all samples satisfy and one given point does not. A lemma says that some guards
// imply a fact. The guards must hold at the point, and fail in each region where the fact does: a hitting set.
import { all, any, implies, not } from '../../../../logic/build.js';
import { FALSE, type Term } from '../../../../logic/term.js';
import { Hull } from './hull.js';
import type { SamplePoint, SampleRegion, SampleTable } from './samples.js';
import { Template, type TemplateFact } from './template.js';
import type { Thresholds } from './thresholds.js';
import { MOST_HULL_WORK, MOST_HITTING_STEPS, SPARE_POINTS, COSTLIEST_EQUALITY } from '../tuning.js';

export interface GuessedLemma {
  readonly formula: Term;
  readonly cost: number;
  readonly template?: Template;
}

/** A region, with the guards on which it differs from the point. */
interface Neighbour {
  readonly region: SampleRegion;
  readonly differing: readonly number[];
}

interface Choice {
  readonly guards: readonly number[];
  /** Absent: the guards never hold together. */
  readonly fact?: TemplateFact;
  readonly cost: number;
}

function sizeOf(cell: readonly Neighbour[]): number {
  return cell.reduce((size, { region }) => size + region.points.length, 0);
}

export class SampleSeparator {
  /** Nearest first, so that searches branch little. */
  private readonly neighbours: Neighbour[];
  private best: Choice | undefined;
  private steps = 0;

  constructor(
    private readonly table: SampleTable,
    private readonly point: SamplePoint,
    private readonly thresholds: Thresholds,
  ) {
    this.neighbours = table
      .regions()
      .map((region) => {
        const differing: number[] = [];
        for (let guard = 0; guard < point.truths.length; guard++)
          if (region.truths[guard] !== point.truths[guard]) differing.push(guard);
        return { region, differing };
      })
      .sort((a, b) => a.differing.length - b.differing.length);
  }

  /** A lemma with at most `depth` guards and a fact, or with one more guard and no fact. */
  separate(depth: number): GuessedLemma | undefined {
    this.best = undefined;
    this.hit(this.neighbours, depth + 1, (guards) => this.consider(guards));
    this.steps = MOST_HULL_WORK / (this.point.values.length + 4) ** 2;
    this.findEquality(this.neighbours, [], depth, new Set());
    this.table.templates.forEach((template, index) => this.findBound(template, index, depth));
    return this.best && this.guessOf(this.best);
  }

  private guessOf({ guards, fact, cost }: Choice): GuessedLemma {
    const { guards: atoms, premise } = this.table.vocabulary;
    const literals = guards
      .toSorted((a, b) => a - b)
      .map((guard) => (this.point.truths[guard] ? atoms[guard] : not(atoms[guard])));
    if (premise) literals.unshift(premise);
    const conclusion = fact ? fact.template.termOf(fact.side, fact.level) : FALSE;
    const formula = conclusion === FALSE ? any(literals.map(not)) : implies(all(literals), conclusion);
    return { formula, cost, template: fact?.template };
  }

  private within(neighbours: readonly Neighbour[], guard: number): Neighbour[] {
    const truth = this.point.truths[guard];
    return neighbours.filter(({ region }) => region.truths[guard] === truth);
  }

  private cellOf(guards: readonly number[]): readonly Neighbour[] {
    return guards.reduce<readonly Neighbour[]>((cell, guard) => this.within(cell, guard), this.neighbours);
  }

  /** Reports sets of at most `depth` guards that leave out all of these regions. */
  private hit(offenders: readonly Neighbour[], depth: number, report: (guards: number[]) => void): void {
    const { truths } = this.point;
    let steps = MOST_HITTING_STEPS;
    const extend = (left: readonly Neighbour[], guards: number[], tried: ReadonlySet<number>): void => {
      if (left.length === 0) return report(guards);
      if (guards.length === depth || steps-- < 0) return;
      const skipped = guards.length + 1 < depth ? new Set(tried) : undefined;
      for (const guard of left[0].differing) {
        if (tried.has(guard)) continue;
        if (skipped) extend(this.within(left, guard), [...guards, guard], skipped.add(guard));
        else if (left.every(({ region }) => region.truths[guard] !== truths[guard]))
          report([...guards, guard]);
      }
    };
    extend(offenders, [], new Set());
  }

  /** Prefers few and early guards that hold widely, and simple, strong facts. */
  private consider(guards: readonly number[], fact?: TemplateFact): void {
    const { truths } = this.point;
    const guardCost = guards.reduce((sum, guard) => sum + 2 + guard / truths.length, 0);
    const levelCost = fact && fact.side !== 0 ? 1 + Math.log2(1 + Math.abs(fact.level)) / 2 : 0;
    let cost = guardCost + (fact ? fact.template.cost / 2 + levelCost : 0);
    if (this.best && cost >= this.best.cost) return;
    if (fact && guards.length > 0)
      cost += Math.log2(sizeOf(this.neighbours) / sizeOf(this.cellOf(guards))) / 2;
    if (!this.best || cost < this.best.cost) this.best = { guards, fact, cost };
  }

  private findBound(template: Template, index: number, depth: number): void {
    const level = template.levelAt(this.point.values);
    if (!Number.isFinite(level)) return;
    const { neighbours, thresholds } = this;
    const nearest = neighbours[0];
    const sides: TemplateFact['side'][] = template.modulus > 0 ? [0] : [1, -1];
    for (const side of sides) {
      // With no side, the point's level must be left out; with one, all that lies beyond the last threshold before it.
      const limit = side === 0 ? level : thresholds.before(template, side, level, depth);
      const offends = ({ region: { low, high } }: Neighbour): boolean => {
        if (side === 0) return low[index] <= level && level <= high[index];
        return side > 0 ? high[index] > limit : low[index] < limit;
      };
      if (!nearest || !Number.isFinite(limit) || (nearest.differing.length === 0 && offends(nearest)))
        continue;
      if (depth === 0 && neighbours.some(offends)) continue;
      this.hit(neighbours.filter(offends), depth, (guards) => {
        const fact = this.strongestFact(template, index, side, guards);
        if (fact) this.consider(guards, fact);
      });
    }
  }

  private strongestFact(
    template: Template,
    index: number,
    side: TemplateFact['side'],
    guards: readonly number[],
  ): TemplateFact | undefined {
    let [low, high] = [Infinity, -Infinity];
    for (const { region } of this.cellOf(guards)) {
      low = Math.min(low, region.low[index]);
      high = Math.max(high, region.high[index]);
    }
    if (low > high || (side === 0 && low < high)) return undefined;
    if (low === high) return Number.isSafeInteger(low) ? { template, side: 0, level: low } : undefined;
    const level = this.thresholds.from(template, side as 1 | -1, side > 0 ? high : low, guards.length);
    return Number.isSafeInteger(level) ? { template, side, level } : undefined;
  }

  /** Grows the cell's hull from the nearest regions. Once it holds the point, one of those regions has to go. */
  private findEquality(
    cell: readonly Neighbour[],
    guards: number[],
    depth: number,
    tried: ReadonlySet<number>,
  ): void {
    if (cell.length === 0 || this.steps-- < 0) return;
    const { residues } = this.point;
    const hull = new Hull(residues.length);
    const ways = new Set<number>();
    let points = 0;
    for (const { region, differing } of cell) {
      const rank = hull.rank;
      for (const spanning of region.basis) hull.add(spanning.residues);
      points += region.points.length;
      if (hull.rank === rank) continue;
      for (const guard of differing) ways.add(guard);
      if (!hull.contains(residues)) continue;
      const skipped = new Set(tried);
      for (const guard of guards.length < depth ? ways : [])
        if (!tried.has(guard))
          this.findEquality(this.within(cell, guard), [...guards, guard], depth, skipped.add(guard));
      return;
    }
    if (guards.length > 0 && points < hull.rank + SPARE_POINTS) return;
    for (const form of hull.constantForms(residues)) {
      const template = Template.of(form, this.table.vocabulary.features);
      if (!template || (guards.length > 0 && template.cost > COSTLIEST_EQUALITY)) continue;
      const level = template.levelAt(cell[0].region.points[0].values);
      if (Number.isSafeInteger(level) && level !== template.levelAt(this.point.values))
        this.consider(guards, { template, side: 0, level });
    }
  }
}
