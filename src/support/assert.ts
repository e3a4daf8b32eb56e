// Internal invariants. A broken one is a fault in vmtkit, and never the user's.
let isThorough = false;

export function assert(condition: unknown, invariant: string): asserts condition {
  if (!condition) throw new Error(`an internal invariant is broken: ${invariant}`);
}

/** For a check that would slow a run down. It is made only after `enableCostlyAssertions`. */
export function assertCostly(holds: () => boolean, invariant: string): void {
  if (isThorough) assert(holds(), invariant);
}

/** In this thread. The tests of engines call it. */
export function enableCostlyAssertions(): void {
  isThorough = true;
}
