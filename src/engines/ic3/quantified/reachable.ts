// The states that are known to be reachable in an instance. The explorer finds most of them. The solver finds
// the rest, and the explorer goes on from those, unless they have numbers beyond its range.
import type { Trace } from '../../../model/evidence.js';
import type { Explorer, Lead } from '../../../protocols/explore/explorer.js';
import type { State } from '../../../protocols/instance/layout.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { Samples, type Sample } from '../../../protocols/samples.js';
import type { Codes } from './cells.js';
import type { ExactInstance } from './instance.js';

/** Samples, each with a run that leads to it. */
export interface Source {
  readonly samples: Samples;
  traceTo(sample: number, broken?: Lemma): Trace;
}

class ExactStates extends Samples implements Source {
  readonly samples: Samples = this;
  readonly states: { codes: Codes; isLeafHigh: (leaf: number) => boolean; lead?: Lead }[] = [];

  constructor(private readonly instance: ExactInstance) {
    super(instance);
  }

  get size(): number {
    return this.states.length;
  }

  add(codes: Codes, lead: Lead | undefined): number {
    return this.states.push({ codes, isLeafHigh: this.instance.circuit.leavesIn(codes), lead }) - 1;
  }

  testOf(leaf: number): (index: number) => boolean {
    return (index) => this.states[index].isLeafHigh(leaf);
  }

  traceTo(sample: number): Trace {
    const { codes, lead } = this.states[sample];
    const end = this.instance.traceOf(codes);
    return { ...end, steps: [...(lead?.() ?? []), ...end.steps] };
  }
}

export class Reachable {
  readonly sources: readonly Source[];
  private readonly exact: ExactStates;

  /** There is no explorer where the system has values that it cannot list. */
  constructor(
    private readonly instance: ExactInstance,
    readonly explorer: Explorer | undefined,
  ) {
    this.exact = new ExactStates(instance);
    this.sources = explorer ? [explorer, this.exact] : [this.exact];
  }

  addInitial(codes: Codes): Sample {
    return this.add(codes, undefined);
  }

  /** The step starts in the sample. */
  addStep(step: Codes, { samples, index }: Sample): void {
    const source = this.sources.find((other) => other.samples === samples)!;
    this.explorer?.focusOn(this.instance.moveIn(step).rule);
    this.add(this.instance.successorIn(step), () => source.traceTo(index).steps);
  }

  codesOf({ samples, index }: Sample): Codes {
    if (samples === this.exact) return this.exact.states[index].codes;
    const { cells, stateCells } = this.instance;
    const { layout } = this.explorer!.instance;
    const state = this.explorer!.samples.at(index);
    return Int32Array.from(stateCells, ({ domain }, offset) =>
      domain ? state[offset] : cells.encode(layout.cells[offset].values[state[offset]]),
    );
  }

  private add(codes: Codes, lead: Lead | undefined): Sample {
    const { explorer, exact } = this;
    const state = explorer && this.forExplorer(codes, explorer);
    if (!state) return { samples: exact, index: exact.add(codes, lead) };
    const index = explorer.addRoot(state, lead);
    explorer.exploreAround(index);
    return { samples: explorer.samples, index };
  }

  /** Both instances have their cells in the same order. */
  private forExplorer(codes: Codes, { instance: { layout } }: Explorer): State | undefined {
    const { cells, stateCells } = this.instance;
    const positions = stateCells.map((cell, offset) =>
      cell.domain ? codes[offset] : layout.cells[offset].values.indexOf(cells.valueIn(codes, cell)),
    );
    return positions.includes(-1) ? undefined : Uint8Array.from(positions);
  }
}
