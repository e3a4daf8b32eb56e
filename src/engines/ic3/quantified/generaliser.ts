// Generalises a counterexample to induction to the cheapest lemma that no known reachable state breaks, as
// BRAB does. A lemma gets an `exists` from the shape of the cube to block, as in IC3PO.
import { groupBy } from '../../../support/groups.js';
import { Random } from '../../../support/random.js';
import type { Wire } from '../../../protocols/ground.js';
import { LazyEvaluator } from '../../../protocols/instance/lazy-evaluator.js';
import {
  elementsOf,
  groundAtomsOf,
  wireOf,
  type Element,
  type GroundAtom,
  type Literal,
} from '../../../protocols/lemmas/atom.js';
import { Covers } from '../../../protocols/lemmas/covers.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { Separator, type LemmaLimits } from '../../../protocols/lemmas/separator.js';
import { COST, type Vocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { Sample, Samples } from '../../../protocols/samples.js';
import { Causes } from './cause.js';
import type { Cell } from './cells.js';
import type { Breach } from './frames.js';
import type { ExactInstance } from './instance.js';

/** What is added to the cost of a literal that is not part of the cause. */
export interface Taste {
  readonly name: string;
  /** If it speaks of other cells than the cause does. */
  readonly aside: number;
  readonly numeric: number;
  readonly quantified: number;
}

/** A state that must be shown unreachable, in literals that are true of it. */
export interface Obligation {
  /** They suffice for the step. */
  readonly cause: readonly Literal[];
  /** The cause, and what else can be said of its cells. */
  readonly relevant: readonly Literal[];
  readonly aside: readonly Literal[];
}

interface StandingAtom extends GroundAtom {
  /** Its cells, grouped by the symbol that they belong to. */
  readonly reads: readonly (readonly Cell[])[];
}

const MOST_GROUND_ATOMS = 4000;
/** One part for all elements, and one for an element that is set apart. */
const MOST_PARTS_OF_A_COVER = 2;
const LIMITS: LemmaLimits = { cost: 44, steps: 40_000, disequalities: Infinity };

export class Generaliser {
  private readonly elements: readonly Element[];
  private readonly standing: readonly StandingAtom[];
  private readonly causes: Causes;
  private readonly covers: Covers;
  private readonly evaluator: LazyEvaluator;
  private readonly random = new Random();

  constructor(
    private readonly instance: ExactInstance,
    vocabulary: Vocabulary,
    private readonly taste: Taste,
  ) {
    const elements = (this.elements = elementsOf(instance.universe));
    this.standing = groundAtomsOf(vocabulary.standing, instance, elements, MOST_GROUND_ATOMS).map((atom) => ({
      ...atom,
      reads: [...groupBy(this.cellsOf([atom.wire]), ({ origin }) => origin).values()],
    }));
    this.causes = new Causes(instance, vocabulary, elements);
    this.covers = new Covers(elements, MOST_PARTS_OF_A_COVER);
    this.evaluator = new LazyEvaluator(instance.circuit);
  }

  obligationOf(breach: Breach): Obligation {
    const { taste, evaluator } = this;
    const cause = this.causes.of(breach);
    const focus = new Set(this.cellsOf(this.wiresOf(cause)));
    const relevant = [...cause];
    const aside: Literal[] = [];
    evaluator.reset(this.instance.circuit.leavesIn(breach.step));
    for (const { atom, elements, wire, reads } of this.standing) {
      if (cause.some((other) => other.atom === atom && other.elements.every((e, i) => e === elements[i])))
        continue;
      const isRelevant = reads.every((cells) => cells.some((cell) => focus.has(cell)));
      const cost =
        atom.cost +
        (isRelevant ? 0 : taste.aside) +
        (reads.some(([cell]) => !cell.domain) ? taste.numeric : 0) +
        (atom.term.hasBinder ? taste.quantified : 0);
      (isRelevant ? relevant : aside).push({ atom, elements, negated: !evaluator.isHigh(wire), cost });
    }
    return { cause, relevant, aside };
  }

  wiresOf(literals: readonly Literal[]): Wire[] {
    const identity = this.elements.map(({ position }) => position);
    return literals.map((literal) => wireOf(literal, this.instance, identity)!);
  }

  /** A sample that has the cause, up to symmetry. */
  sampleWith({ cause }: Obligation, tables: readonly Samples[]): Sample | undefined {
    return this.separatorFor(tables).sampleWith(cause);
  }

  /** None of the instance's `own` samples may have the cause. The `foreign` ones are respected where they can be. */
  lemmaAgainst(
    { cause, relevant, aside }: Obligation,
    own: readonly Samples[],
    foreign: readonly Samples[],
  ): Lemma {
    const separator = this.separatorFor([...own, ...foreign]);
    // The cube holds of every element alike, or of all but one: that is a `forall` in it, and an `exists` in the lemma.
    const inferred = this.covers
      .of(cause)
      .map((cover) => ({ ...cover, cost: Math.max(cover.cost, COST.quantified) + this.taste.quantified }));
    const near = separator.separate([...relevant, ...inferred], LIMITS);
    const cheaper = { ...LIMITS, cost: Math.min(LIMITS.cost, near.cost - 1) };
    const lemma = separator.separate([...relevant, ...inferred, ...aside], cheaper).lemma ?? near.lemma;
    return lemma ?? (separator.sampleWith(cause) ? this.separatorFor(own) : separator).byDropping(cause);
  }

  private separatorFor(tables: readonly Samples[]): Separator {
    return new Separator(this.elements, tables, this.random, this.instance.deadline);
  }

  private cellsOf(wires: readonly Wire[]): Cell[] {
    return this.instance.cells.within(wires.map((wire) => this.instance.formulaOf(wire)));
  }
}
