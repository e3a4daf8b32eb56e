/** Beyond this many edges the linear programs take longer than the other engines do. */
export const MOST_EDGES = 3000;

/** How often the nodes are split by the guards of edges that could not be ranked, and by how many guards each time. */
export const MOST_REFINEMENTS = 4;
export const GUARDS_PER_REFINEMENT = 3;

/** Nodes times candidate invariants. Houdini's time grows with the square of this. */
export const MOST_CANDIDATES = 4000;

/** Work for one query about a step. Non-linear ones might never end. */
export const STEP_BUDGET = { rlimit: 5_000_000 };
