// Bounded variable elimination, with subsumption and self-subsuming resolution (Eén and Biere, SAT 2005).
// No values are reconstructed: the caller keeps the variables that it will read or mention again.
import { DELETED, FALSE, ID, KIND, LEARNT, LITERALS, ORIGINAL, SIZE, TRUE } from './clauses.js';
import { definitionOf } from './definitions.js';
import type { Formula } from './formula.js';
import { LONGEST_RESOLVENT, LONGEST_SUBSUMPTION_SCAN, MOST_OCCURRENCES } from './tuning.js';

const ROUNDS = 3;

export class Elimination {
  /** By literal: the original clauses that have it, some of them deleted. */
  private readonly occurrences: (number[] | undefined)[];
  /** By literal: 1 for those of the clause in hand. */
  private readonly marks: Int8Array;
  /** By variable: 1 where its clauses have changed since it was last tried. */
  private readonly touched: Int8Array;

  /** `slack` is how many clauses the removal of a variable may add. */
  constructor(
    private readonly formula: Formula,
    private readonly eliminated: Int8Array,
    private readonly slack: number,
    variables: number,
  ) {
    this.occurrences = new Array<undefined>(2 * variables).fill(undefined);
    this.marks = new Int8Array(2 * variables);
    this.touched = new Int8Array(variables).fill(1);
  }

  /** At level 0. Marks the variables that it removes in `eliminated`. Once `proceed` says no, it winds up. */
  run(isKept: (variable: number) => boolean, proceed: () => boolean): void {
    const { formula, touched, eliminated } = this;
    const { clauses, trail } = formula;
    formula.collect();
    for (const clause of clauses.select((kind) => kind === ORIGINAL)) this.index(clause);
    const count = (literal: number): number => this.occurrences[literal]?.length ?? 0;
    const isFixed = (literal: number): boolean =>
      trail.values[literal] === TRUE || trail.values[literal] === FALSE;
    for (let round = 0; round < ROUNDS; round++) {
      const byCost: number[][] = [];
      for (let variable = 0; variable < touched.length; variable++) {
        if (!touched[variable] || eliminated[variable] || isKept(variable)) continue;
        const cost = Math.min(count(2 * variable) * count(2 * variable + 1), 1000);
        (byCost[cost] ??= []).push(variable);
      }
      for (const variable of byCost.flat()) {
        if (!formula.isConsistent || !proceed()) break;
        touched[variable] = 0;
        if (!isFixed(2 * variable)) this.eliminate(variable);
      }
    }
    for (const clause of clauses.select((kind) => kind >= LEARNT))
      if (clauses.literalsOf(clause).some((literal) => eliminated[literal >> 1])) clauses.delete(clause);
    formula.collect();
  }

  private index(clause: number): void {
    const { memory } = this.formula.clauses;
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++)
      (this.occurrences[memory[at]] ??= []).push(clause);
  }

  private clausesWith(literal: number): number[] {
    const { memory } = this.formula.clauses;
    const list = (this.occurrences[literal] ??= []);
    let kept = 0;
    for (let i = 0; i < list.length; i++) if (memory[list[i] + KIND] !== DELETED) list[kept++] = list[i];
    if (kept < list.length) list.length = kept;
    return list;
  }

  private eliminate(variable: number): void {
    const pivot = 2 * variable;
    const positive = this.clausesWith(pivot);
    const negative = this.clausesWith(pivot ^ 1);
    if (Math.max(positive.length, negative.length) > MOST_OCCURRENCES) return;
    const definition = definitionOf(this.formula.clauses, pivot, positive, negative);
    const pairs: number[] = [];
    const bound = 2 * (positive.length + negative.length + this.slack);
    for (const first of positive) {
      let isWorthwhile = true;
      const defines = definition?.includes(first);
      this.setMarks(first, 1);
      for (let i = 0; i < negative.length && isWorthwhile; i++) {
        if (definition && !defines && !definition.includes(negative[i])) continue;
        const size = this.resolventSize(first, negative[i], variable);
        if (size >= 0) isWorthwhile = pairs.push(first, negative[i]) <= bound && size <= LONGEST_RESOLVENT;
      }
      this.setMarks(first, 0);
      if (!isWorthwhile) return;
    }
    this.eliminated[variable] = 1;
    for (const clause of positive) this.remove(clause);
    for (const clause of negative) this.remove(clause);
    const added: number[] = [];
    for (let i = 0; i < pairs.length; i += 2) this.addResolvent(pairs[i], pairs[i + 1], variable, added);
    // The list grows as it is walked.
    for (const clause of added) this.subsumeWith(clause, added);
  }

  /** Of the marked clause `first` and `second`; -1 for a tautology. */
  private resolventSize(first: number, second: number, variable: number): number {
    const { memory } = this.formula.clauses;
    let size = memory[first + SIZE] - 1;
    for (let at = second + LITERALS, end = at + memory[second + SIZE]; at < end; at++) {
      if (memory[at] >> 1 === variable) continue;
      if (this.marks[memory[at] ^ 1]) return -1;
      size += 1 - this.marks[memory[at]];
    }
    return size;
  }

  private addResolvent(first: number, second: number, variable: number, added: number[]): void {
    const { clauses, proof } = this.formula;
    const { memory } = clauses;
    const literals: number[] = [];
    for (let at = first + LITERALS, end = at + memory[first + SIZE]; at < end; at++)
      if (memory[at] >> 1 !== variable) literals.push(memory[at]);
    for (let at = second + LITERALS, end = at + memory[second + SIZE]; at < end; at++)
      if (memory[at] >> 1 !== variable) literals.push(memory[at]);
    const id = proof?.derive(literals, [memory[first + ID], memory[second + ID]]) ?? 0;
    const open = this.formula.openPart(literals, id);
    if (!open) return;
    const clause = clauses.append(open, ORIGINAL, 0, id);
    this.index(clause);
    added.push(clause);
  }

  /** Removes the clauses that this one subsumes, and shortens those that it would but for one sign. */
  private subsumeWith(clause: number, added: number[]): void {
    const { clauses } = this.formula;
    if (clauses.memory[clause + KIND] === DELETED) return;
    const size = clauses.memory[clause + SIZE];
    let rarest = -1;
    let fewest = LONGEST_SUBSUMPTION_SCAN;
    for (let i = 0; i < size; i++) {
      const literal = clauses.memory[clause + LITERALS + i];
      const count = this.occurrences[literal]!.length + (this.occurrences[literal ^ 1]?.length ?? 0);
      if (count >= fewest) continue;
      rarest = literal;
      fewest = count;
    }
    if (rarest < 0) return;
    this.setMarks(clause, 1);
    for (let sign = 0; sign < 2; sign++) {
      const others = this.clausesWith(rarest ^ sign);
      for (let i = others.length - 1; i >= 0; i--) {
        const clash = others[i] === clause ? -1 : this.clashOf(others[i], size);
        if (clash < 0) continue;
        this.remove(others[i]);
        if (clash > 0) this.addResolvent(clause, others[i], clash >> 1, added);
      }
    }
    this.setMarks(clause, 0);
  }

  /** 0 if the clause has all the `size` marked literals, its literal that differs if just one does, and otherwise -1. */
  private clashOf(clause: number, size: number): number {
    const { memory } = this.formula.clauses;
    if (memory[clause + SIZE] < size) return -1;
    let clash = 0;
    let found = 0;
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++) {
      if (this.marks[memory[at]]) found++;
      else if (this.marks[memory[at] ^ 1]) {
        if (clash > 0) return -1;
        clash = memory[at];
        found++;
      }
    }
    return found === size ? clash : -1;
  }

  private remove(clause: number): void {
    const { memory } = this.formula.clauses;
    this.formula.clauses.delete(clause);
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++)
      this.touched[memory[at] >> 1] = 1;
  }

  private setMarks(clause: number, mark: number): void {
    const { memory } = this.formula.clauses;
    for (let at = clause + LITERALS, end = at + memory[clause + SIZE]; at < end; at++)
      this.marks[memory[at]] = mark;
  }
}
