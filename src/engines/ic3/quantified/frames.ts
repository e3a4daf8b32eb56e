// The lemmas of IC3 on one instance. Each has its own activation literal, so an unsatisfiable core says
// which lemmas support which. That saves most queries when lemmas move up, and shows when a set is inductive.
import { eq } from '../../../logic/build.js';
import { apply } from '../../../logic/term.js';
import { takesElementsInOrder } from '../../../protocols/instance/symmetry.js';
import type { Wire } from '../../../protocols/ground.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import type { Codes } from './cells.js';
import { groundSolver, type GroundSolver } from './ground-solver.js';
import type { ExactInstance } from './instance.js';

/** A lemma's place in the frames. */
export interface Entry {
  readonly lemma: Lemma;
  readonly activation: Wire;
  /** It holds in all states within this many steps of the initial ones. */
  level: number;
  /** A step from where these and the lemma hold keeps the lemma. */
  support?: readonly Entry[];
  /** The last step that kept it from moving up. */
  obstacle?: Codes;
  isRefuted: boolean;
}

/** The values of all cells in a step after which all the `target` wires are high. */
export interface Breach {
  readonly step: Codes;
  readonly target: readonly Wire[];
}

export class Frames implements Disposable {
  entries: Entry[] = [];
  private readonly solver: GroundSolver;
  private readonly trusted = new Set<Lemma>();

  constructor(
    readonly instance: ExactInstance,
    private readonly counts: { queries: number },
  ) {
    this.solver = groundSolver(instance.circuit, instance.deadline);
    for (const constraint of instance.constraints) this.solver.assert(constraint);
  }

  initialStateWith(wires: readonly Wire[]): Codes | undefined {
    return this.solver.solve([this.instance.init, ...wires]) ? this.solver.codes() : undefined;
  }

  initialStateBreaking(lemma: Lemma): Codes | undefined {
    for (const wires of this.representativesOf(lemma)) {
      const state = this.initialStateWith(wires);
      if (state) return state;
    }
    return undefined;
  }

  /** The lemma must hold in the initial states. */
  add(lemma: Lemma, level: number): Entry {
    const activation = this.instance.circuit.leaf();
    for (const wires of lemma.cubesIn(this.instance))
      this.solver.add([activation, ...wires].map((wire) => wire ^ 1));
    const entry = { lemma, activation, level, isRefuted: false };
    this.entries.push(entry);
    return entry;
  }

  /** Takes in those of the invariants that are new. */
  trust(invariants: readonly Lemma[]): void {
    for (const lemma of invariants) {
      if (!this.trusted.has(lemma) && lemma.canBeGroundedIn(this.instance))
        this.add(lemma, Infinity).support = [];
      this.trusted.add(lemma);
    }
  }

  drop(entry: Entry): void {
    entry.isRefuted = true;
    this.solver.add([entry.activation ^ 1]);
    this.entries = this.entries.filter((other) => other !== entry);
  }

  /** Moves the lemma up to `level`, unless a step from the frame below breaks it. */
  tryRaise(entry: Entry, level: number): Breach | undefined {
    const { instance } = this;
    if (!entry.support?.every((other) => !other.isRefuted && other.level >= level - 1)) {
      const frame = level === 1 ? [] : this.entries.filter((other) => other.level >= level - 1);
      frame.sort((a, b) => (a.level === b.level ? 0 : b.level - a.level));
      const assumed = level === 1 ? [instance.init] : [entry, ...frame].map(({ activation }) => activation);
      const support = new Set<Entry>();
      for (const target of this.representativesOf(entry.lemma)) {
        const after = target.map((wire) => instance.afterStep(wire));
        if (this.solve([...after, instance.enabled, ...assumed]))
          return { step: (entry.obstacle = this.solver.codes()), target };
        const isNeeded = this.solver.core();
        for (const other of frame) if (isNeeded(other.activation)) support.add(other);
      }
      if (level > 1) entry.support = [...support];
    }
    entry.level = level;
    entry.obstacle = undefined;
    return undefined;
  }

  /** The roots and all that supports them, if together they are inductive. */
  closureOf(roots: readonly Entry[]): Entry[] | undefined {
    const closure = new Set(roots);
    for (const { support, isRefuted } of closure) {
      if (!support || isRefuted) return undefined;
      for (const other of support) closure.add(other);
    }
    return [...closure];
  }

  /** A step from exactly this state that breaks the lemma. */
  breachFrom(state: Codes, lemma: Lemma): Codes | undefined {
    const { instance } = this;
    const { circuit, cells } = instance;
    const pinned = instance.stateCells.map((cell) =>
      circuit.literalOf(eq(apply(cell.symbol), cells.valueIn(state, cell))),
    );
    const broken = lemma
      .cubesIn(instance)
      .map((wires) => circuit.all(wires.map((wire) => instance.afterStep(wire))));
    return this.solve([...pinned, instance.enabled, circuit.any(broken)]) ? this.solver.codes() : undefined;
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  /** One way to break the lemma from each orbit. The frames are symmetric, so queries about these suffice. */
  private representativesOf(lemma: Lemma): (readonly Wire[])[] {
    return lemma
      .violationsIn(this.instance)
      .filter(({ positions }) => takesElementsInOrder(lemma.variables, positions))
      .map(({ wires }) => wires);
  }

  private solve(assumptions: readonly Wire[]): boolean {
    this.counts.queries++;
    this.instance.deadline.check();
    return this.solver.solve(assumptions);
  }
}
