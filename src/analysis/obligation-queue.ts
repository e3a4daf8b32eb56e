// The blocking phase of IC3, for any kind of cube and frame (Eén, Mishchenko and Brayton, FMCAD 2011).

export interface BlockingRules<Obligation> {
  /** Gives a predecessor that must be blocked one level lower, or else the highest level that now excludes the obligation. */
  block(obligation: Obligation, level: number): Obligation | number;
  isInitial(obligation: Obligation): boolean;
}

/** Proof obligations: the lowest level first, and within a level the newest. */
export class ObligationQueue<Obligation extends object> {
  /** One that has an initial state. The search ends there. */
  reached: Obligation | undefined;
  private readonly levels: Obligation[][] = [];

  /**
   * A blocked obligation comes back one level higher, which finds runs that are longer than the frames. In an infinite
   * state space predecessors may never run out, so that happens only `retries` times, and up to the level `highest`.
   */
  constructor(
    private readonly rules: BlockingRules<Obligation>,
    private retries: number = 0,
    private readonly highest: number = Infinity,
  ) {}

  add(obligation: Obligation, level: number): void {
    if (this.rules.isInitial(obligation)) this.reached = obligation;
    else this.put(obligation, level);
  }

  /** Handles one obligation, and says whether the search can go on. Those above the frontier wait. */
  step(frontier: number): boolean {
    const level = this.levels.findIndex((waiting) => waiting.length > 0);
    if (level < 0 || level > frontier || this.reached) return false;
    const obligation = this.levels[level].pop()!;
    const answer = this.rules.block(obligation, level);
    if (typeof answer !== 'number') {
      this.put(obligation, level);
      this.add(answer, level - 1);
    } else if (answer < this.highest && this.retries-- > 0) this.put(obligation, answer + 1);
    return !this.reached;
  }

  private put(obligation: Obligation, level: number): void {
    while (this.levels.length <= level) this.levels.push([]);
    this.levels[level].push(obligation);
  }
}
