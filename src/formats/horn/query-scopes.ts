// Z3 answers a `query` from the rules that come before it.
import { addToGroup } from '../../support/groups.js';
import { LIMITS } from '../../support/limits.js';
import { InputError } from '../../support/source.js';
import { UniqueNames } from '../../support/unique-names.js';
import { apply, copyOf, type Application, type Sym } from '../../logic/term.js';
import type { HornClause, HornSystem } from '../../model/horn.js';

/** A query that a later rule could change gets its own copy of the predicates and rules that it depends on. */
export function withScopedQueries(horn: HornSystem, isScoped: (query: HornClause) => boolean): HornSystem {
  const lastRule = horn.clauses.findLastIndex(({ head }) => head);
  if (!horn.clauses.some((clause, position) => position < lastRule && !clause.head && isScoped(clause)))
    return horn;
  const rulesFor = new Map<Sym, number[]>();
  horn.clauses.forEach(({ head }, position) => head && addToGroup(rulesFor, head.symbol, position));
  const names = new UniqueNames(horn.predicates.map(({ name }) => name));
  const predicates = [...horn.predicates];
  const clauses: HornClause[] = [];
  horn.clauses.forEach((clause, position) => {
    if (clause.head || !isScoped(clause)) return clauses.push(clause);
    const cone = new Set(clause.body.map(({ symbol }) => symbol));
    const rules: HornClause[] = [];
    let changesLater = false;
    for (const predicate of cone) {
      for (const rule of rulesFor.get(predicate) ?? []) {
        if (rule > position) changesLater = true;
        else rules.push(horn.clauses[rule]);
        if (rule < position) for (const { symbol } of horn.clauses[rule].body) cone.add(symbol);
      }
    }
    if (!changesLater) return clauses.push(clause);
    if (clauses.length + rules.length > LIMITS.expansion)
      throw new InputError('limit', 'too many queries have rules after them', clause.location);
    const copies = new Map(
      [...cone].map((one) => [one, copyOf(one, names.take(`${one.name}@${clause.property}`))]),
    );
    const copied = ({ symbol, args }: Application): Application => apply(copies.get(symbol)!, args);
    for (const copy of copies.values()) predicates.push(copy);
    for (const rule of [...rules, clause])
      clauses.push({ ...rule, body: rule.body.map(copied), head: rule.head && copied(rule.head) });
  });
  return { ...horn, predicates, clauses };
}
