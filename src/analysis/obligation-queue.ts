/** Lowest level first, and within a level the newest. */
export class ObligationQueue<Obligation> {
  private readonly levels: Obligation[][] = [];

  add(obligation: Obligation, level: number): void {
    while (this.levels.length <= level) this.levels.push([]);
    this.levels[level].push(obligation);
  }

  /** Those above `highest` stay. */
  take(highest: number = Infinity): { obligation: Obligation; level: number } | undefined {
    const level = this.levels.findIndex((waiting) => waiting.length > 0);
    return level < 0 || level > highest ? undefined : { obligation: this.levels[level].pop()!, level };
  }
}
