// Finds the cheapest lemma that is true in all samples and excludes a state. Its cube is a set of the state's
// literals, with a variable for each element, such that every sample under every mapping breaks one of them.
import type { Deadline } from '../../support/deadline.js';
import type { Random } from '../../support/random.js';
import { BLOCK_WORDS, type Sample, type Samples } from '../samples.js';
import { UNMAPPED, wireOf, type Element, type ElementLiteral } from './atom.js';
import { cubeOf, elementsIn, generalised, lemmaAgainst, type ElementCube } from './cube.js';
import { cheapestHittingSet, type SearchLimits } from './hitting-set.js';
import type { Lemma } from './lemma.js';
import { Matcher, type Match } from './matcher.js';

export interface LemmaLimits extends SearchLimits {
  /** A lemma with many is most often one that counts the elements of the sampled instances. */
  readonly disequalities: number;
}

export interface SeparatingLemma {
  readonly lemma?: Lemma;
  readonly cost: number;
  /** A sample that satisfies all the literals, so that no lemma can be made of them. */
  readonly matchingSample?: Sample;
}

export class Separator {
  private readonly matcher: Matcher;
  private readonly spare = new Int32Array(BLOCK_WORDS);

  /** `elements` are those of the instance that the states to exclude belong to. */
  constructor(
    private readonly elements: readonly Element[],
    tables: readonly Samples[],
    private readonly random: Random,
    private readonly deadline: Deadline,
  ) {
    this.matcher = new Matcher(elements.length, tables, random);
  }

  separate(diagram: readonly ElementLiteral[], limits: LemmaLimits): SeparatingLemma {
    // Of an enumeration, "is not a" makes a stronger lemma than "is b".
    const literals = diagram.toSorted((a, b) => a.cost - b.cost || Number(b.negated) - Number(a.negated));
    const items = literals.map(({ cost, elements }) => ({
      cost,
      shared: elements.reduce((bits, { index }) => bits | (1 << index), 0),
    }));
    let matchingSample: Sample | undefined;
    const missedRow = (chosen: readonly number[]): number[] | undefined => {
      const match = this.matcher.match(cubeOf(chosen.map((item) => literals[item])));
      if (!match) return undefined;
      const row = this.brokenIn(match, literals);
      if (row.length === 0) matchingSample = firstOf(match);
      return row;
    };
    let best: SeparatingLemma | undefined;
    const accepts = (chosen: readonly number[]): boolean => {
      const found = chosen.map((item) => literals[item]);
      const cube = this.generalised(found);
      if (cube.apart.length > limits.disequalities) return false;
      best = {
        lemma: lemmaAgainst(cube),
        cost: found.reduce((sum, { cost }) => sum + cost, elementsIn(found).length),
      };
      return true;
    };
    const solved = cheapestHittingSet(items, { missedRow, accepts }, limits, this.deadline);
    return solved ? best! : { cost: Infinity, matchingSample };
  }

  /** A sample that satisfies all the literals, under some mapping. */
  sampleWith(literals: readonly ElementLiteral[]): Sample | undefined {
    const match = this.matcher.match(cubeOf(literals));
    return match && firstOf(match);
  }

  /** Not the cheapest lemma, but quick to find. No sample may satisfy all the literals. The first go first. */
  byDropping(literals: readonly ElementLiteral[]): Lemma {
    const needed = literals.reduce((kept, literal) => {
      const rest = kept.filter((other) => other !== literal);
      return this.sampleWith(rest) ? kept : rest;
    }, literals);
    return lemmaAgainst(this.generalised(needed));
  }

  private generalised(literals: readonly ElementLiteral[]): ElementCube {
    return generalised(cubeOf(literals), this.elements.length, (other) => !this.matcher.match(other));
  }

  /** The literals that are false in one of the matching samples, chosen greedily so that they are few. */
  private brokenIn(
    { samples: { ground }, block, mask, mapping }: Match,
    literals: readonly ElementLiteral[],
  ): number[] {
    for (const [sort, size] of ground.universe) {
      const elements = this.elements.filter((element) => element.sort === sort);
      const taken = elements.map(({ index }) => mapping[index]);
      const free = this.random.shuffled(
        [...Array(size).keys()].filter((position) => !taken.includes(position)),
      );
      for (const { index } of elements)
        if (mapping[index] === UNMAPPED) mapping[index] = free.pop() ?? UNMAPPED;
    }
    const broken: number[] = [];
    literals.forEach((literal, item) => {
      const wire = wireOf(literal, ground, mapping);
      if (wire !== undefined && block.restrict(mask, wire, this.spare)) mask.set(this.spare);
      else broken.push(item);
    });
    return broken;
  }
}

function firstOf({ samples, block, mask }: Match): Sample {
  return { samples, index: block.firstIn(mask) };
}
