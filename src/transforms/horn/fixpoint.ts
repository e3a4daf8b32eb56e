import type { Application, Sym } from '../../logic/term.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { addToGroup } from '../../support/groups.js';
import { RANGES } from './tuning.js';

/**
 * What an abstract domain knows of each predicate that can be derived. `join` gives the head's new value, or undefined if
 * the clause adds nothing. `widens` tells it that the value has changed often, and must soon stop.
 */
export function forwardFixpoint<T>(
  { clauses }: HornSystem,
  join: (clause: HornClause, head: Application, known: ReadonlyMap<Sym, T>, widens: boolean) => T | undefined,
): Map<Sym, T> {
  const known = new Map<Sym, T>();
  const changes = new Map<Sym, number>();
  const users = new Map<Sym, HornClause[]>();
  for (const clause of clauses) for (const { symbol } of clause.body) addToGroup(users, symbol, clause);
  const pending = new Set(clauses);
  for (const clause of pending) {
    pending.delete(clause);
    const { body, head } = clause;
    if (!head || !body.every(({ symbol }) => known.has(symbol))) continue;
    const count = changes.get(head.symbol) ?? 0;
    const value = join(clause, head, known, count >= RANGES.changesBeforeWidening);
    if (value === undefined) continue;
    known.set(head.symbol, value);
    changes.set(head.symbol, count + 1);
    for (const user of users.get(head.symbol) ?? []) pending.add(user);
  }
  return known;
}
