import { all } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { copyOf, type Sym, type Term } from '../logic/term.js';
import { cached } from '../support/cached.js';
import { currentSymbols, timedSymbols, transitionRelation, type TransitionSystem } from './system.js';

/** Copies of a system's state and input symbols for steps 0, 1, 2, ... Rigid symbols are shared. */
export class Unrolling {
  private readonly timed: ReadonlySet<Sym>;
  private readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly copies: Map<Sym, Sym>[] = [];
  private readonly shifts: ((term: Term) => Term)[] = [];
  private relation: Term | undefined;

  constructor(readonly system: TransitionSystem) {
    this.timed = new Set(timedSymbols(system));
    this.currentOf = currentSymbols(system.state);
  }

  /** A next-state symbol gives the copy for the step after. */
  symbolAt(symbol: Sym, step: number): Sym {
    const current = this.currentOf.get(symbol);
    if (current) return this.symbolAt(current, step + 1);
    if (!this.timed.has(symbol)) return symbol;
    const copies = (this.copies[step] ??= new Map());
    return cached(copies, symbol, () => copyOf(symbol, `${symbol.name}@${step}`));
  }

  at(term: Term, step: number): Term {
    return (this.shifts[step] ??= symbolSubstitution((symbol) => this.symbolAt(symbol, step)))(term);
  }

  constraintsAt(step: number): Term {
    return all(this.system.constraints.map((constraint) => this.at(constraint, step)));
  }

  /** From `step` to the one after, without the constraints. */
  transitionAt(step: number): Term {
    return this.at((this.relation ??= transitionRelation(this.system)), step);
  }
}
