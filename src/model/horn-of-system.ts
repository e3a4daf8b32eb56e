// A transition system as Horn clauses over one predicate, which holds of the reachable states.
import { all, asArray, not, select, simplify } from '../logic/build.js';
import { BOOL, curriedSort } from '../logic/sort.js';
import { foldToTables } from '../logic/tables.js';
import {
  Sym,
  apply,
  symbolOver,
  variable,
  type Application,
  type Term,
  type Variable,
} from '../logic/term.js';
import { UniqueNames } from '../support/unique-names.js';
import { defaultValueOf } from '../logic/values.js';
import { boundVariablesIn, conjuncts, reduceTerm, symbolsIn } from '../logic/walk.js';
import { invariant, type Derivation, type Invariant, type Solution, type Trace } from './evidence.js';
import { chainOf } from './horn-evidence.js';
import { applyDefinition, type HornClause, type HornSystem } from './horn.js';
import { formulasOf, promoteInputs, symbolsOf, timedSymbols, type TransitionSystem } from './system.js';

export interface HornOfSystem {
  /**
   * One predicate, and no rigid symbols. The clauses are the fact, then one for each rule, then a query for
   * each invariant property. Their atoms have only variables as arguments.
   */
  readonly horn: HornSystem;
  /** What the predicate's arguments stand for. A symbol with parameters is a nested array. */
  readonly argumentSymbols: readonly Sym[];
  invariantOf(solution: Solution): Invariant;
  traceOf(derivation: Derivation): Trace;
}

/**
 * The constraints are checked on leaving a state and in the queries. So an input has to be an argument only
 * if the initial condition mentions it.
 */
export function hornOfSystem(original: TransitionSystem): HornOfSystem {
  const initial = symbolsIn(original.init);
  const system = promoteInputs(original, (input) => initial.has(input));
  const variables = variablesOf(system);
  const argumentSymbols = [...system.state.map(({ current }) => current), ...system.rigid];
  const argumentsFor = (symbols: readonly Sym[]): Variable[] =>
    symbols.map((symbol) => variables.get(symbol)!);
  const predicate = symbolOver('inv', argumentsFor(argumentSymbols), BOOL);
  const atom = (symbols: readonly Sym[]): Application => apply(predicate, argumentsFor(symbols));

  const cache = new Map<Term, Term>();
  const overVariables = (term: Term, args: Term[]): Term =>
    term.op === 'apply' ? args.reduce(select, variables.get(term.symbol)!) : foldToTables(term, args);
  const clause = (
    name: string,
    body: Application[],
    parts: readonly Term[],
    head: Application | null,
  ): HornClause => {
    // Flat, since each level of a nested conjunction would keep its own list of all the variables below it.
    const constraint = reduceTerm(all(parts.flatMap(conjuncts)), overVariables, undefined, cache);
    const used = [...body.flatMap(({ args }) => args), ...(head?.args ?? []), ...constraint.freeVariables];
    return { name, variables: [...new Set(used as Variable[])], body, constraint, head };
  };

  const before = atom(argumentSymbols);
  const steps = system.rules.map(({ name, formula, owned, location }) => {
    const after = system.state.map(({ current, next }) => (!owned || owned.has(current) ? next : current));
    return {
      ...clause(name, [before], [...system.constraints, formula], atom([...after, ...system.rigid])),
      location,
    };
  });
  const queries = system.properties
    .filter(({ kind }) => kind === 'invariant')
    .map(({ name, formula, index, location }) => ({
      ...clause(name, [before], [...system.constraints, not(formula)], null),
      property: index,
      location,
    }));
  const clauses = [clause('init', [], [system.init], before), ...steps, ...queries];

  return {
    horn: { predicates: [predicate], clauses, rigid: [], axioms: [] },
    argumentSymbols,
    invariantOf: ({ definitions }) =>
      invariant(
        conjuncts(simplify(applyDefinition(definitions.get(predicate)!, argumentSymbols.map(asArray)))),
      ),
    traceOf: (derivation) => traceOf(system, clauses, variables, derivation),
  };
}

/** A variable for each symbol, named after it, that no binder in the system captures. */
function variablesOf(system: TransitionSystem): Map<Sym, Variable> {
  const names = new UniqueNames(boundVariablesIn(formulasOf(system)).map(({ name }) => name));
  return new Map(
    [...symbolsOf(system), ...system.state.map(({ next }) => next)].map((symbol) => [
      symbol,
      variable(names.take(symbol.name), curriedSort(symbol.parameters, symbol.sort)),
    ]),
  );
}

function traceOf(
  system: TransitionSystem,
  clauses: readonly HornClause[],
  variables: ReadonlyMap<Sym, Variable>,
  derivation: Derivation,
): Trace {
  const timed = timedSymbols(system);
  // Each step after the fact reads one state, with its inputs.
  const readings = chainOf(derivation)
    .slice(1)
    .map(
      ({ clause, values }) => new Map(clauses[clause].variables.map((unknown, i) => [unknown, values[i]])),
    );
  const valuation = (symbols: readonly Sym[], reading: ReadonlyMap<Variable, Term>): Map<Sym, Term> =>
    new Map(symbols.map((symbol) => [symbol, reading.get(variables.get(symbol)!) ?? defaultValueOf(symbol)]));
  return {
    kind: 'trace',
    universe: derivation.universe,
    rigid: valuation(system.rigid, readings[0]),
    steps: readings.map((reading) => ({ values: valuation(timed, reading) })),
  };
}
