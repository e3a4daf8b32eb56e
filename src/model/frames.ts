// Frame conditions, `x' = x`, as a tree of conjunctions over ranges of variables. Rules share its nodes, so N of them
// are written in N log N.
import { symbolsAgree } from '../logic/build.js';
import { make } from '../logic/signature.js';
import type { Sym, Term } from '../logic/term.js';
import { cached } from '../support/cached.js';

export class FrameTree {
  /** The conjunctions made so far, with the first and last variables that each keeps. */
  readonly nodes: Map<Term, readonly [Sym, Sym]> = new Map();
  private readonly positions: ReadonlyMap<Sym, number>;
  private readonly made = new Map<string, Term>();

  constructor(private readonly state: readonly { readonly current: Sym; readonly next: Sym }[]) {
    this.positions = new Map(state.map(({ current }, position) => [current, position]));
  }

  /** Formulas that together say that all variables but the owned ones keep their values. */
  frameOf(owned: ReadonlySet<Sym>): Term[] {
    const cover = (start: number, end: number, holes: readonly number[]): Term[] => {
      if (holes.length === end - start) return [];
      if (holes.length === 0) return [this.node(start, end)];
      const middle = (start + end) >> 1;
      const [before, after] = [holes.filter((hole) => hole < middle), holes.filter((hole) => hole >= middle)];
      return [...cover(start, middle, before), ...cover(middle, end, after)];
    };
    const positions = [...owned].flatMap((symbol) => this.positions.get(symbol) ?? []);
    return cover(0, this.state.length, positions);
  }

  private node(start: number, end: number): Term {
    const { state } = this;
    if (end - start === 1) return symbolsAgree(state[start].next, state[start].current);
    return cached(this.made, `${start} ${end}`, () => {
      const middle = (start + end) >> 1;
      const node = make('and', [this.node(start, middle), this.node(middle, end)]);
      this.nodes.set(node, [state[start].current, state[end - 1].current]);
      return node;
    });
  }
}
