import test from 'ava';
import { depthFirst } from '../../dist/support/depth-first.js';
import { Random } from '../../dist/support/random.js';

test('an edge leads to a node that finished earlier, unless it is a back edge', (t) => {
  for (let seed = 1; seed <= 200; seed++) {
    const random = new Random(seed);
    const all = Array.from({ length: 10 }, () => ({ from: random.below(7), to: random.below(7) }));
    const edgesOf = (node) => all.filter(({ from }) => from === node);
    const reachedFrom = (...roots) => {
      const reached = new Set(roots);
      for (const node of reached) for (const { to } of edgesOf(node)) reached.add(to);
      return reached;
    };
    const { finished, edges, backEdges } = depthFirst([0, 1], edgesOf, ({ to }) => to);
    t.deepEqual(finished.toSorted(), [...reachedFrom(0, 1)].sort());
    t.is(edges.length, finished.flatMap(edgesOf).length);
    for (const edge of edges) {
      t.is(backEdges.includes(edge), finished.indexOf(edge.to) >= finished.indexOf(edge.from));
      if (backEdges.includes(edge)) t.true(reachedFrom(edge.to).has(edge.from));
    }
  }
});

test('a path may be longer than the call stack', (t) => {
  const { finished } = depthFirst(
    [100_000],
    (node) => (node > 0 ? [node - 1] : []),
    (next) => next,
  );
  t.deepEqual([finished.length, finished[0]], [100_001, 0]);
});
