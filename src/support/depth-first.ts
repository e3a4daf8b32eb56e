interface Traversal<Node, Edge> {
  /** Each node comes after those that it leads to, but for the targets of `backEdges`. */
  readonly finished: Node[];
  /** In the order in which they were taken. */
  readonly edges: Edge[];
  /** Every cycle has one of these. */
  readonly backEdges: Edge[];
}

/** Takes the roots, and each node's edges, in the order given. */
export function depthFirst<Node, Edge>(
  roots: Iterable<Node>,
  edgesOf: (node: Node) => readonly Edge[],
  targetOf: (edge: Edge) => Node,
): Traversal<Node, Edge> {
  const traversal: Traversal<Node, Edge> = { finished: [], edges: [], backEdges: [] };
  const isOnPath = new Map<Node, boolean>();
  const path: { node: Node; untaken: Edge[] }[] = [];
  const enter = (node: Node): void => {
    if (isOnPath.has(node)) return;
    isOnPath.set(node, true);
    path.push({ node, untaken: edgesOf(node).toReversed() });
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const { node, untaken } = path.at(-1)!;
      const edge = untaken.pop();
      if (edge === undefined) {
        path.pop();
        isOnPath.set(node, false);
        traversal.finished.push(node);
      } else {
        traversal.edges.push(edge);
        if (isOnPath.get(targetOf(edge))) traversal.backEdges.push(edge);
        enter(targetOf(edge));
      }
    }
  }
  return traversal;
}
