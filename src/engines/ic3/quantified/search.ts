// IC3 on one finite instance. A lemma is a guess that no known reachable state contradicts. It is then
// an obligation of its own, as in Quip: a run that breaks it is no bug, but gives more reachable states.
import type { Trace } from '../../../model/evidence.js';
import { showTerm } from '../../../smtlib/printer.js';
import { LazyEvaluator } from '../../../protocols/instance/lazy-evaluator.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import type { Sample, Samples } from '../../../protocols/samples.js';
import { Unsupported } from '../../../support/unsupported.js';
import type { Codes } from './cells.js';
import type { Breach, Entry, Frames } from './frames.js';
import { Generaliser, type Obligation, type Taste } from './generaliser.js';
import { Reachable, type Source } from './reachable.js';
import type { InstanceProof, Workshop } from './instances.js';

const FIRST_STEPS = 1000;
const STEPS_PER_GUESS = 200;
const MOST_STEPS = 100_000;
/** A wrong guess shows that samples are lacking, so it counts as several. */
const WEIGHT_OF_A_WRONG_GUESS = 4;

export class Search {
  private readonly goals = new Set<Entry>();
  private readonly evaluator: LazyEvaluator;
  // Where the property is inductive, these two are never needed.
  private madeReachable: Reachable | undefined;
  private madeGeneraliser: Generaliser | undefined;
  /** Of other instances. */
  private foreign: readonly Source[] = [];
  private top: number = 0;
  private isTurnOver: () => boolean = () => false;
  private guesses: number = 0;
  private bug: Trace | undefined;

  /** `seeds` are guesses to start from. */
  constructor(
    private readonly workshop: Workshop,
    private readonly frames: Frames,
    private readonly taste: Taste,
    seeds: readonly Lemma[],
  ) {
    const { instance } = frames;
    this.evaluator = new LazyEvaluator(instance.circuit);
    for (const goal of workshop.protocol.goals) {
      const state = frames.initialStateBreaking(goal);
      if (state) this.bug = instance.traceOf(state);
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
    const { counts, protocol } = this.workshop;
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
    return (this.madeReachable ??= new Reachable(instance, this.workshop.explorerFor(instance.universe)));
  }

  private get generaliser(): Generaliser {
    return (this.madeGeneraliser ??= new Generaliser(
      this.frames.instance,
      this.workshop.vocabulary,
      this.taste,
    ));
  }

  private push(top: number): void {
    for (let level = 1; level <= top; level++) {
      for (const entry of this.frames.entries.filter((other) => other.level === level - 1)) {
        const isStillStuck = entry.obstacle && !this.excluding(entry.obstacle, level - 1);
        if (entry.isRefuted || isStillStuck) continue;
        const breach = this.frames.tryRaise(entry, level);
        if (breach && level === 1) this.reach(breach.step);
      }
    }
  }

  /** Moves the lemma up to the level, unless it turns out false, a bug is found or the turn ends. */
  private raise(entry: Entry, level: number): boolean {
    while (entry.level < level && this.isOpen(entry)) {
      const breach = this.frames.tryRaise(entry, level);
      if (breach && level === 1) this.reach(breach.step);
      else if (breach) this.block(breach, entry, level - 1);
    }
    return this.isOpen(entry);
  }

  private isOpen(entry: Entry): boolean {
    return !entry.isRefuted && !this.bug && !this.isTurnOver();
  }

  /** Takes the breach's first state out of the frame, or shows that the broken lemma is false. */
  private block(breach: Breach, broken: Entry, level: number): void {
    let obligation: Obligation | undefined;
    while (this.isOpen(broken)) {
      let entry = this.excluding(breach.step, 0);
      entry ??= this.conjecture((obligation ??= this.generaliser.obligationOf(breach)), broken);
      if (entry && this.raise(entry, level)) return;
    }
  }

  /** The highest lemma, from `level` up, that the state breaks. */
  private excluding(state: Codes, level: number): Entry | undefined {
    const { evaluator } = this;
    const { instance, entries } = this.frames;
    evaluator.reset(instance.circuit.leavesIn(state));
    let best: Entry | undefined;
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
  private conjecture(obligation: Obligation, broken: Entry): Entry | undefined {
    this.exploreInProportion();
    if (!this.isOpen(broken) || this.reachThrough(obligation, broken)) return undefined;
    const own = samplesOf(this.reachable.sources);
    const lemma = this.generaliser.lemmaAgainst(obligation, own, samplesOf(this.foreign));
    for (const samples of own) samples.confirm(lemma);
    this.workshop.counts.guesses++;
    this.workshop.context.log(`guess: ${showTerm(lemma.formula)}`);
    const state = this.frames.initialStateBreaking(lemma);
    if (!state) return this.frames.add(lemma, 0);
    this.reachable.addInitial(state);
    this.dropRefuted(this.reachable.sources);
    return undefined;
  }

  /** If a state that is known to be reachable has the cause, takes the step that breaks the lemma. */
  private reachThrough(obligation: Obligation, broken: Entry): boolean {
    const { reachable, generaliser, frames } = this;
    const initial = frames.initialStateWith(generaliser.wiresOf(obligation.cause));
    const sample = initial
      ? reachable.addInitial(initial)
      : generaliser.sampleWith(obligation, samplesOf(reachable.sources));
    if (!sample) return false;
    const step = frames.breachFrom(reachable.codesOf(sample), broken.lemma);
    if (!step) throw new Unsupported('a counterexample to induction could not be replayed');
    this.reach(step, sample);
    return true;
  }

  /** The step starts in the sample, or else in an initial state. */
  private reach(step: Codes, from: Sample = this.reachable.addInitial(step)): void {
    this.reachable.addStep(step, from);
    this.dropRefuted(this.reachable.sources);
  }

  /** Easy systems get few samples, and hard ones more as the guesses add up. */
  private exploreInProportion(): void {
    if (!Number.isInteger(Math.log2(++this.guesses))) return;
    const { workshop, reachable } = this;
    const guesses = this.guesses + WEIGHT_OF_A_WRONG_GUESS * workshop.counts.refutedGuesses;
    const steps = Math.min(FIRST_STEPS + STEPS_PER_GUESS * guesses, MOST_STEPS);
    reachable.explorer?.explore(steps);
    this.foreign = workshop.scout(steps).filter((explorer) => explorer !== reachable.explorer);
    this.dropRefuted([...reachable.sources, ...this.foreign]);
  }

  private dropRefuted(sources: readonly Source[]): void {
    for (const source of sources) {
      for (const entry of this.frames.entries.filter(({ level }) => level < Infinity)) {
        const sample = source.samples.refutationOf(entry.lemma);
        if (sample === undefined) continue;
        if (this.goals.has(entry)) this.bug ??= source.traceTo(sample, entry.lemma);
        else this.workshop.counts.refutedGuesses++;
        this.frames.drop(entry);
      }
    }
  }
}

function samplesOf(sources: readonly Source[]): Samples[] {
  return sources.map(({ samples }) => samples);
}

function proofFrom(closure: readonly Entry[]): InstanceProof {
  const own = closure.filter(({ level }) => level < Infinity);
  return {
    kind: 'proof',
    supports: new Map(own.map(({ lemma, support }) => [lemma, support!.map((used) => used.lemma)])),
  };
}
