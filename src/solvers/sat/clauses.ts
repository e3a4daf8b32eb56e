// The clause store and the watch lists, each one block of integers.
import { doubled } from '../../logic/aig/aig.js';

/** A clause is the offset of its header. These are the offsets within it. */
export const SIZE = 0;
export const KIND = 1;
/** Of a learnt clause: on how many decision levels it lay. */
const GLUE = 2;
export const LITERALS = 3;

export const ORIGINAL = 0;
export const LEARNT = 1;
/** Learnt, and used in a conflict since the last reduction. */
export const USED = 2;
/** Lives for one query. */
export const TEMPORARY = 3;
const DELETED = 4;

export const NO_CLAUSE = 0;

const ALWAYS_KEPT_GLUE = 2;
const KEPT_GLUE_IF_USED = 6;

export class Clauses {
  memory: Int32Array = new Int32Array(1024);
  /** Pairs of a blocking literal and a clause. A binary clause is negated, and its blocker is its other literal. */
  watches: Int32Array = new Int32Array(1024);
  /** For each literal, three numbers: where its watches start, end, and may end. */
  lists: Int32Array = new Int32Array(384);
  originals: number = 0;
  learnts: number = 0;
  private top: number = 1;
  private watchTop: number = 0;
  private wasted: number = 0;
  private temporaries: number[] = [];

  get isMostlyWaste(): boolean {
    return this.wasted > 10_000 && 2 * this.wasted > this.top;
  }

  reserve(variables: number): void {
    while (this.lists.length < 6 * variables) this.lists = doubled(this.lists);
  }

  /** Watches the first two literals. */
  add(literals: readonly number[], kind: number, glue: number): number {
    const clause = this.top;
    this.top += LITERALS + literals.length;
    while (this.top > this.memory.length) this.memory = doubled(this.memory);
    const { memory } = this;
    memory[clause + SIZE] = literals.length;
    memory[clause + KIND] = kind;
    memory[clause + GLUE] = glue;
    for (let i = 0; i < literals.length; i++) memory[clause + LITERALS + i] = literals[i];
    this.attach(clause);
    return clause;
  }

  watch(literal: number, blocker: number, clause: number): void {
    const { lists } = this;
    if (lists[3 * literal + 1] === lists[3 * literal + 2]) this.moveList(3 * literal);
    const end = lists[3 * literal + 1];
    this.watches[end] = blocker;
    this.watches[end + 1] = clause;
    lists[3 * literal + 1] = end + 2;
  }

  dropTemporaries(): void {
    const { memory } = this;
    for (const clause of this.temporaries) {
      this.unwatch(memory[clause + LITERALS], clause);
      this.unwatch(memory[clause + LITERALS + 1], clause);
      memory[clause + KIND] = DELETED;
      this.wasted += LITERALS + memory[clause + SIZE];
    }
    this.temporaries.length = 0;
  }

  /** Marks the less useful half of the learnt clauses for `compact` to remove. */
  forgetLearnts(): void {
    const { memory } = this;
    const candidates: number[] = [];
    for (let clause = 1; clause < this.top; clause += LITERALS + memory[clause + SIZE]) {
      const kind = memory[clause + KIND];
      if (kind !== LEARNT && kind !== USED) continue;
      if (memory[clause + GLUE] > (kind === USED ? KEPT_GLUE_IF_USED : ALWAYS_KEPT_GLUE))
        candidates.push(clause);
    }
    candidates.sort(
      (a, b) => memory[a + KIND] - memory[b + KIND] || memory[b + GLUE] - memory[a + GLUE] || a - b,
    );
    for (const clause of candidates.slice(0, candidates.length >> 1)) memory[clause + KIND] = DELETED;
  }

  /** Removes deleted and satisfied clauses and false literals. `values` are those of level 0, fully propagated. */
  compact(values: Int8Array): void {
    const { memory, lists, top } = this;
    for (let list = 0; list < lists.length; list += 3) lists[list + 1] = lists[list];
    this.top = 1;
    this.originals = this.learnts = this.wasted = this.temporaries.length = 0;
    for (let clause = 1, end: number; clause < top; clause = end) {
      const kind = memory[clause + KIND];
      const glue = memory[clause + GLUE];
      end = clause + LITERALS + memory[clause + SIZE];
      let isNeeded = kind !== DELETED;
      let size = 0;
      for (let at = clause + LITERALS; at < end && isNeeded; at++) {
        if (values[memory[at]] > 0) isNeeded = false;
        else if (values[memory[at]] === 0) memory[this.top + LITERALS + size++] = memory[at];
      }
      if (!isNeeded) continue;
      memory[this.top + SIZE] = size;
      memory[this.top + KIND] = kind === USED ? LEARNT : kind;
      memory[this.top + GLUE] = glue;
      this.attach(this.top);
      this.top += LITERALS + size;
    }
  }

  private attach(clause: number): void {
    const { memory } = this;
    const entry = memory[clause + SIZE] === 2 ? -clause : clause;
    this.watch(memory[clause + LITERALS], memory[clause + LITERALS + 1], entry);
    this.watch(memory[clause + LITERALS + 1], memory[clause + LITERALS], entry);
    if (memory[clause + KIND] === TEMPORARY) this.temporaries.push(clause);
    else if (memory[clause + KIND] === ORIGINAL) this.originals++;
    else this.learnts++;
  }

  private unwatch(literal: number, clause: number): void {
    const { watches, lists } = this;
    const last = (lists[3 * literal + 1] -= 2);
    let at = last;
    while (Math.abs(watches[at + 1]) !== clause) at -= 2;
    watches[at] = watches[last];
    watches[at + 1] = watches[last + 1];
  }

  /** Gives a full list twice the room, at the end of the block. */
  private moveList(list: number): void {
    const { lists } = this;
    const start = lists[list];
    const length = lists[list + 1] - start;
    const target = this.watchTop;
    this.watchTop += Math.max(6, 2 * length);
    while (this.watchTop > this.watches.length) this.watches = doubled(this.watches);
    if (length > 0) this.watches.copyWithin(target, start, start + length);
    lists[list] = target;
    lists[list + 1] = target + length;
    lists[list + 2] = this.watchTop;
  }
}
