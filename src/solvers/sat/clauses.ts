// The clause store and the watch lists, each one block of integers.
import { doubled } from '../../logic/aig/aig.js';
import type { ProofLog } from './proof.js';
import { CORE_GLUE, FORGOTTEN_SHARE, MIDDLE_GLUE } from './tuning.js';

/** A clause is the offset of its header. These are the offsets within it. `ID` is its number in the proof. */
export const ID = 0;
export const KIND = 1;
/** Of a learnt clause: on how many decision levels it lay. Negative once it has been vivified. */
export const GLUE = 2;
export const SIZE = 3;
export const LITERALS = 4;

export const ORIGINAL = 0;
/** Lives for one query. */
export const TEMPORARY = 1;
export const DELETED = 2;
/** A learnt clause's kind is this, plus the number of reductions that its last use still lets it survive. */
export const LEARNT = 3;

export const NO_CLAUSE = 0;

/** The values of a literal. `OUTSIDE` the scope of a query, both literals of a variable count as true. */
export const FALSE = -1;
export const OPEN = 0;
export const OUTSIDE = 1;
export const TRUE = 2;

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
  private readonly temporaries: number[] = [];

  constructor(private readonly proof?: ProofLog) {}

  get isMostlyWaste(): boolean {
    return this.wasted > 10_000 && 2 * this.wasted > this.top;
  }

  reserve(variables: number): void {
    while (this.lists.length < 6 * variables) this.lists = doubled(this.lists);
  }

  /** Watches the first two literals. */
  add(literals: readonly number[], kind: number, glue: number, id: number): number {
    const clause = this.append(literals, kind, glue, id);
    this.attach(clause);
    return clause;
  }

  /** The clause is not watched until the next `compact`. */
  append(literals: readonly number[], kind: number, glue: number, id: number): number {
    const clause = this.top;
    this.top += LITERALS + literals.length;
    while (this.top > this.memory.length) this.memory = doubled(this.memory);
    const { memory } = this;
    memory[clause + ID] = id;
    memory[clause + KIND] = kind;
    memory[clause + GLUE] = glue;
    memory[clause + SIZE] = literals.length;
    for (let i = 0; i < literals.length; i++) memory[clause + LITERALS + i] = literals[i];
    return clause;
  }

  literalsOf(clause: number): number[] {
    const literals: number[] = [];
    for (let i = 0; i < this.memory[clause + SIZE]; i++) literals.push(this.memory[clause + LITERALS + i]);
    return literals;
  }

  /** The clauses whose kind passes the test, oldest first. */
  select(isWanted: (kind: number) => boolean): number[] {
    const { memory, top } = this;
    const found: number[] = [];
    for (let clause = 1; clause < top; clause += LITERALS + memory[clause + SIZE])
      if (isWanted(memory[clause + KIND])) found.push(clause);
    return found;
  }

  /** The clause stays watched until the next `compact`. */
  delete(clause: number): void {
    this.memory[clause + KIND] = DELETED;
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
    const { memory, temporaries } = this;
    while (temporaries.length > 0) {
      const clause = temporaries.pop()!;
      this.unwatch(memory[clause + LITERALS], clause);
      this.unwatch(memory[clause + LITERALS + 1], clause);
      this.delete(clause);
      this.wasted += LITERALS + memory[clause + SIZE];
    }
  }

  /** Deletes the least useful learnt clauses. */
  reduce(): void {
    const { memory } = this;
    const glueOf = (clause: number): number => Math.abs(memory[clause + GLUE]);
    const candidates: number[] = [];
    for (const clause of this.select((kind) => kind >= LEARNT)) {
      if (memory[clause + KIND] > LEARNT) memory[clause + KIND]--;
      else if (glueOf(clause) > CORE_GLUE) candidates.push(clause);
    }
    candidates.sort((a, b) => glueOf(b) - glueOf(a) || memory[b + SIZE] - memory[a + SIZE] || a - b);
    for (const clause of candidates.slice(0, FORGOTTEN_SHARE * candidates.length)) this.delete(clause);
  }

  /** Notes that a learnt clause took part in a conflict, where it had this glue. */
  use(clause: number, glue: number): void {
    const { memory } = this;
    const old = memory[clause + GLUE];
    if (glue < Math.abs(old)) memory[clause + GLUE] = old < 0 ? -glue : glue;
    memory[clause + KIND] = LEARNT + (Math.abs(memory[clause + GLUE]) <= MIDDLE_GLUE ? 2 : 1);
  }

  /** Removes deleted and satisfied clauses, and false literals that leave two others. `values` are those of level 0. */
  compact(values: Int8Array): void {
    const { memory, top } = this;
    let kept = 1;
    for (let clause = 1, end: number; clause < top; clause = end) {
      end = clause + LITERALS + memory[clause + SIZE];
      let isNeeded = memory[clause + KIND] !== DELETED;
      let open = 0;
      for (let at = clause + LITERALS; at < end && isNeeded; at++) {
        if (values[memory[at]] === TRUE) isNeeded = false;
        else if (values[memory[at]] !== FALSE) open++;
      }
      if (!isNeeded) {
        this.proof?.forget(memory[clause + ID]);
        continue;
      }
      for (let field = 0; field < SIZE; field++) memory[kept + field] = memory[clause + field];
      let size = 0;
      for (let at = clause + LITERALS; at < end; at++)
        if (open < 2 || values[memory[at]] !== FALSE) memory[kept + LITERALS + size++] = memory[at];
      memory[kept + SIZE] = size;
      kept += LITERALS + size;
    }
    this.top = kept;
    this.rewatch();
  }

  /** Lays the lists out afresh, in the order of the variables and with binary clauses first. */
  private rewatch(): void {
    const { memory, lists, top } = this;
    lists.fill(0);
    for (let clause = 1; clause < top; clause += LITERALS + memory[clause + SIZE]) {
      lists[3 * memory[clause + LITERALS] + 2] += 2;
      lists[3 * memory[clause + LITERALS + 1] + 2] += 2;
    }
    let start = 0;
    for (let list = 0; list < lists.length; list += 3) {
      lists[list] = lists[list + 1] = start;
      if (lists[list + 2] > 0) start += lists[list + 2] + 4;
      lists[list + 2] = start;
    }
    this.watchTop = start;
    while (this.watchTop > this.watches.length) this.watches = doubled(this.watches);
    this.originals = this.learnts = this.wasted = this.temporaries.length = 0;
    for (const binary of [true, false])
      for (let clause = 1; clause < top; clause += LITERALS + memory[clause + SIZE])
        if ((memory[clause + SIZE] === 2) === binary) this.attach(clause);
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
    this.watchTop += Math.max(8, 2 * length);
    while (this.watchTop > this.watches.length) this.watches = doubled(this.watches);
    const { watches } = this;
    for (let i = 0; i < length; i++) watches[target + i] = watches[start + i];
    lists[list] = target;
    lists[list + 1] = target + length;
    lists[list + 2] = this.watchTop;
  }
}
