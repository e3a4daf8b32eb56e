/** Work for a query about one spurious loop. Non-linear ones might never end. */
export const LOOP_BUDGET = { rlimit: 5_000_000 };

/** Each predicate doubles the abstract states, so a loop adds no more than this many. */
export const PREDICATES_PER_LOOP = 4;
