// The states that are known to be reachable in an instance. The explorer finds most of them. The solver finds
// the rest, and the explorer goes on from those, unless they have numbers beyond its range.
import type { Trace } from '../../../model/evidence.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import type { Explorer, Lead } from '../../../protocols/explore/explorer.js';
import { traceOf } from '../../../protocols/explore/trace.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { constantOf, type ExactState, type State } from '../../../protocols/instance/layout.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { Samples, type Sample } from '../../../protocols/samples.js';

/** Samples, each with a run that leads to it. */
export interface SampleSource {
  readonly samples: Samples;
  traceTo(sample: number, broken?: Lemma): Trace;
}

class ExactStates extends Samples implements SampleSource {
  readonly samples: Samples = this;
  readonly states: { state: ExactState; isLeafHigh: (leaf: number) => boolean; lead?: Lead }[] = [];

  constructor(private readonly instance: Instance) {
    super(instance);
  }

  get size(): number {
    return this.states.length;
  }

  add(state: ExactState, lead: Lead | undefined): number {
    return this.states.push({ state, isLeafHigh: this.instance.leavesIn(state), lead }) - 1;
  }

  testOf(leaf: number): (index: number) => boolean {
    return (index) => this.states[index].isLeafHigh(leaf);
  }

  traceTo(sample: number): Trace {
    const { state, lead } = this.states[sample];
    const end = traceOf(this.instance, state.positions, [], state.constants);
    return { ...end, steps: [...(lead?.() ?? []), ...end.steps] };
  }
}

export class Reachable {
  readonly sources: readonly SampleSource[];
  private readonly exact: ExactStates;

  /** There is no explorer where the system has values that it cannot list. */
  constructor(
    private readonly instance: Instance,
    readonly explorer: Explorer | undefined,
  ) {
    this.exact = new ExactStates(instance);
    this.sources = explorer ? [explorer, this.exact] : [this.exact];
  }

  addInitial(state: ExactState): Sample {
    return this.add(state, undefined);
  }

  /** The step starts in the sample. */
  addStep({ rule, next }: InstanceCti, { samples, index }: Sample): void {
    const source = this.sources.find((other) => other.samples === samples)!;
    this.explorer?.focusOn(rule);
    this.add(next, () => source.traceTo(index).steps);
  }

  stateOf({ samples, index }: Sample): ExactState {
    if (samples === this.exact) return this.exact.states[index].state;
    const { layout } = this.instance;
    const listed = this.explorer!.instance.layout.cells;
    const positions = this.explorer!.samples.at(index);
    const symbolic = layout.cells.filter(({ symbol }) => layout.isSymbolic(symbol.sort));
    const constants = new Map(
      symbolic.map((cell) => [constantOf(cell), listed[cell.offset!].values[positions[cell.offset!]]]),
    );
    return { positions, constants };
  }

  private add(state: ExactState, lead: Lead | undefined): Sample {
    const { explorer, exact } = this;
    const positions = explorer && this.forExplorer(state, explorer);
    if (!positions) return { samples: exact, index: exact.add(state, lead) };
    const index = explorer.addRoot(positions, lead);
    explorer.exploreAround(index);
    return { samples: explorer.samples, index };
  }

  /** Both instances have their cells in the same order. */
  private forExplorer({ positions, constants }: ExactState, explorer: Explorer): State | undefined {
    const { layout } = this.instance;
    const listed = layout.cells.map((cell, offset) =>
      layout.isSymbolic(cell.symbol.sort)
        ? explorer.instance.layout.cells[offset].values.indexOf(constants.get(constantOf(cell))!)
        : positions[offset],
    );
    return listed.includes(-1) ? undefined : Uint8Array.from(listed);
  }
}
