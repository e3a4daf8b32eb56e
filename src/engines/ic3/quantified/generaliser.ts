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
  type ElementLiteral,
} from '../../../protocols/lemmas/atom.js';
import { Covers } from '../../../protocols/lemmas/covers.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { Separator } from '../../../protocols/lemmas/separator.js';
import { COST, type AtomVocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { Sample, Samples } from '../../../protocols/samples.js';
import { Causes } from './cause.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import type { Cell } from '../../../protocols/instance/circuit.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { symbolsIn } from '../../../logic/walk.js';
import { LIMITS, MOST_GROUND_ATOMS, MOST_PARTS_OF_A_COVER } from './tuning.js';
import type { Surcharges } from './tuning.js';

/** A state that must be shown unreachable, in literals that are true of it. */
export interface InstanceObligation {
  /** They suffice for the step. */
  readonly cause: readonly ElementLiteral[];
  /** The cause, and what else can be said of its cells. */
  readonly relevant: readonly ElementLiteral[];
  readonly aside: readonly ElementLiteral[];
}

interface StandingAtom extends GroundAtom {
  /** Its cells, grouped by the symbol that they belong to. */
  readonly reads: readonly (readonly Cell[])[];
}

export class SampleGeneraliser {
  private readonly elements: readonly Element[];
  private readonly standing: readonly StandingAtom[];
  private readonly causes: Causes;
  private readonly covers: Covers;
  private readonly evaluator: LazyEvaluator;
  private readonly random = new Random();

  constructor(
    private readonly instance: Instance,
    vocabulary: AtomVocabulary,
    private readonly surcharges: Surcharges,
  ) {
    const elements = (this.elements = elementsOf(instance.universe));
    this.standing = groundAtomsOf(vocabulary.standing, instance, elements, MOST_GROUND_ATOMS).map((atom) => ({
      ...atom,
      reads: [...groupBy(this.cellsOf([atom.wire]), ({ symbol }) => symbol).values()],
    }));
    this.causes = new Causes(instance, vocabulary, elements);
    this.covers = new Covers(elements, MOST_PARTS_OF_A_COVER);
    this.evaluator = new LazyEvaluator(instance.circuit);
  }

  obligationOf(cti: InstanceCti): InstanceObligation {
    const { surcharges, evaluator } = this;
    const cause = this.causes.of(cti);
    const focus = new Set(this.cellsOf(this.wiresOf(cause)));
    const relevant = [...cause];
    const aside: ElementLiteral[] = [];
    evaluator.reset(this.instance.leavesIn(cti.state));
    for (const { atom, elements, wire, reads } of this.standing) {
      if (cause.some((other) => other.atom === atom && other.elements.every((e, i) => e === elements[i])))
        continue;
      const isRelevant = reads.every((cells) => cells.some((cell) => focus.has(cell)));
      const cost =
        atom.cost +
        (isRelevant ? 0 : surcharges.aside) +
        (reads.some(([cell]) => this.instance.layout.isSymbolic(cell.symbol.sort)) ? surcharges.numeric : 0) +
        (atom.term.hasBinder ? surcharges.quantified : 0);
      (isRelevant ? relevant : aside).push({ atom, elements, negated: !evaluator.isHigh(wire), cost });
    }
    return { cause, relevant, aside };
  }

  wiresOf(literals: readonly ElementLiteral[]): Wire[] {
    const identity = this.elements.map(({ position }) => position);
    return literals.map((literal) => wireOf(literal, this.instance, identity)!);
  }

  /** A sample that has the cause, up to symmetry. */
  sampleWith({ cause }: InstanceObligation, tables: readonly Samples[]): Sample | undefined {
    return this.separatorFor(tables).sampleWith(cause);
  }

  /** None of the instance's `own` samples may have the cause. The `foreign` ones are respected where they can be. */
  lemmaAgainst(
    { cause, relevant, aside }: InstanceObligation,
    own: readonly Samples[],
    foreign: readonly Samples[],
  ): Lemma {
    const separator = this.separatorFor([...own, ...foreign]);
    // The cube holds of every element alike, or of all but one: that is a `forall` in it, and an `exists` in the lemma.
    const inferred = this.covers.of(cause).map((cover) => ({
      ...cover,
      cost: Math.max(cover.cost, COST.quantified) + this.surcharges.quantified,
    }));
    const near = separator.separate([...relevant, ...inferred], LIMITS);
    const cheaper = { ...LIMITS, cost: Math.min(LIMITS.cost, near.cost - 1) };
    const lemma = separator.separate([...relevant, ...inferred, ...aside], cheaper).lemma ?? near.lemma;
    return lemma ?? (separator.sampleWith(cause) ? this.separatorFor(own) : separator).byDropping(cause);
  }

  private separatorFor(tables: readonly Samples[]): Separator {
    return new Separator(this.elements, tables, this.random, this.instance.deadline);
  }

  private cellsOf(wires: readonly Wire[]): Cell[] {
    const { circuit, layout } = this.instance;
    return circuit.nodesBelow(wires).flatMap((node) => {
      const atom = circuit.atoms.get(node);
      if (atom) return [...symbolsIn(atom)].map((constant) => layout.symbolicCells.get(constant)!);
      return circuit.inputs[node]?.cell ?? [];
    });
  }
}
