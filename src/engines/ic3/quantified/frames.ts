// The lemmas of IC3 on one instance. Each has its own activation literal, so an unsatisfiable core says
// which lemmas support which. That saves most queries when lemmas move up, and shows when a set is inductive.
import { LOW } from '../../../logic/aig/aig.js';
import { eq } from '../../../logic/build.js';
import { Consecution, type InstanceCti, type Threat } from '../../../protocols/consecution.js';
import type { Wire } from '../../../protocols/ground.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { constantOf, type ExactState } from '../../../protocols/instance/layout.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { assert } from '../../../support/assert.js';

/** A lemma's place in the frames. */
export interface FrameEntry {
  readonly lemma: Lemma;
  readonly activation: Wire;
  /** It holds in all states within this many steps of the initial ones. */
  level: number;
  /** A step from where these and the lemma hold keeps the lemma. */
  support?: readonly FrameEntry[];
  /** The last state that kept it from moving up: its counterexample to pushing. */
  obstacle?: ExactState;
  threats?: readonly Threat[];
  isRefuted: boolean;
}

export class InstanceFrames implements Disposable {
  entries: FrameEntry[] = [];
  private readonly consecution: Consecution;
  private readonly trusted = new Set<Lemma>();

  constructor(
    readonly instance: Instance,
    private readonly counts: { queries: number },
  ) {
    this.consecution = new Consecution(instance);
  }

  initialStateWith(wires: readonly Wire[]): ExactState | undefined {
    const { solver } = this.consecution;
    return solver.solve([this.instance.init, ...wires]) ? solver.state() : undefined;
  }

  initialStateBreaking(lemma: Lemma): ExactState | undefined {
    const { circuit } = this.instance;
    return this.initialStateWith([
      circuit.any(lemma.cubesIn(this.instance).map((cube) => circuit.all(cube))),
    ]);
  }

  /** The lemma must hold in the initial states. */
  add(lemma: Lemma, level: number): FrameEntry {
    const entry = { lemma, activation: this.consecution.activationOf(lemma), level, isRefuted: false };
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

  drop(entry: FrameEntry): void {
    entry.isRefuted = true;
    this.consecution.forget(entry.lemma);
    this.entries = this.entries.filter((other) => other !== entry);
  }

  /** Moves the lemma up to `level`, unless a step from the frame below breaks it. */
  tryRaise(entry: FrameEntry, level: number): InstanceCti | undefined {
    assert(entry.level < level && !entry.isRefuted, 'only a standing lemma moves, and only up');
    const { consecution, instance } = this;
    const { lemma } = entry;
    if (!entry.support?.every((other) => !other.isRefuted && other.level >= level - 1)) {
      const frame = level === 1 ? [] : this.entries.filter((other) => other.level >= level - 1);
      frame.sort((a, b) => (a.level === b.level ? 0 : b.level - a.level));
      const assumed = level === 1 ? [instance.init] : [entry, ...frame].map(({ activation }) => activation);
      entry.threats ??= consecution
        .actionsTouching(lemma)
        .map((action) => consecution.threatOf(action, lemma));
      const cti = this.ctiAmong(entry.threats, lemma, assumed);
      entry.obstacle = cti?.state;
      if (cti) return cti;
      const isNeeded = consecution.solver.core();
      if (level > 1) entry.support = frame.filter(({ activation }) => isNeeded(activation));
    }
    entry.level = level;
    entry.obstacle = undefined;
    return undefined;
  }

  /** The roots and all that supports them, if together they are inductive. */
  closureOf(roots: readonly FrameEntry[]): FrameEntry[] | undefined {
    const closure = new Set(roots);
    for (const { support, isRefuted } of closure) {
      if (!support || isRefuted) return undefined;
      for (const other of support) closure.add(other);
    }
    return [...closure];
  }

  /** The same rule breaks the same lemma, from exactly this state. */
  replay({ rule, lemma }: InstanceCti, { positions, constants }: ExactState): InstanceCti | undefined {
    const { consecution, instance } = this;
    const { circuit, layout } = instance;
    const pinned = layout.cells.map((cell) =>
      layout.isSymbolic(cell.symbol.sort)
        ? circuit.atom(eq(cell.values[0], constants.get(constantOf(cell))!))
        : cell.wires[positions[cell.offset!]],
    );
    const threats = instance.allActionsOf(rule).map((action) => consecution.threatOf(action, lemma, false));
    return this.ctiAmong(threats, lemma, pinned);
  }

  [Symbol.dispose](): void {
    this.consecution[Symbol.dispose]();
  }

  private ctiAmong(
    threats: readonly Threat[],
    lemma: Lemma,
    assumed: readonly Wire[],
  ): InstanceCti | undefined {
    const { consecution, instance } = this;
    this.counts.queries++;
    instance.deadline.check();
    const possible = threats.filter(({ wire }) => wire !== LOW);
    const isReal = consecution.solver.solve([
      instance.circuit.any(possible.map(({ wire }) => wire)),
      ...assumed,
    ]);
    return isReal ? consecution.ctiOf(lemma, possible) : undefined;
  }
}
