// Each argument of a recursive datatype gives way to folds of it (De Angelis, Fioravanti, Pettorossi and Proietti,
// "Catamorphic Abstractions for Constrained Horn Clause Satisfiability", TPLP 2025). The clauses are then about
// numbers, and derive at least the images of what they did.
import { all, eq, fold, implies, le } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { substitute, substitution } from '../../logic/substitute.js';
import { Sym, TRUE, apply, int, variable, type Application, type Term } from '../../logic/term.js';
import { tuplesOf } from '../../logic/values.js';
import { conjuncts, subterms, symbolsIn } from '../../logic/walk.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { unfolded } from '../../model/recursion.js';
import { meaningOf, parametersOf, solutionOf } from '../../model/solution.js';
import { UniqueNames } from '../../support/unique-names.js';
import { foldsOf, isRecursiveSort, type Fold } from './folds.js';
import type { HornTransform } from './transform.js';
import { MOST_INSTANCES_OF_FOLD } from './tuning.js';

/** The clauses should be normalised, so that their patterns stand in their atoms. */
export function abstractByFolds(horn: HornSystem): HornTransform {
  const folds = foldsOf(horn);
  const images = new Map(
    horn.predicates.map((old) => {
      const sorts = imageOf(apply(old, parametersOf(old)), folds).map(({ sort }) => sort);
      return [old, new Sym(old.name, sorts, BOOL)];
    }),
  );
  const abstracted = (atom: Application): Application =>
    apply(images.get(atom.symbol)!, imageOf(atom, folds));
  const clauses = horn.clauses.map((clause) =>
    withoutCalls(
      { ...clause, body: clause.body.map(abstracted), head: clause.head && abstracted(clause.head) },
      folds,
    ),
  );
  return {
    horn: { ...horn, predicates: [...images.values()], clauses },
    restoreDerivation: (derivation) => derivation,
    restoreSolution(solution) {
      const restored = solutionOf(horn.predicates, (predicate, parameters) =>
        meaningOf(abstracted(apply(predicate, parameters)), solution),
      );
      const used = symbolsIn(restored.definitions.values());
      const functions = folds.filter(({ symbol }) => used.has(symbol));
      return {
        ...restored,
        functions: functions.map(({ symbol, parameters, body }) => ({ symbol, parameters, body })),
      };
    },
  };
}

/** The atom's plain arguments, and the folds of its others. */
function imageOf({ symbol: predicate, args }: Application, folds: readonly Fold[]): Term[] {
  const calls = folds.flatMap(({ symbol, source }) => {
    const tuples =
      source?.predicate === predicate
        ? [source.positions.map((i) => args[i])]
        : tuplesOf(symbol.parameters.map((sort) => args.filter((argument) => argument.sort === sort)));
    return tuples.slice(0, MOST_INSTANCES_OF_FOLD).map((tuple) => apply(symbol, tuple));
  });
  return [...args.filter(({ sort }) => !isRecursiveSort(sort)), ...calls];
}

/** Folds are unfolded over constructors. Each call that is left becomes a variable, as in Ackermann's reduction. */
function withoutCalls(clause: HornClause, folds: readonly Fold[]): HornClause {
  const definitions = new Map(folds.map((definition) => [definition.symbol, definition]));
  const callsIn = (terms: readonly Term[]): Application[] =>
    subterms(terms).filter(
      (term): term is Application => term.op === 'apply' && definitions.has(term.symbol),
    );
  const calls = new Set(callsIn(atomsOf(clause)));
  const facts: Term[] = [];
  for (const call of calls) {
    const definition = definitions.get(call.symbol)!;
    if (call.args[0].op === 'construct') {
      const value = unfolded(definition, call.args);
      const inner = callsIn([value]);
      for (const other of inner) calls.add(other);
      const clamps = new Map(definition.source ? [] : inner.map((size) => [le(int(0), size), TRUE]));
      facts.push(eq(call, substitute(value, clamps, fold)));
    } else if (!definition.source) facts.push(le(int(0), call));
  }
  // Congruence only matters where the constraint can make two arguments equal.
  const compared = new Set(subterms(clause.constraint));
  const open = [...calls].filter(({ args }) => args.length > 1 || compared.has(args[0]));
  for (const [i, call] of open.entries())
    for (const other of open.slice(0, i).filter(({ symbol }) => symbol === call.symbol))
      facts.push(implies(all(call.args.map((argument, j) => eq(argument, other.args[j]))), eq(call, other)));

  const names = new UniqueNames(clause.variables.map(({ name }) => name));
  const variables = [...calls].map(({ symbol, sort }) => variable(names.take(symbol.name), sort));
  const rename = substitution(new Map([...calls].map((call, i) => [call, variables[i]])));
  const atom = ({ symbol, args }: Application): Application => apply(symbol, args.map(rename));
  return {
    ...clause,
    variables: [...clause.variables, ...variables],
    body: clause.body.map(atom),
    constraint: rename(all([...conjuncts(clause.constraint), ...facts])),
    head: clause.head && atom(clause.head),
  };
}
