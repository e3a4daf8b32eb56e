// Proofs in LRAT (Cruz-Filipe et al., CADE 2017), handed to a checker as they are made.

export interface ProofLog {
  /**
   * Gives the number of a new clause. With its literals false, each of the `hints` in turn is a unit, and the last
   * is false. Unit clauses that were derived before need no hint.
   */
  derive(clause: readonly number[], hints: readonly number[]): number;
  /** No later hint will name this clause. */
  forget(id: number): void;
}
