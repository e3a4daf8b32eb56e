// Runs the actions of an instance on states.
import { Random } from '../../support/random.js';

import type { Rule } from '../../model/system.js';
import { compileGuard, compileUpdate, type Choices, type Guard, type Update } from './compile.js';
import type { Action, Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';
import { LazyEvaluator } from '../instance/lazy-evaluator.js';
import type { Renaming } from '../instance/symmetry.js';
import { WORK, spend } from '../../support/work.js';
import { DRAWS_FOR_A_GUARD, MOST_LISTED_DRAWS } from '../tuning.js';

const DRAWS = 2 ** 30;

/** An action's code, which its moves share. A draw is a number that stands for the values of all its choices. */
class Routine {
  /** How many ways there are to choose. */
  readonly draws: number;
  readonly guardHasChoices: boolean;
  private readonly choices: Choices;
  private readonly guard: Guard;
  private update: Update | undefined;

  constructor(
    private readonly instance: Instance,
    readonly action: Action,
    evaluator: LazyEvaluator,
  ) {
    this.draws = action.choices.reduce((product, cell) => product * cell.values.length, 1);
    this.guardHasChoices = instance.circuit.isOpen(action.guard);
    this.choices = new Uint8Array(action.choices.length);
    this.guard = compileGuard(instance, action, evaluator);
  }

  /** False only if no draw can enable it. */
  mayRun(state: State, renaming: Renaming): boolean {
    return this.guardHasChoices || this.guard(state, this.choices, renaming);
  }

  run(state: State, renaming: Renaming, draw: number, next: State): boolean {
    spend(WORK.groundStep);
    if (this.draws > 1) this.choose(draw);
    if (!this.guard(state, this.choices, renaming)) return false;
    next.set(state);
    (this.update ??= compileUpdate(this.instance, this.action))(state, this.choices, renaming, next);
    return true;
  }

  private choose(draw: number): void {
    const cells = this.action.choices;
    const random = this.draws > DRAWS ? new Random(draw) : undefined;
    for (let i = 0, rest = draw; i < cells.length; i++) {
      const size = cells[i].values.length;
      this.choices[i] = random ? random.below(size) : rest % size;
      rest = Math.floor(rest / size);
    }
  }
}

/** A rule at one tuple of parameters. */
export class Move {
  private offsets: readonly number[] | undefined;

  constructor(
    readonly routine: Routine,
    readonly renaming: Renaming,
    /** Its place among the stepper's moves. */
    readonly index: number,
    /** Its parameters; see `Symmetry.elementIndex`. */
    readonly elements: readonly number[],
  ) {}

  /** The offsets of the cells that it may change. */
  get written(): readonly number[] {
    return (this.offsets ??= [...this.routine.action.updates.keys()].map(
      (cell) => this.renaming.offsets[cell.offset!],
    ));
  }

  /** Writes the successor to `next`, if the move is enabled. */
  run(state: State, draw: number, next: State): boolean {
    return this.routine.run(state, this.renaming, draw, next);
  }
}

/** `next` is reused from call to call. */
export type VisitSuccessor = (next: State, move: Move, draw: number) => void;

export class Stepper {
  readonly moves: Move[] = [];
  /** Without the rules that have no move. */
  readonly movesByRule = new Map<Rule, readonly Move[]>();
  /** How many moves it has tried. */
  tries = 0;
  private readonly next: State;

  constructor(
    instance: Instance,
    private readonly random: Random,
  ) {
    this.next = new Uint8Array(instance.layout.cells.length);
    const evaluator = new LazyEvaluator(instance.circuit);
    for (const actions of instance.actions) {
      instance.deadline.check();
      const first = this.moves.length;
      for (const action of actions) {
        const routine = new Routine(instance, action, evaluator);
        const { symmetry } = instance;
        const elements = action.parameters.map(({ sort }, i) =>
          symmetry.elementIndex(sort, action.positions[i])!,
        );
        for (const renaming of symmetry.renamingsOf(action.parameters, action.positions)) {
          const renamed = elements.map(
            (element, i) => element - action.positions[i] + renaming.positions[element],
          );
          this.moves.push(new Move(routine, renaming, this.moves.length, renamed));
        }
      }
      if (actions.length > 0) this.movesByRule.set(actions[0].rule, random.shuffled(this.moves.slice(first)));
    }
  }

  /** A move with many ways to choose gives only some successors, at random. */
  successors(state: State, moves: readonly Move[], visit: VisitSuccessor): void {
    this.tries += moves.length;
    for (const move of moves) {
      if (!move.routine.mayRun(state, move.renaming)) continue;
      const { draws } = move.routine;
      for (let i = 0; i < Math.min(draws, MOST_LISTED_DRAWS); i++) {
        const draw = draws <= MOST_LISTED_DRAWS ? i : this.random.below(DRAWS);
        if (move.run(state, draw, this.next)) visit(this.next, move, draw);
      }
    }
  }

  /** Takes one of these moves that changes the state, and says whether it found one. */
  step(state: State, moves: readonly Move[], visit: VisitSuccessor): boolean {
    const { random, next } = this;
    const start = random.below(moves.length);
    const stride = random.below(2) === 0 ? 1 : moves.length - 1;
    for (let i = 0; i < moves.length; i++) {
      const move = moves[(start + i * stride) % moves.length];
      this.tries++;
      for (let tries = move.routine.guardHasChoices ? DRAWS_FOR_A_GUARD : 1; tries > 0; tries--) {
        const draw = move.routine.draws > 1 ? random.below(DRAWS) : 0;
        if (!move.run(state, draw, next) || move.written.every((cell) => next[cell] === state[cell]))
          continue;
        visit(next, move, draw);
        return true;
      }
    }
    return false;
  }
}
