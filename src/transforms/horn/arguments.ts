// Fewer arguments: those that are constant or copies of others, and those that nothing reads.
import { all, eq, fold } from '../../logic/build.js';
import { substitution } from '../../logic/substitute.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, Sym, TRUE, apply, type Application, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { meaningOf, solutionOf } from '../../model/solution.js';
import { addToGroup } from '../../support/groups.js';
import { forwardFixpoint } from './fixpoint.js';
import { normalised } from './normalise.js';
import { transformOf, unchanged, type HornTransform, type TracedClause } from './transform.js';

/** For each argument: the literal that it always is, or the first position that always has the same value. */
type Aliases = readonly (Term | number)[];

/** Also drops the predicates that nothing derives. Undefined if there is nothing to do, as for every pass. */
export function propagateConstants(horn: HornSystem): HornTransform | undefined {
  const known = aliasesIn(horn);
  const kept = new Map(
    [...known].map(([predicate, aliases]) => [predicate, aliases.map((alias, i) => alias === i)]),
  );
  if (keepsAll(horn, kept)) return undefined;
  const narrow = narrowing(kept);
  const equations = ({ symbol, args }: Application): Term[] =>
    known.get(symbol)!.map((alias, i) => eq(args[i], typeof alias === 'number' ? args[alias] : alias));
  const traced = horn.clauses.flatMap((old, position) => {
    if ([...old.body, old.head].some((atom) => atom && !known.has(atom.symbol))) return [];
    const constraint = all([old.constraint, ...old.body.flatMap(equations)]);
    const clause = { ...narrow.clause(old), constraint };
    return normalised({ ...unchanged(old, position), clause });
  });
  return transformOf(horn, narrow.predicates, traced, (solution) =>
    solutionOf(horn.predicates, (predicate, parameters) => {
      const atom = apply(predicate, parameters);
      return known.has(predicate) ? all([...equations(atom), meaningOf(narrow.atom(atom), solution)]) : FALSE;
    }),
  );
}

function aliasesIn(horn: HornSystem): Map<Sym, Aliases> {
  return forwardFixpoint<Aliases>(horn, (clause, { symbol }, known) => {
    const [before, args] = [known.get(symbol), derivedArguments(clause, known)];
    const after = args && commonAliases(args, before);
    return after && before?.every((alias, i) => alias === after[i]) ? undefined : after;
  });
}

/** The head's arguments, given what is known of the body. Undefined if the clause derives nothing so far. */
function derivedArguments(
  { body, constraint, head }: HornClause,
  known: ReadonlyMap<Sym, Aliases>,
): Term[] | undefined {
  const values = new Map<Term, Term>();
  for (const { symbol, args } of body) {
    for (const [i, alias] of known.get(symbol)!.entries()) {
      const value = typeof alias === 'number' ? (values.get(args[alias]) ?? args[alias]) : alias;
      if (eq(args[i], value) === FALSE) return undefined;
      if (args[i].op === 'variable' && args[i] !== value && !values.has(args[i])) values.set(args[i], value);
    }
  }
  const rewrite = substitution(values, fold);
  return rewrite(constraint) === FALSE ? undefined : head!.args.map(rewrite);
}

function commonAliases(args: readonly Term[], before: Aliases | undefined): Aliases {
  const firsts = new Map<string, number>();
  return args.map((argument, i) => {
    const old = before?.[i] ?? (argument.op === 'literal' ? argument : -1);
    if (old === argument) return argument;
    const key = `${argument.id} ${typeof old === 'number' ? old : `=${old.id}`}`;
    if (!firsts.has(key)) firsts.set(key, i);
    return firsts.get(key)!;
  });
}

/** The cone of influence of the queries, argument by argument. */
export function sliceArguments(horn: HornSystem): HornTransform | undefined {
  const kept = neededArguments(horn);
  if (keepsAll(horn, kept)) return undefined;
  const narrow = narrowing(kept);
  const traced = horn.clauses.flatMap((old, position): TracedClause[] => {
    if (old.head && !kept.has(old.head.symbol)) return [];
    const clause = narrow.clause(old);
    const read = new Set(
      [clause.constraint, ...clause.body, clause.head ?? TRUE].flatMap((t) => t.freeVariables),
    );
    const inBody = new Set(old.body.flatMap(({ args }) => args));
    const values = old.variables.map((own) =>
      read.has(own) ? own : inBody.has(own) ? null : defaultValue(own.sort),
    );
    const origins = unchanged(old, position).origins.map((origin) => ({ ...origin, values }));
    return normalised({
      clause: { ...clause, variables: old.variables.filter((own) => read.has(own)) },
      origins,
    });
  });
  return transformOf(horn, narrow.predicates, traced, (solution) =>
    solutionOf(horn.predicates, (predicate, parameters) =>
      kept.has(predicate) ? meaningOf(narrow.atom(apply(predicate, parameters)), solution) : TRUE,
    ),
  );
}

function neededArguments({ clauses }: HornSystem): Map<Sym, boolean[]> {
  const needed = new Map<Sym, boolean[]>();
  const deriving = new Map<Sym | undefined, HornClause[]>();
  for (const clause of clauses) addToGroup(deriving, clause.head?.symbol, clause);
  const pending = new Set(deriving.get(undefined));
  for (const clause of pending) {
    pending.delete(clause);
    const { body, constraint, head } = clause;
    const results = head?.args.filter((_, i) => needed.get(head.symbol)![i]) ?? [];
    const read = new Set<Term>([constraint, ...results].flatMap((term) => term.freeVariables));
    const seen = new Set<Term>();
    for (const argument of body.flatMap(({ args }) => args)) {
      if (argument.op !== 'variable' || seen.has(argument))
        for (const term of [argument, ...argument.freeVariables]) read.add(term);
      seen.add(argument);
    }
    for (const { symbol, args } of body) {
      const before = needed.get(symbol);
      const after = args.map((argument, i) => before?.[i] === true || read.has(argument));
      if (before?.every((isNeeded, i) => isNeeded === after[i])) continue;
      needed.set(symbol, after);
      for (const other of deriving.get(symbol) ?? []) pending.add(other);
    }
  }
  return needed;
}

function keepsAll({ predicates }: HornSystem, kept: ReadonlyMap<Sym, readonly boolean[]>): boolean {
  return predicates.every((predicate) => kept.get(predicate)?.every(Boolean));
}

interface Narrowing {
  readonly predicates: readonly Sym[];
  atom(atom: Application): Application;
  clause(clause: HornClause): HornClause;
}

function narrowing(kept: ReadonlyMap<Sym, readonly boolean[]>): Narrowing {
  const narrower = new Map(
    [...kept].map(([old, flags]) => [
      old,
      new Sym(
        old.name,
        old.parameters.filter((_, i) => flags[i]),
        BOOL,
      ),
    ]),
  );
  const atom = ({ symbol, args }: Application): Application =>
    apply(
      narrower.get(symbol)!,
      args.filter((_, i) => kept.get(symbol)![i]),
    );
  return {
    predicates: [...narrower].sort(([a], [b]) => a.id - b.id).map(([, predicate]) => predicate),
    atom,
    clause: (clause) => ({ ...clause, body: clause.body.map(atom), head: clause.head && atom(clause.head) }),
  };
}
