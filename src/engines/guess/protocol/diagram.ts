// The literals that are true in a counterexample to induction, and how much each has to do with the CTI.
import type { Wire } from '../../../protocols/ground.js';
import type { Cell, CellInput } from '../../../protocols/instance/circuit.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { LazyEvaluator } from '../../../protocols/instance/lazy-evaluator.js';
import {
  elementsOf,
  groundAtomsOf,
  type Atom,
  type Element,
  type GroundAtom,
  type ElementLiteral,
} from '../../../protocols/lemmas/atom.js';
import { Covers } from '../../../protocols/lemmas/covers.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import type { Sym } from '../../../logic/term.js';
import { MOST_GROUND_ATOMS, MOST_PARTS_OF_A_COVER, SURCHARGE } from './tuning.js';

interface Diagram {
  /** Those that the reasons of the CTI imply. */
  readonly reasoned: readonly ElementLiteral[];
  /** Those that they imply together with the rigid symbols. */
  readonly withRigid: readonly ElementLiteral[];
  readonly others: readonly ElementLiteral[];
}

export class CtiDiagrams {
  readonly elements: readonly Element[];
  readonly covers: Covers;
  private readonly groundAtoms: readonly GroundAtom[];
  private readonly simulation: LazyEvaluator;

  constructor(
    private readonly instance: Instance,
    vocabulary: readonly Atom[],
    private readonly background: ReadonlySet<Sym>,
  ) {
    this.elements = elementsOf(instance.universe);
    this.covers = new Covers(this.elements, MOST_PARTS_OF_A_COVER);
    this.groundAtoms = groundAtomsOf(vocabulary, instance, this.elements, MOST_GROUND_ATOMS);
    this.simulation = new LazyEvaluator(instance.circuit);
  }

  of({ state, reasons }: InstanceCti): Diagram {
    const isReason = this.knownFrom(reasons);
    const tiers = [
      { isKnown: isReason, surcharge: 0 },
      {
        isKnown: (input: CellInput) => this.background.has(input.cell.symbol) || isReason(input),
        surcharge: SURCHARGE.rigid,
      },
      { isKnown: () => true, surcharge: SURCHARGE.irrelevant },
    ];
    let undecided = this.groundAtoms;
    const [reasoned, withRigid, others] = tiers.map(({ isKnown, surcharge }) => {
      this.simulation.reset((leaf) => {
        const input = this.instance.circuit.inputs[leaf];
        return input && isKnown(input) ? state.positions[input.cell.offset!] === input.position : undefined;
      });
      const literals: ElementLiteral[] = [];
      undecided = undecided.filter(({ atom, elements, wire }) => {
        const negated = this.simulation.isHigh(wire ^ 1);
        if (!negated && !this.simulation.isHigh(wire)) return true;
        literals.push({ atom, elements, negated, cost: atom.cost + surcharge });
        return false;
      });
      return literals;
    });
    return { reasoned, withRigid, others };
  }

  /** Of an enumeration, a reason may say no more than that the cell lacks some value. */
  private knownFrom(reasons: ReadonlySet<Wire>): (input: CellInput) => boolean {
    const whole = new Set<Cell>();
    for (const wire of reasons) {
      const { cell } = this.instance.circuit.inputs[wire >> 1]!;
      if (cell.symbol.sort.kind !== 'datatype' || cell.wires.includes(wire)) whole.add(cell);
    }
    return ({ cell, position }) => whole.has(cell) || reasons.has(cell.wires[position] ^ 1);
  }
}
