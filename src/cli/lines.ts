// Laying text out as lines.
const LINE_WIDTH = 100;

export function wrapped(lead: string, items: readonly unknown[]): string[] {
  const lines = [lead];
  items.forEach((item, position) => {
    const text = `${item}${position < items.length - 1 ? ',' : ''}`;
    if (position > 0 && lines.at(-1)!.length + text.length >= LINE_WIDTH)
      lines.push(' '.repeat(Math.min(lead.length, 2)) + text);
    else lines[lines.length - 1] += (position > 0 ? ' ' : '') + text;
  });
  return lines;
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** With a count of the others after them. */
export function firstFew(items: readonly string[], most: number): readonly string[] {
  return items.length <= most ? items : [...items.slice(0, most), `and ${items.length - most} more`];
}
