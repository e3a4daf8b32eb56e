// Meanings for predicates that were inlined. Any formula between what its definitions derive and what its uses
// allow will do. One without quantifiers is much easier to check, and to read.
import { all, any, eq, exists, fold, forall, lambda, not } from '../../logic/build.js';
import { solveEquations } from '../../logic/equations.js';
import { substitute, substitution } from '../../logic/substitute.js';
import { TRUE, fresh, type Application, type Sym, type Term, type Variable } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import { applyDefinition, type HornClause, type HornSystem } from '../../model/horn.js';
import { parametersOf, reservedParametersOf } from '../../model/solution.js';
import { groupBy } from '../../support/groups.js';
import { solvedFor } from './normalise.js';
import type { Interpolator } from './transform.js';
import { INLINING } from './tuning.js';

/** There are values of the variables for which the formula holds. */
interface Existential {
  readonly variables: readonly Variable[];
  readonly formula: Term;
}

interface AtomUse {
  readonly clause: HornClause;
  readonly atom: Application;
  /** The atoms of the same predicate before it. */
  readonly earlier: readonly Application[];
}

/** None of the `inlined` predicates is derived from another. */
export function withInlinedPredicates(
  horn: HornSystem,
  inlined: ReadonlySet<Sym>,
  solution: Solution,
  interpolate: Interpolator,
): Solution {
  const definitions = new Map(solution.definitions);
  const deriving = groupBy(horn.clauses, ({ head }) => head?.symbol);
  const using = groupBy(
    horn.clauses.flatMap((clause) => clause.body.map((atom) => ({ clause, atom }))),
    ({ atom }) => atom.symbol,
  );
  const meaning = ({ symbol, args }: Application): Term => applyDefinition(definitions.get(symbol)!, args);
  const derived = (predicate: Sym, args: readonly Term[]): Existential[] =>
    (deriving.get(predicate) ?? []).map((clause) =>
      projected(clause, clause.head!, args, [clause.constraint, ...clause.body.map(meaning)]),
    );
  // Until its turn, an inlined predicate means exactly what it derives.
  for (const predicate of inlined) {
    const parameters = reservedParametersOf(predicate);
    definitions.set(predicate, lambda(parameters, any(derived(predicate, parameters).map(quantified))));
  }
  for (const predicate of inlined) {
    const shared = predicate.parameters.map((sort) => fresh('argument', sort));
    const at = (formula: Term, args: readonly Term[]): Term =>
      substitute(formula, new Map(shared.map((constant, i) => [constant, args[i]])));
    // Atoms of one clause are weakened in turn, as in a sequence interpolant, and the conjunction serves them all.
    const parts: Term[] = [];
    for (const turn of turnsOf(using.get(predicate) ?? [])) {
      const failures = turn.map(({ clause, atom, earlier }) => {
        const others = [...new Set(clause.body)].filter((other) => other !== atom);
        const assumed = others.map((other) =>
          earlier.includes(other) ? at(all(parts), other.args) : meaning(other),
        );
        const broken = clause.head ? not(meaning(clause.head)) : TRUE;
        return projected(clause, atom, shared, [clause.constraint, ...assumed, broken]);
      });
      parts.push(between(derived(predicate, shared), failures, shared, interpolate));
    }
    const parameters = parametersOf(predicate);
    definitions.set(predicate, lambda(parameters, at(all(parts), parameters)));
  }
  return { ...solution, definitions };
}

/** The first atom of a predicate in each clause, then the second, and so on. */
function turnsOf(uses: readonly Omit<AtomUse, 'earlier'>[]): AtomUse[][] {
  const turns: AtomUse[][] = [];
  for (const [clause, own] of groupBy(uses, (use) => use.clause)) {
    const atoms = [...new Set(own.map(({ atom }) => atom))];
    atoms.forEach((atom, i) => (turns[i] ??= []).push({ clause, atom, earlier: atoms.slice(0, i) }));
  }
  return turns;
}

/** What the formulas over the clause's variables say of `args`, when those are the atom's arguments. */
function projected(
  clause: HornClause,
  atom: Application,
  args: readonly Term[],
  formulas: readonly Term[],
): Existential {
  const given = new Map<Term, Term>();
  for (const [i, argument] of atom.args.entries())
    if (argument.op === 'variable' && !given.has(argument)) given.set(argument, args[i]);
  const variables = clause.variables.filter((own) => !given.has(own));
  const unknowns = new Set<Term>(variables);
  const whole = substitution(given, fold)(all([...atom.args.map((arg, i) => eq(arg, args[i])), ...formulas]));
  const oriented = all(conjuncts(whole).map((part) => solvedFor(part, (term) => unknowns.has(term))));
  const { rest } = solveEquations(oriented, variables, (unknown) => unknown);
  return { variables: rest.freeVariables.filter((free) => unknowns.has(free)), formula: rest };
}

function quantified({ variables, formula }: Existential): Term {
  return exists(variables, formula);
}

function between(
  derived: readonly Existential[],
  failures: readonly Existential[],
  shared: readonly Term[],
  interpolate: Interpolator,
): Term {
  const strongest = any(derived.map(quantified));
  const weakest = all(failures.map(({ variables, formula }) => forall(variables, not(formula))));
  const [best] = [strongest, weakest]
    .map((formula) => ({ formula, cost: costOf(formula) }))
    .sort((a, b) => a.cost - b.cost);
  const { largestPlainMeaning, termsForEachArgument } = INLINING;
  if (best.cost <= largestPlainMeaning + termsForEachArgument * shared.length) return best.formula;
  // Projection names one cell at a time, so it would never cover a quantified lemma.
  if ([...derived, ...failures].some(({ formula }) => formula.hasBinder)) return best.formula;
  const open = (cases: readonly Existential[]): Term =>
    any(
      cases.map(({ variables, formula }) =>
        substitute(formula, new Map(variables.map((own) => [own, fresh(own.name, own.sort)]))),
      ),
    );
  const found = interpolate(open(derived), open(failures), shared);
  return found && costOf(found) < best.cost ? found : best.formula;
}

/** Its size, with each quantified variable as bad as a large formula. */
function costOf(formula: Term): number {
  const terms = subterms(formula);
  const bound = terms.reduce(
    (sum, term) => sum + (term.op === 'forall' || term.op === 'exists' ? term.bound.length : 0),
    0,
  );
  return terms.length + bound * INLINING.costOfQuantifier;
}
