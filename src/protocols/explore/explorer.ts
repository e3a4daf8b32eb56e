// Collects reachable states of a finite instance: breadth first, which exhausts a small one, by novelty,
// and by random walks.
import { Random } from '../../support/random.js';
import type { Trace, TraceStep } from '../../model/evidence.js';
import type { Rule } from '../../model/system.js';
import type { Lemma } from '../lemmas/lemma.js';
import { InitialStates } from './initial-states.js';
import type { Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';
import { Novelty } from './novelty.js';
import { StateSet } from './state-set.js';
import { Stepper, type Move } from './stepper.js';
import { shortened, traceOf, type ExploredStep } from './trace.js';
import { Walker } from './walker.js';
import { WORK, spend } from '../../support/work.js';
import {
  BREADTH_SHARE,
  MOST_BYTES,
  MOST_REPEATED_ROOTS,
  MOST_STATES,
  NOVELTY_SHARE,
  STEPS_BETWEEN_ROOTS,
  STEPS_OF_A_ROUND,
  TRIES_OF_A_STEP,
  WALKS_AROUND,
  WALK_LENGTHS,
} from '../tuning.js';

/** The steps before a state, on a run that may leave the instance's range of numbers. */
export type Lead = () => readonly TraceStep[];

const NO_PARENT = -1;

/** States that wait to have all their successors listed. */
class Queue {
  readonly items: number[] = [];
  private head = 0;

  take(): number | undefined {
    return this.head < this.items.length ? this.items[this.head++] : undefined;
  }
}

export class Explorer {
  readonly samples: StateSet;
  private readonly initialStates: InitialStates;
  private readonly random: Random;
  private readonly stepper: Stepper;
  private readonly walker: Walker;
  private readonly novelty: Novelty;
  private readonly origins = { parents: [] as number[], moves: [] as number[], draws: [] as number[] };
  private readonly roots: number[] = [];
  /** For the roots that are not initial states. */
  private readonly leads = new Map<number, Lead>();
  /** By width: 1, then 2. */
  private readonly novel = [new Queue(), new Queue()];
  private readonly current: State;
  private currentIndex = NO_PARENT;
  private visits = 0;
  private readonly spent = { breadth: 0, novelty: 0, roots: 0 };
  private expanded = 0;
  private repeatedRoots = 0;

  constructor(readonly instance: Instance) {
    this.random = new Random();
    this.samples = new StateSet(instance);
    this.initialStates = new InitialStates(instance, this.random);
    this.stepper = new Stepper(instance, this.random);
    this.walker = new Walker(instance, this.stepper, this.random);
    this.novelty = new Novelty(instance.layout.cells);
    this.current = new Uint8Array(instance.layout.cells.length);
  }

  /** Whether more exploring is pointless: all states seem to be known, or there is no room for more. */
  get isFinished(): boolean {
    const { size, stride } = this.samples;
    if (size >= MOST_STATES || size * stride >= MOST_BYTES) return true;
    return this.repeatedRoots >= MOST_REPEATED_ROOTS && this.expanded === size;
  }

  /** Takes about this many more steps. */
  explore(steps: number): void {
    for (const end = this.steps + steps; this.steps < end && !this.isFinished;) {
      this.instance.deadline.check();
      const before = this.samples.size;
      const roundEnd = this.steps + STEPS_OF_A_ROUND;
      while (this.steps < roundEnd && !this.isFinished) this.advance();
      // Where walks find little, the instance is nearly exhausted, and only breadth can finish it.
      if (this.samples.size - before < STEPS_OF_A_ROUND / 10) this.spent.breadth -= STEPS_OF_A_ROUND;
    }
  }

  /** Says that the rule has to do with the property, which among many rules few do. */
  focusOn(rule: Rule): void {
    this.walker.focusOn(rule);
  }

  /** Adds the successors of a known state under the rules in focus, and some of what lies beyond. */
  exploreAround(index: number): void {
    this.expand(index, this.walker.focus.flat());
    for (let i = 0; i < WALKS_AROUND; i++) this.walk(index, WALK_LENGTHS[i % 2]);
  }

  /** The number of an initial state that breaks the lemma. It becomes a sample. */
  initialRefutationOf(lemma: Lemma): number | undefined {
    const state = this.initialStates.find(lemma.cubesIn(this.instance));
    return state && this.addRoot(state);
  }

  /** The state must be initial, or come after the lead. Gives its number. */
  addRoot(state: State, lead?: Lead): number {
    const known = this.samples.size;
    const index = this.samples.add(state);
    if (index < known) return index;
    this.recordOrigin(NO_PARENT, 0, 0);
    this.roots.push(index);
    if (lead) this.leads.set(index, lead);
    if (this.roots.length === 1) this.noteNovelty(index, state, [...state.keys()]);
    return index;
  }

  /** A run to a sample, or to any state that breaks the lemma as the sample does. */
  traceTo(sample: number, broken?: Lemma): Trace {
    const { parents, moves, draws } = this.origins;
    const steps: ExploredStep[] = [];
    let index = sample;
    for (; parents[index] !== NO_PARENT; index = parents[index])
      steps.push({ move: this.stepper.moves[moves[index]], draw: draws[index] });
    steps.reverse();
    const start = this.samples.at(index);
    const trace = traceOf(
      this.instance,
      start,
      broken ? shortened(this.instance, start, steps, broken) : steps,
    );
    return { ...trace, steps: [...(this.leads.get(index)?.() ?? []), ...trace.steps] };
  }

  private get steps(): number {
    return this.visits + this.stepper.tries / TRIES_OF_A_STEP;
  }

  private advance(): void {
    const { spent, random } = this;
    const before = this.steps;
    this.visits++;
    if (
      this.repeatedRoots < MOST_REPEATED_ROOTS &&
      (spent.roots <= before || this.expanded === this.samples.size)
    ) {
      spent.roots += STEPS_BETWEEN_ROOTS * (1 + this.roots.length / 100);
      return this.drawRoot();
    }
    if (spent.breadth < BREADTH_SHARE * before && this.expanded < this.samples.size) {
      this.expand(this.expanded++);
      spent.breadth += this.steps - before;
      return;
    }
    const novel =
      spent.novelty < NOVELTY_SHARE * before ? (this.novel[0].take() ?? this.novel[1].take()) : undefined;
    if (novel !== undefined) {
      this.expand(novel);
      spent.novelty += this.steps - before;
      return;
    }
    const starts = random.pick([this.roots, this.novel[0].items, this.novel[1].items, []]);
    const start = starts.length > 0 ? random.pick(starts) : random.below(this.samples.size);
    this.walk(start, random.pick(WALK_LENGTHS));
  }

  private drawRoot(): void {
    const known = this.samples.size;
    const state = this.initialStates.find();
    if (!state) this.repeatedRoots = MOST_REPEATED_ROOTS;
    else {
      const index = this.addRoot(state);
      this.repeatedRoots = index < known ? this.repeatedRoots + 1 : 0;
      this.walk(index, WALK_LENGTHS[2]);
    }
  }

  private moveTo(index: number): void {
    this.currentIndex = index;
    this.current.set(this.samples.at(index));
  }

  private expand(index: number, moves: readonly Move[] = this.stepper.moves): void {
    this.moveTo(index);
    this.stepper.successors(this.current, moves, this.visit);
  }

  private walk(start: number, length: number): void {
    const { current, walker } = this;
    const { cells } = this.instance.layout;
    const follow = (next: State, move: Move, draw: number): void => {
      this.currentIndex = this.visit(next, move, draw);
      for (const cell of move.written)
        if (next[cell] !== current[cell]) walker.noteChange(cells[cell].symbol);
      current.set(next);
    };
    this.moveTo(start);
    walker.startWalk();
    for (let i = 0; i < length; i++) if (!walker.step(current, follow)) return;
  }

  private readonly visit = (next: State, move: Move, draw: number): number => {
    this.visits++;
    spend(WORK.stateVisit);
    const known = this.samples.size;
    const index = this.samples.add(next);
    if (index < known) return index;
    this.recordOrigin(this.currentIndex, move.index, draw);
    const changed = move.written.filter((cell) => next[cell] !== this.current[cell]);
    this.noteNovelty(index, next, changed);
    return index;
  };

  private recordOrigin(parent: number, move: number, draw: number): void {
    this.origins.parents.push(parent);
    this.origins.moves.push(move);
    this.origins.draws.push(draw);
  }

  private noteNovelty(index: number, state: State, changed: readonly number[]): void {
    const width = this.novelty.record(state, changed);
    if (width !== Infinity) this.novel[width - 1].items.push(index);
  }
}
