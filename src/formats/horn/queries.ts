// CHC-COMP allows one query. Several are written as clauses that conclude one predicate without arguments,
// which the one query denies, and for each a `(set-info :query "index name")` says whose property it is.
import { TRUE } from '../../logic/term.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import type { PropertyName } from '../../model/system.js';
import type { List } from '../../smtlib/sexpr.js';

export type QueryLabel = Pick<PropertyName, 'index' | 'name'>;

export function writeLabel({ index, name }: QueryLabel): string {
  return `(set-info :query "${index} ${name.replaceAll('"', '""')}")`;
}

/** The label that a `set-info` gives, or none. */
export function labelsIn({ items: [, key, value] }: List): QueryLabel[] {
  if (key?.kind !== 'keyword' || key.text !== ':query' || value?.kind !== 'string') return [];
  const match = /^(\d{1,9}) ([^]+)$/.exec(value.text);
  return match ? [{ index: Number(match[1]), name: match[2] }] : [];
}

/**
 * Gives the queries their properties back. The labels only divide the file's one question, and are ignored
 * where they do not fit: all properties hold exactly if the clauses are satisfiable.
 */
export function labelQueries(
  horn: HornSystem,
  labels: readonly QueryLabel[],
): { horn: HornSystem; properties: PropertyName[] } | undefined {
  const clauses = labels.length > 1 ? unmerged(horn.clauses) : horn.clauses;
  if (clauses.filter(({ head }) => !head).length !== labels.length) return undefined;
  const properties = new Map<number, PropertyName>();
  let position = 0;
  const labelled = clauses.map((clause) => {
    if (clause.head) return clause;
    const { index, name } = labels[position++];
    if (!properties.has(index))
      properties.set(index, { index, name, kind: 'invariant', location: clause.location });
    return { ...clause, property: index };
  });
  return { horn: { ...horn, clauses: labelled }, properties: [...properties.values()] };
}

function unmerged(clauses: readonly HornClause[]): readonly HornClause[] {
  const queries = clauses.filter(({ head }) => !head);
  if (queries.length !== 1) return clauses;
  const [{ body, constraint }] = queries;
  if (body.length !== 1 || body[0].args.length > 0 || constraint !== TRUE) return clauses;
  const others = clauses.filter(({ head }) => head);
  if (others.some((clause) => clause.body.includes(body[0]))) return clauses;
  return others.map((clause) => (clause.head === body[0] ? { ...clause, head: null } : clause));
}
