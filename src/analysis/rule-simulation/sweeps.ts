// Random runs, made of sweeps in which each rule gets a turn. A disabled rule waits for its variables to change, so one
// sweep can carry a token through the whole network. Each run has its own mix of rules (Groce et al., "Swarm Testing").
import type { Sym } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { addToGroup } from '../../support/groups.js';
import type { Random } from '../../support/random.js';
import type { CellChanges, Firing, Preference } from './firing.js';
import type { History } from './history.js';
import type { Memory } from './memory.js';
import type { Pursuit } from './pursuit.js';
import {
  PURSUIT_BUDGET,
  RARE_SHARE,
  LONGEST_BURST,
  LONGEST_SPREAD,
  MOST_RETRIES,
  SWEEPS_PER_RUN,
} from './tuning.js';

export interface SweptRule {
  readonly firing: Firing;
  readonly symbols: readonly Sym[];
  /** The same for rules that look alike, which a run favours or neglects together. */
  readonly kind: number;
}

export class Sweeps {
  private readonly readers = new Map<Sym, SweptRule[]>();
  /** The run's first state. */
  private origin: readonly number[] = [];
  private runs = 0;

  /** Writers come before their readers in `rules`. */
  constructor(
    private readonly rules: readonly SweptRule[],
    private readonly memory: Memory,
    private readonly history: History,
    private readonly pursuit: Pursuit,
    private readonly random: Random,
    private readonly deadline: Deadline,
  ) {
    for (const rule of rules) for (const symbol of rule.symbols) addToGroup(this.readers, symbol, rule);
  }

  /** Runs on from the state in the memory. The first runs drive everything away from it, up and then down. */
  run(isInitial: boolean): void {
    const { random, rules, memory } = this;
    if (isInitial) this.origin = memory.values.slice(0, memory.owners.length);
    const number = this.runs++;
    const shares = new Map<number, number>();
    const shareOf = (kind: number): number => cached(shares, kind, () => random.pick([0, 0.3, 0.7, 1, 1]));
    // Some guards can be met only before the others have made a move.
    if (isInitial && number % 3 === 2) this.enableRarest();
    for (let sweep = 0; sweep < SWEEPS_PER_RUN; sweep++) {
      this.deadline.check();
      const isFilling = number < 2 ? sweep < SWEEPS_PER_RUN / 2 : random.below(2) === 0;
      const lean = number < 2 ? 1 - 2 * number : random.below(3) - 1;
      const chosen = rules.filter(({ kind }) =>
        isFilling ? number < 2 || shareOf(kind) > 0 : random.next() < shareOf(kind),
      );
      const order = isFilling && (number < 2 || random.below(2) === 0) ? chosen : random.shuffled(chosen);
      const turns = isFilling ? random.pick(number < 2 ? [3] : [1, 3, LONGEST_BURST]) : 1;
      this.sweep(order, this.preference(isFilling, lean), turns);
    }
    this.enableRarest();
  }

  private enableRarest(): void {
    const { random, rules } = this;
    const rarest = random.shuffled(rules).sort((a, b) => a.firing.count - b.firing.count);
    for (const { firing } of rarest.slice(0, Math.ceil(RARE_SHARE * rules.length)))
      this.pursuit.enable(firing, PURSUIT_BUDGET);
  }

  /** Gives a turn to some of the rules downstream of the changes. */
  spread(changes: CellChanges): void {
    const { random, memory } = this;
    const preference = this.preference(true, 0);
    const woken = new Set<SweptRule>();
    const wake = (changed: CellChanges): void => {
      for (let i = 0; i < changed.length; i += 2) {
        const readers = this.readers.get(memory.owners[changed[i]]) ?? [];
        const few = readers.length > LONGEST_SPREAD ? [random.pick(readers)] : readers;
        for (const reader of few) if (woken.size < LONGEST_SPREAD) woken.add(reader);
      }
    };
    wake(changes);
    for (const { firing } of woken) wake(this.fire(firing, preference) ?? []);
  }

  /** Filling takes only steps that move some cell further from where it started. */
  private preference(isFilling: boolean, lean: number): Preference {
    const { random, origin } = this;
    const { values, owners } = this.memory;
    const advances = (changes: CellChanges): boolean => {
      for (let i = 0; i < changes.length; i += 2) {
        const [cell, value] = [changes[i], changes[i + 1]];
        const isFurther = Math.abs(value - origin[cell]) > Math.abs(values[cell] - origin[cell]);
        if (owners[cell].sort.kind === 'int' ? isFurther : value !== origin[cell]) return true;
      }
      return false;
    };
    return { random, lean, accepts: isFilling ? advances : (changes) => changes.length > 0 };
  }

  private sweep(order: readonly SweptRule[], preference: Preference, turns: number): void {
    const pending = order.toReversed();
    const waiting = new Map<Sym, SweptRule[]>();
    const failures = new Map<SweptRule, number>();
    const asleep = new Set<SweptRule>();
    for (let rule = pending.pop(); rule; rule = pending.pop()) {
      let turn = 0;
      for (let changes; turn < turns && (changes = this.fire(rule.firing, preference)); turn++) {
        for (let i = 0; i < changes.length; i += 2) {
          const symbol = this.memory.owners[changes[i]];
          for (const other of waiting.get(symbol)?.splice(0) ?? [])
            if (asleep.delete(other)) pending.push(other);
        }
      }
      const failed = failures.get(rule) ?? 0;
      if (turn > 0 || failed >= MOST_RETRIES) continue;
      failures.set(rule, failed + 1);
      asleep.add(rule);
      for (const symbol of rule.symbols) addToGroup(waiting, symbol, rule);
    }
  }

  private fire(firing: Firing, preference: Preference): CellChanges | undefined {
    const changes = firing.attempt(preference);
    if (changes) this.history.advance(firing, changes);
    return changes;
  }
}
