// Small random AIGER circuits with redundant logic, and their verdicts by explicit-state search.
import { Random } from '../../dist/support/random.js';

const [INPUTS, LATCHES] = [2, 8];

/** `depth` is that of the shortest counterexample, or undefined for a safe circuit. */
export function randomCircuit(seed) {
  const random = new Random(seed);
  const gates = [];
  const and = (a, b) => 2 * (INPUTS + LATCHES + gates.push([a, b]));
  const or = (a, b) => and(a ^ 1, b ^ 1) ^ 1;
  const pick = () => 2 + random.below(2 * (INPUTS + LATCHES + gates.length));
  const latch = (i) => 2 * (INPUTS + 1 + i);
  const latches = [];
  while (latches.length < LATCHES) {
    const [a, b, c] = [pick(), pick(), pick()];
    const own = latch(latches.length);
    const reset = random.below(8) === 0 ? own : random.below(2);
    latches.push({ next: or(and(a, b), and(a ^ 1, c)), reset });
    // Often a twin, with the same function in another shape. Its reset may be the first one's value.
    if (latches.length < LATCHES && random.below(2))
      latches.push({ next: and(or(a, c), or(a ^ 1, b)), reset: reset === own ? own : reset });
  }
  const bad = [1, 2, 3].reduce((all) => and(all, latch(random.below(LATCHES)) ^ random.below(2)), pick());
  const constraints = random.below(3) === 0 ? [or(pick(), pick())] : [];
  const text = [
    `aag ${INPUTS + LATCHES + gates.length} ${INPUTS} ${LATCHES} 0 ${gates.length} 1 ${constraints.length}`,
    ...Array.from({ length: INPUTS }, (_, i) => 2 * i + 2),
    ...latches.map(({ next, reset }, i) => `${latch(i)} ${next} ${reset}`),
    bad,
    ...constraints,
    ...gates.map(([a, b], i) => `${2 * (INPUTS + LATCHES + 1 + i)} ${a} ${b}`),
    '',
  ].join('\n');
  return { text, depth: shortestRun({ gates, latches, bad, constraints }) };
}

function shortestRun({ gates, latches, bad, constraints }) {
  const valuesAt = (state, inputs) => {
    const values = [0];
    for (let i = 0; i < INPUTS + LATCHES; i++) values.push((((state << INPUTS) | inputs) >> i) & 1);
    const valueOf = (literal) => values[literal >> 1] ^ (literal & 1);
    for (const [a, b] of gates) values.push(valueOf(a) & valueOf(b));
    return valueOf;
  };
  const isInitial = (state) =>
    latches.every(({ reset }, i) => ((state >> i) & 1) === valuesAt(state, 0)(reset));
  const depths = new Map([...Array(2 ** LATCHES).keys()].filter(isInitial).map((state) => [state, 0]));
  for (const [state, depth] of depths) {
    for (let inputs = 0; inputs < 2 ** INPUTS; inputs++) {
      const valueOf = valuesAt(state, inputs);
      if (!constraints.every(valueOf)) continue;
      if (valueOf(bad)) return depth;
      const successor = latches.reduce((bits, { next }, i) => bits | (valueOf(next) << i), 0);
      if (!depths.has(successor)) depths.set(successor, depth + 1);
    }
  }
  return undefined;
}
