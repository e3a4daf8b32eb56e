// The constants of reachability by BDDs. Nodes are never freed and variables never reordered, so it gives up early.

/** About 400 MB. Beside other engines, a tenth: what outgrows that mostly outgrows any limit. */
export const MOST_NODES = 16_000_000;
export const MOST_NODES_IN_PORTFOLIO = 1_500_000;
/** Latches and inputs. The operations recurse once for each. */
export const MOST_LEAVES = 1000;
export const MOST_LEAVES_IN_PORTFOLIO = 300;
/** Next-state functions are conjoined into parts of up to this many nodes (Ranjan et al., IWLS 1995). */
export const LARGEST_CLUSTER = 500;
/** A larger invariant is unlikely to be certified. */
export const LARGEST_INVARIANT = 200_000;
/** Nominal milliseconds for one recursive step. */
export const OPERATION_MS = 0.0001;
/** More inputs than this are data, and belong beside the latches that they meet. */
export const FEW_INPUTS = 8;
/** The declared order suits models that people write. On words it fails, and should do so early. */
export const MOST_NODES_DECLARED = 1_000_000;
