// Steers the simulation to a goal by means-ends analysis: take a rule whose updates bring the goal nearer, and make what
// its guard lacks the next goal. So it goes backwards along the dependency graph, and leaves the other components alone.
import { not } from '../../logic/build.js';
import type { Sym, Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import type { Random } from '../../support/random.js';
import type { Thunk, ThunkCompiler } from './compile.js';
import type { CellChanges, Firing } from './firing.js';
import type { History } from './history.js';
import { DEEPEST_PURSUIT, MOST_MEANS, MOST_SETBACKS } from './tuning.js';

interface Subgoal {
  /** Zero just when it holds. */
  readonly distance: Thunk;
  readonly symbols: readonly Sym[];
}

export class Pursuit {
  private readonly subgoals = new Map<Term, Subgoal>();
  private readonly guards = new Map<Firing, Map<string, readonly Term[]>>();
  /** Those whose guards are being pursued. */
  private readonly waiting = new Set<Firing>();
  private budget = 0;

  constructor(
    private readonly compiler: ThunkCompiler,
    private readonly history: History,
    private readonly writersOf: (symbol: Sym) => readonly Firing[],
    private readonly random: Random,
  ) {}

  /** Runs on from the state in the memory, and says whether the closed formulas hold at the end. It tries about `budget` rules. */
  reach(formulas: readonly Term[], budget: number): boolean {
    this.budget = budget + MOST_MEANS * formulas.length;
    return this.achieveAll(formulas);
  }

  /** Runs on until the command has fired, with some choices. */
  enable(firing: Firing, budget: number): boolean {
    this.budget = budget + MOST_MEANS * firing.command.guard.length;
    return (
      firing.attempt({ random: this.random, lean: 0, accepts: () => true }, false) !== undefined &&
      this.prepareAndFire(firing)
    );
  }

  private achieveAll(formulas: readonly Term[]): boolean {
    const goals = formulas.map((formula) => this.subgoalOf(formula));
    for (let round = 0; round <= MOST_SETBACKS; round++) {
      if (goals.every(({ distance }) => distance() === 0)) return true;
      if (!this.random.shuffled(goals).every((goal) => this.achieve(goal))) return false;
    }
    return goals.every(({ distance }) => distance() === 0);
  }

  private achieve(goal: Subgoal): boolean {
    const { random, waiting } = this;
    for (let setbacks = 0, distance = goal.distance(); distance !== 0; distance = goal.distance()) {
      if (this.budget <= 0 || waiting.size > DEEPEST_PURSUIT || setbacks > MOST_SETBACKS) return false;
      const writers = goal.symbols.flatMap((symbol) => {
        const all = this.writersOf(symbol);
        return all.length <= MOST_MEANS ? all : Array.from({ length: MOST_MEANS }, () => random.pick(all));
      });
      const means = random.shuffled(writers.filter((firing) => !waiting.has(firing))).slice(0, MOST_MEANS);
      this.budget -= means.length + 1;
      const preference = {
        random,
        lean: 0,
        accepts: (changes: CellChanges) => this.distanceAfter(goal, changes) < distance,
      };
      const fires = (firing: Firing): boolean => {
        const changes = firing.attempt(preference);
        if (changes) this.history.advance(firing, changes);
        return changes !== undefined;
      };
      if (means.some(fires)) continue;
      const helpful = means.find((firing) => firing.attempt(preference, false));
      if (!helpful) return false;
      if (!this.prepareAndFire(helpful)) setbacks++;
    }
    return true;
  }

  /** With the choices that are in the memory. */
  private prepareAndFire(firing: Firing): boolean {
    const { memory } = this.compiler;
    const { guard, choices } = firing.command;
    const saved = firing.saveChoices();
    const parts = cached(
      cached(this.guards, firing, () => new Map<string, readonly Term[]>()),
      saved?.join() ?? '',
      () => {
        const chosen = evaluator(
          (symbol) => (choices.includes(symbol) ? memory.valueOf(symbol) : undefined),
          memory.universe,
        );
        return guard.flatMap((part) => (saved || part.hasBinder ? conjuncts(chosen(part)) : part));
      },
    );
    this.waiting.add(firing);
    const isReady = this.achieveAll(parts);
    this.waiting.delete(firing);
    firing.restoreChoices(saved);
    const changes = isReady ? firing.repeat() : undefined;
    if (changes?.length) this.history.advance(firing, changes);
    return changes !== undefined;
  }

  private distanceAfter({ distance }: Subgoal, changes: CellChanges): number {
    const { values } = this.compiler.memory;
    const swap = (): void => {
      for (let i = 0; i < changes.length; i += 2)
        [values[changes[i]], changes[i + 1]] = [changes[i + 1], values[changes[i]]];
    };
    swap();
    const result = distance();
    swap();
    return result;
  }

  private subgoalOf(formula: Term): Subgoal {
    return cached(this.subgoals, formula, () => ({
      distance: this.distanceOf(formula),
      symbols: [...symbolsIn(formula)],
    }));
  }

  /** The branch distance of search-based testing. */
  private distanceOf(formula: Term): Thunk {
    const holds = this.compiler.compile(formula);
    const isNegated = formula.op === 'not';
    const { op, args } = isNegated ? formula.args[0] : formula;
    if (op === 'and' || op === 'or' || op === '=>') {
      const signed = args.map((arg, i) => (isNegated !== (op === '=>' && i === 0) ? not(arg) : arg));
      const parts = signed.map((part) => this.subgoalOf(part).distance);
      return (op === 'and') !== isNegated
        ? () => parts.reduce((sum, part) => sum + part(), 0)
        : () => parts.reduce((least, part) => Math.min(least, part()), Infinity);
    }
    if ((op !== '<' && op !== '<=' && (op !== '=' || isNegated)) || args[0].sort.kind !== 'int')
      return () => (holds() ? 0 : 1);
    const [left, right] = args.map((arg) => this.compiler.compile(arg));
    return () => (holds() ? 0 : 1 + Math.abs(left() - right()));
  }
}
