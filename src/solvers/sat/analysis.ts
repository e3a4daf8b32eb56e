// Conflict analysis: first-UIP clauses with recursive minimisation, and the assumptions behind a failure.
import { doubled } from '../../logic/aig/aig.js';
import { KIND, LEARNT, LITERALS, NO_CLAUSE, SIZE, USED, type Clauses } from './clauses.js';
import type { VariableOrder } from './order.js';
import type { Trail } from './trail.js';

const UNSEEN = 0;
/** In the clause, or implied by it. */
const SEEN = 1;
const NOT_IMPLIED = 2;
const DEEPEST_MINIMISATION = 200;

export class Analysis {
  private marks: Int32Array = new Int32Array(64);
  private readonly marked: number[] = [];
  /** The decision levels of the clause being learnt. */
  private readonly levelsMet: Set<number> = new Set();

  constructor(
    private readonly trail: Trail,
    private readonly clauses: Clauses,
    private readonly order: VariableOrder,
  ) {}

  /** On how many levels the last learnt clause lies. */
  get glue(): number {
    return this.levelsMet.size + 1;
  }

  addVariable(variable: number): void {
    if (variable === this.marks.length) this.marks = doubled(this.marks);
  }

  /** The literal to assert comes first, and then one of the level to return to. */
  learn(conflict: number): number[] {
    const { levels } = this.trail;
    const resolvent = this.resolveToFirstUip(conflict);
    const learnt = resolvent.filter((literal, i) => i === 0 || !this.isImplied(literal >> 1, 0));
    for (let i = 2; i < learnt.length; i++) {
      if (levels[learnt[i] >> 1] > levels[learnt[1] >> 1]) [learnt[1], learnt[i]] = [learnt[i], learnt[1]];
    }
    this.unmark();
    return learnt;
  }

  /** The assumptions that make `failed` false, and `failed` itself. All decisions so far are assumptions. */
  blame(failed: number): number[] {
    const { literals, reasons, levels, starts, size } = this.trail;
    const { memory } = this.clauses;
    const core = [failed];
    if (levels[failed >> 1] === 0) return core;
    this.mark(failed >> 1, SEEN);
    for (let at = size - 1; at >= starts[0]; at--) {
      if (this.marks[literals[at] >> 1] === UNSEEN) continue;
      const reason = reasons[literals[at] >> 1];
      if (reason === NO_CLAUSE) core.push(literals[at]);
      else
        for (let i = 0; i < memory[reason + SIZE]; i++) this.mark(memory[reason + LITERALS + i] >> 1, SEEN);
    }
    this.unmark();
    return core;
  }

  private resolveToFirstUip(conflict: number): number[] {
    const { literals, reasons, levels, level } = this.trail;
    const { memory } = this.clauses;
    const { marks } = this;
    const resolvent = [0];
    this.levelsMet.clear();
    let at = this.trail.size;
    let open = 0;
    let clause = conflict;
    do {
      if (memory[clause + KIND] === LEARNT) memory[clause + KIND] = USED;
      for (let i = 0; i < memory[clause + SIZE]; i++) {
        const literal = memory[clause + LITERALS + i];
        const variable = literal >> 1;
        if (marks[variable] !== UNSEEN || levels[variable] === 0) continue;
        this.mark(variable, SEEN);
        this.order.bump(variable);
        if (levels[variable] === level) open++;
        else {
          resolvent.push(literal);
          this.levelsMet.add(levels[variable]);
        }
      }
      do at--;
      while (marks[literals[at] >> 1] === UNSEEN);
      clause = reasons[literals[at] >> 1];
    } while (--open > 0);
    resolvent[0] = literals[at] ^ 1;
    return resolvent;
  }

  /** Whether the variable's value follows from the other literals of the clause. */
  private isImplied(variable: number, depth: number): boolean {
    const { reasons, levels } = this.trail;
    const { memory } = this.clauses;
    const reason = reasons[variable];
    if (reason === NO_CLAUSE || depth > DEEPEST_MINIMISATION) return false;
    for (let i = 0; i < memory[reason + SIZE]; i++) {
      const cause = memory[reason + LITERALS + i] >> 1;
      if (cause === variable || levels[cause] === 0) continue;
      if (this.marks[cause] === UNSEEN) {
        const follows = this.levelsMet.has(levels[cause]) && this.isImplied(cause, depth + 1);
        this.mark(cause, follows ? SEEN : NOT_IMPLIED);
      }
      if (this.marks[cause] === NOT_IMPLIED) return false;
    }
    return true;
  }

  private mark(variable: number, mark: number): void {
    if (this.marks[variable] === UNSEEN) this.marked.push(variable);
    this.marks[variable] = mark;
  }

  private unmark(): void {
    for (const variable of this.marked) this.marks[variable] = UNSEEN;
    this.marked.length = 0;
  }
}
