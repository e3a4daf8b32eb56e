/** The strongly connected components, each after those that it leads to (Tarjan's algorithm). */
export function stronglyConnected<T>(nodes: Iterable<T>, successorsOf: (node: T) => readonly T[]): T[][] {
  const components: T[][] = [];
  /** A node's position in `open`, and Infinity once it has a component. */
  const positions = new Map<T, number>();
  const open: T[] = [];
  const path: { position: number; lowest: number; unvisited: T[] }[] = [];
  const visit = (node: T): void => {
    const position = open.push(node) - 1;
    positions.set(node, position);
    path.push({ position, lowest: position, unvisited: successorsOf(node).toReversed() });
  };
  for (const root of nodes) {
    if (!positions.has(root)) visit(root);
    while (path.length > 0) {
      const top = path.at(-1)!;
      if (top.unvisited.length > 0) {
        const next = top.unvisited.pop()!;
        if (positions.has(next)) top.lowest = Math.min(top.lowest, positions.get(next)!);
        else visit(next);
        continue;
      }
      path.pop();
      if (top.lowest < top.position) path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, top.lowest);
      else {
        components.push(open.splice(top.position));
        for (const member of components.at(-1)!) positions.set(member, Infinity);
      }
    }
  }
  return components;
}
