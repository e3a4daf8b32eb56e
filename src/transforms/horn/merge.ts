// Parallel edges: clauses over the same predicates become one, whose constraint is the disjunction of theirs.
import { all, any, eq, fold } from '../../logic/build.js';
import { substitution } from '../../logic/substitute.js';
import { apply, variable, type Application, type Sym, type Term, type Variable } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { groupBy } from '../../support/groups.js';
import { UniqueNames } from '../../support/unique-names.js';
import { normalised } from './normalise.js';
import { rewriteOrigin, transformOf, unchanged, type HornTransform, type TracedClause } from './transform.js';

/** Engines learn from the cases of a loop's body, so only the clauses of predicates that `isWanted` are merged. */
export function mergeParallel(horn: HornSystem, isWanted: (head: Sym) => boolean): HornTransform | undefined {
  const shapeOf = ({ clause: { body, head }, origins }: TracedClause): string =>
    head && isWanted(head.symbol)
      ? [...body, head].map(({ symbol }) => symbol.id).join()
      : `#${origins[0].clause}`;
  const groups = [...groupBy(horn.clauses.map(unchanged), shapeOf).values()];
  if (groups.length === horn.clauses.length) return undefined;
  const traced = groups.flatMap((group) => (group.length === 1 ? group : normalised(merged(group))));
  return transformOf(horn, horn.predicates, traced);
}

function merged(group: readonly TracedClause[]): TracedClause {
  const first = group[0].clause;
  const names = new UniqueNames(group.flatMap(({ clause }) => clause.variables.map(({ name }) => name)));
  const nameFor = (argument: Term): Variable =>
    variable(names.take(argument.op === 'variable' ? argument.name : 'x'), argument.sort);
  const slots = atomsOf(first).map(({ args }) => args.map(nameFor));
  const atoms = atomsOf(first).map(({ symbol }, i): Application => apply(symbol, slots[i]));
  const cases = group.map(({ clause, origins: [origin] }) => {
    const { rename, condition } = overSlots(clause, slots.flat());
    return { ...rewriteOrigin(origin, rename), condition };
  });
  const parts = cases.map(({ condition }) => new Set(conjuncts(condition)));
  const common = new Set([...parts[0]].filter((part) => parts.every((own) => own.has(part))));
  const choice = any(parts.map((own) => all([...own].filter((part) => !common.has(part)))));
  // Only one case applies at a time, so they can share their other variables.
  const variables = [...new Set([...slots.flat(), ...group.flatMap(({ clause }) => clause.variables)])];
  const paths = group.reduce((sum, { clause }) => sum + (clause.paths ?? 1), 0);
  return {
    clause: {
      ...first,
      variables,
      body: atoms.slice(0, -1),
      constraint: all([...common, choice]),
      head: atoms.at(-1)!,
      paths,
    },
    origins: cases,
  };
}

function overSlots(
  clause: HornClause,
  slots: readonly Term[],
): { rename: (term: Term) => Term; condition: Term } {
  const args = atomsOf(clause).flatMap((atom) => atom.args);
  const values = new Map<Term, Term>();
  for (const [i, argument] of args.entries())
    if (argument.op === 'variable' && !values.has(argument)) values.set(argument, slots[i]);
  const rename = substitution(values, fold);
  return {
    rename,
    condition: all([rename(clause.constraint), ...args.map((arg, i) => eq(slots[i], rename(arg)))]),
  };
}
