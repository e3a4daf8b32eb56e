// IC3 on one finite instance. A lemma is a guess that no known reachable state contradicts. It is then
// an obligation of its own, as in Quip: a run that breaks it is no bug, but gives more reachable states.
import type { Trace } from '../../../model/evidence.js';
import { showTerm } from '../../../smtlib/printer.js';
import { LazyEvaluator } from '../../../protocols/instance/lazy-evaluator.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import type { Sample, Samples } from '../../../protocols/samples.js';
import { Unsupported } from '../../../support/unsupported.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import { traceOf } from '../../../protocols/explore/trace.js';
import type { ExactState } from '../../../protocols/instance/layout.js';
import type { FrameEntry, InstanceFrames } from './frames.js';
import { SampleGeneraliser, type InstanceObligation } from './generaliser.js';
import type { Surcharges } from './tuning.js';
import { Reachable, type SampleSource } from './reachable.js';
import type { InstanceProof, Instances } from './instances.js';
import { FIRST_STEPS, MOST_STEPS, STEPS_PER_GUESS, WEIGHT_OF_A_WRONG_GUESS } from './tuning.js';

export class InstanceIc3 {
  private readonly goals = new Set<FrameEntry>();
  private readonly evaluator: LazyEvaluator;
  // Where the property is inductive, these two are never needed.
  private madeReachable: Reachable | undefined;
  private madeGeneraliser: SampleGeneraliser | undefined;
  /** Of other instances. */
  private foreign: readonly SampleSource[] = [];
  private top: number = 0;
  private isTurnOver: () => boolean = () => false;
  private guesses: number = 0;
  private bug: Trace | undefined;

  /** `seeds` are guesses to start from. */
  constructor(
    private readonly instances: Instances,
    private readonly frames: InstanceFrames,
    private readonly surcharges: Surcharges,
    seeds: readonly Lemma[],
  ) {
    const { instance } = frames;
    this.evaluator = new LazyEvaluator(instance.circuit);
    for (const goal of instances.protocol.goals) {
      const state = frames.initialStateBreaking(goal);
      if (state) this.bug = traceOf(instance, state.positions, [], state.constants);
      else this.goals.add(frames.add(goal, 0));
    }
    for (const seed of seeds)
      if (seed.canBeGroundedIn(instance) && !frames.initialStateBreaking(seed)) frames.add(seed, 0);
  }

  /** All guesses that still stand. */
  get standing(): Lemma[] {
    return this.frames.entries
      .filter((entry) => !this.goals.has(entry) && entry.level < Infinity)
      .map(({ lemma }) => lemma);
  }

  /** Gives nothing if its turn is over first. It can then be run again. */
  run(isTurnOver: () => boolean): InstanceProof | Trace | undefined {
    const { counts, protocol } = this.instances;
    const goals = [...this.goals];
    this.isTurnOver = isTurnOver;
    while (!this.bug && goals.every((goal) => this.raise(goal, this.top))) {
      const closure = this.frames.closureOf(goals);
      if (closure) return proofFrom(closure);
      counts.frames = Math.max(counts.frames, ++this.top);
      this.frames.trust(protocol.known());
      this.push(this.top);
    }
    return this.bug;
  }

  private get reachable(): Reachable {
    const { instance } = this.frames;
    return (this.madeReachable ??= new Reachable(instance, this.instances.explorerFor(instance.universe)));
  }

  private get generaliser(): SampleGeneraliser {
    return (this.madeGeneraliser ??= new SampleGeneraliser(
      this.frames.instance,
      this.instances.vocabulary,
      this.surcharges,
    ));
  }

  private push(top: number): void {
    for (let level = 1; level <= top; level++) {
      for (const entry of this.frames.entries.filter((other) => other.level === level - 1)) {
        const isStillStuck = entry.obstacle && !this.excluding(entry.obstacle, level - 1);
        if (entry.isRefuted || isStillStuck) continue;
        const cti = this.frames.tryRaise(entry, level);
        if (cti && level === 1) this.reach(cti);
      }
    }
  }

  /** Moves the lemma up to the level, unless it turns out false, a bug is found or the turn ends. */
  private raise(entry: FrameEntry, level: number): boolean {
    while (entry.level < level && this.isOpen(entry)) {
      const cti = this.frames.tryRaise(entry, level);
      if (cti && level === 1) this.reach(cti);
      else if (cti) this.block(cti, entry, level - 1);
    }
    return this.isOpen(entry);
  }

  private isOpen(entry: FrameEntry): boolean {
    return !entry.isRefuted && !this.bug && !this.isTurnOver();
  }

  /** Takes the first state of a counterexample to induction (CTI) out of the frame, or shows that the broken lemma is false. */
  private block(cti: InstanceCti, broken: FrameEntry, level: number): void {
    let obligation: InstanceObligation | undefined;
    while (this.isOpen(broken)) {
      let entry = this.excluding(cti.state, 0);
      entry ??= this.conjecture((obligation ??= this.generaliser.obligationOf(cti)), cti, broken);
      if (entry && this.raise(entry, level)) return;
    }
  }

  /** The highest lemma, from `level` up, that the state breaks. */
  private excluding(state: ExactState, level: number): FrameEntry | undefined {
    const { evaluator } = this;
    const { instance, entries } = this.frames;
    evaluator.reset(instance.leavesIn(state));
    let best: FrameEntry | undefined;
    for (const entry of entries) {
      if (entry.level < (best ? best.level + 1 : level)) continue;
      if (
        entry.lemma.violationsIn(instance).some(({ wires }) => wires.every((wire) => evaluator.isHigh(wire)))
      )
        best = entry;
    }
    return best;
  }

  /** A new lemma against the obligation. Where it gives none, it has found new reachable states. */
  private conjecture(
    obligation: InstanceObligation,
    cti: InstanceCti,
    broken: FrameEntry,
  ): FrameEntry | undefined {
    this.exploreInProportion();
    if (!this.isOpen(broken) || this.reachThrough(obligation, cti)) return undefined;
    const own = samplesOf(this.reachable.sources);
    const lemma = this.generaliser.lemmaAgainst(obligation, own, samplesOf(this.foreign));
    for (const samples of own) samples.confirm(lemma);
    this.instances.counts.guesses++;
    this.instances.context.log(`guess: ${showTerm(lemma.formula)}`);
    const state = this.frames.initialStateBreaking(lemma);
    if (!state) return this.frames.add(lemma, 0);
    this.reachable.addInitial(state);
    this.dropRefuted(this.reachable.sources);
    return undefined;
  }

  /** If a state that is known to be reachable has the cause, takes the step that breaks the lemma. */
  private reachThrough(obligation: InstanceObligation, cti: InstanceCti): boolean {
    const { reachable, generaliser, frames } = this;
    const initial = frames.initialStateWith(generaliser.wiresOf(obligation.cause));
    const sample = initial
      ? reachable.addInitial(initial)
      : generaliser.sampleWith(obligation, samplesOf(reachable.sources));
    if (!sample) return false;
    const step = frames.replay(cti, reachable.stateOf(sample));
    if (!step) throw new Unsupported('a counterexample to induction could not be replayed');
    this.reach(step, sample);
    return true;
  }

  /** The step starts in the sample, or else in an initial state. */
  private reach(step: InstanceCti, from: Sample = this.reachable.addInitial(step.state)): void {
    this.reachable.addStep(step, from);
    this.dropRefuted(this.reachable.sources);
  }

  /** Easy systems get few samples, and hard ones more as the guesses add up. */
  private exploreInProportion(): void {
    if (!Number.isInteger(Math.log2(++this.guesses))) return;
    const { instances, reachable } = this;
    const guesses = this.guesses + WEIGHT_OF_A_WRONG_GUESS * instances.counts.refutedGuesses;
    const steps = Math.min(FIRST_STEPS + STEPS_PER_GUESS * guesses, MOST_STEPS);
    reachable.explorer?.explore(steps);
    this.foreign = instances.exploreLarger(steps).filter((explorer) => explorer !== reachable.explorer);
    this.dropRefuted([...reachable.sources, ...this.foreign]);
  }

  private dropRefuted(sources: readonly SampleSource[]): void {
    for (const source of sources) {
      for (const entry of this.frames.entries.filter(({ level }) => level < Infinity)) {
        const sample = source.samples.refutationOf(entry.lemma);
        if (sample === undefined) continue;
        if (this.goals.has(entry)) this.bug ??= source.traceTo(sample, entry.lemma);
        else this.instances.counts.refutedGuesses++;
        this.frames.drop(entry);
      }
    }
  }
}

function samplesOf(sources: readonly SampleSource[]): Samples[] {
  return sources.map(({ samples }) => samples);
}

function proofFrom(closure: readonly FrameEntry[]): InstanceProof {
  const own = closure.filter(({ level }) => level < Infinity);
  return {
    kind: 'proof',
    supports: new Map(own.map(({ lemma, support }) => [lemma, support!.map((used) => used.lemma)])),
  };
}
