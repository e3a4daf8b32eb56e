// Looks for a sample that satisfies a cube, under some mapping of the cube's elements.
import type { Random } from '../../support/random.js';
import type { Ground } from '../ground.js';
import { BLOCK_WORDS, type SampleBlock, type Samples } from '../samples.js';
import { UNMAPPED, wireOf, type Element, type ElementLiteral } from './atom.js';
import type { ElementCube } from './cube.js';

/** The samples of `mask` satisfy the cube under the mapping. */
export interface Match {
  readonly samples: Samples;
  readonly block: SampleBlock;
  readonly mask: Int32Array;
  readonly mapping: number[];
}

/** An element to map, and what can be tested once it is mapped. The first stage has no element. */
interface Stage {
  readonly element?: Element;
  readonly apartFrom: readonly Element[];
  readonly literals: readonly ElementLiteral[];
  readonly start: number;
}

const EVERY_STATE = new Int32Array(BLOCK_WORDS).fill(-1);
const STARTS = 60;

export class Matcher {
  private readonly masks: Int32Array[] = [];

  /** `elementCount` is that of the instance that cubes come from. They may have a few more of their own. */
  constructor(
    private readonly elementCount: number,
    private readonly tables: readonly Samples[],
    private readonly random: Random,
  ) {}

  /** The match is valid until the next call. */
  match(cube: ElementCube): Match | undefined {
    const stages = this.stagesOf(cube);
    const mapping = new Array<number>(this.elementCount + stages.length).fill(UNMAPPED);
    while (this.masks.length < stages.length) this.masks.push(new Int32Array(BLOCK_WORDS));
    for (const samples of this.tables)
      for (const block of samples.blocks()) {
        samples.ground.deadline.check();
        if (this.extend(stages, 0, mapping, samples.ground, block))
          return { samples, block, mask: this.masks[stages.length - 1], mapping };
      }
    return undefined;
  }

  /** Maps first the elements of short and costly literals, which are likely to rule out whole blocks. */
  private stagesOf({ literals, apart }: ElementCube): Stage[] {
    const rank = ({ atom, negated, elements }: ElementLiteral): number =>
      elements.length - atom.cost + (negated ? 3 : 0);
    const order = [
      ...new Set(literals.toSorted((a, b) => rank(a) - rank(b)).flatMap(({ elements }) => elements)),
    ];
    const stageOf = (elements: readonly Element[]): number =>
      Math.max(0, ...elements.map((e) => order.indexOf(e) + 1));
    return [undefined, ...order].map((element, stage) => ({
      element,
      apartFrom: apart.filter((pair) => stageOf(pair) === stage).map(([a, b]) => (a === element ? b : a)),
      literals: literals.filter(({ elements }) => stageOf(elements) === stage),
      start: this.random.below(STARTS),
    }));
  }

  private extend(
    stages: readonly Stage[],
    depth: number,
    mapping: number[],
    ground: Ground,
    block: SampleBlock,
  ): boolean {
    if (depth === stages.length) return true;
    const { element, apartFrom, literals, start } = stages[depth];
    const size = element ? ground.universe.get(element.sort)! : 1;
    const mask = this.masks[depth];
    positions: for (let i = 0; i < size; i++) {
      const position = (start + i) % size;
      for (const other of apartFrom) if (mapping[other.index] === position) continue positions;
      if (element) mapping[element.index] = position;
      let from = depth === 0 ? EVERY_STATE : this.masks[depth - 1];
      for (const literal of literals) {
        if (!block.restrict(from, wireOf(literal, ground, mapping)!, mask)) continue positions;
        from = mask;
      }
      if (from !== mask) mask.set(from);
      if (this.extend(stages, depth + 1, mapping, ground, block)) return true;
    }
    return false;
  }
}
