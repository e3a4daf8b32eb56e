// Carries evidence between linear Horn clauses and their transition system; see horn-encoding.ts.
// Each function takes a model that has both, and speaks of that model's properties alone.
import { all, any, eq, fold, forall, implies, lambda, not } from '../logic/build.js';
import { solveEquations } from '../logic/equations.js';
import { sortsWithin, type Sort } from '../logic/sort.js';
import { substitute, substitution } from '../logic/substitute.js';
import { FALSE, TRUE, apply, int, variable, type Sym, type Term, type Variable } from '../logic/term.js';
import { UniqueNames } from '../support/unique-names.js';
import { defaultValue, evaluator, finiteFold } from '../logic/values.js';
import { conjuncts, subterms } from '../logic/walk.js';
import {
  evaluatorAt,
  invariant,
  type Derivation,
  type DerivationStep,
  type Invariant,
  type Solution,
  type Trace,
  type TraceStep,
} from './evidence.js';
import { applyDefinition, type HornClause } from './horn.js';
import { queryCounts, type LinearHornModel } from './model.js';
import { ruleRelation, timedSymbols, type TransitionSystem } from './system.js';

/** How many paths a k-inductive invariant is unfolded along, before quantifiers take over. */
const MOST_UNFOLDED_PATHS = 64;

/** Some value of the sort, if one can be written down without knowing a universe. */
function fixedValue(sort: Sort): Term | undefined {
  return sortsWithin([sort]).some(({ kind }) => kind === 'uninterpreted') ? undefined : defaultValue(sort);
}

export function invariantOfSolution(model: LinearHornModel, solution: Solution): Invariant {
  const { locationVariable, places, errors } = model.encoding;
  const at = (location: number): Term =>
    locationVariable ? eq(apply(locationVariable), int(location)) : TRUE;
  const lemmas = [...places].flatMap(([predicate, { location, slots }]) => {
    const args = slots.map((slot) => apply(slot));
    const holds = applyDefinition(solution.definitions.get(predicate)!, args);
    return conjuncts(holds).map((lemma) => implies(at(location), lemma));
  });
  for (const [property, location] of errors) if (queryCounts(model, property)) lemmas.push(not(at(location)));
  return invariant(lemmas);
}

/** Quantifiers are added only for inputs that the lemmas mention, and for looking ahead in a k-inductive invariant. */
export function solutionOfInvariant(model: LinearHornModel, { lemmas, depth }: Invariant): Solution {
  const { system, encoding } = model;
  const definitions = new Map<Sym, Term>();
  for (const [predicate, { location, slots }] of encoding.places) {
    const future = new Future(system, all(lemmas));
    const parameters = slots.map((slot) => future.variableFor(slot));
    const state = new Map<Term, Term>(slots.map((slot, i) => [apply(slot), parameters[i]]));
    if (encoding.locationVariable) state.set(apply(encoding.locationVariable), int(location));
    const unused: Variable[] = [];
    for (const { current } of system.state) {
      if (state.has(apply(current))) continue;
      const value = fixedValue(current.sort) ?? future.variableFor(current);
      if (value.op === 'variable') unused.push(value);
      state.set(apply(current), value);
    }
    definitions.set(
      predicate,
      lambda(parameters, forall(unused, future.holdsFrom(state, depth, MOST_UNFOLDED_PATHS))),
    );
  }
  return { kind: 'solution', definitions };
}

/** Says that a formula holds in the next k states. If the formula is k-inductive, that is 1-inductive. */
class Future {
  private readonly names = new UniqueNames();

  constructor(
    private readonly system: TransitionSystem,
    private readonly formula: Term,
  ) {}

  variableFor(symbol: Sym): Variable {
    return variable(this.names.take(symbol.name), symbol.sort);
  }

  holdsFrom(state: ReadonlyMap<Term, Term>, states: number, paths: number): Term {
    const { system } = this;
    const inputs = system.inputs.map((input) => this.variableFor(input));
    const values = new Map(state);
    system.inputs.forEach((input, i) => values.set(apply(input), inputs[i]));
    const now = forall(inputs, substitute(this.formula, values, fold));
    if (states <= 1 || now === FALSE) return now;

    const successor = system.state.map(({ current }) => this.variableFor(current));
    system.state.forEach(({ next }, i) => values.set(apply(next), successor[i]));
    const enabled = system.rules
      .map((rule) => substitute(ruleRelation(system, rule), values, fold))
      .filter((step) => step !== FALSE);
    const branches = enabled.length <= paths ? enabled : [any(enabled)];
    const unknowns = [...inputs, ...successor];
    const later = branches.map((step) => {
      const solved = solveEquations(step, unknowns, (unknown) => unknown);
      if (solved.rest === FALSE) return TRUE;
      const after = new Map(
        system.state.map(({ current }, i) => [apply(current) as Term, solved.values.get(successor[i])!]),
      );
      return forall(
        unknowns,
        implies(solved.rest, this.holdsFrom(after, states - 1, paths / branches.length)),
      );
    });
    return all([now, ...later]);
  }
}

/** The trace must be complete, as certification leaves it. */
export function derivationOfTrace(model: LinearHornModel, trace: Trace): Derivation {
  const { universe, rigid, steps } = trace;
  const { horn, system, encoding } = model;
  const positions = [...encoding.clauses.keys()];
  const withRole = (role: string): number[] => positions.filter((i) => encoding.clauses[i].role === role);
  const rules = withRole('rule');
  const named = new Map<string | undefined, number[]>(rules.map((i) => [encoding.clauses[i].name, [i]]));

  const derived: DerivationStep[] = [];
  const applyOneOf = (candidates: readonly number[], time: number): void => {
    const evaluate = evaluatorAt(system, trace, time);
    const truthOf = (i: number): Term => evaluate(encoding.clauses[i].formula);
    const clause =
      candidates.find((i) => truthOf(i) === TRUE) ?? candidates.find((i) => truthOf(i) !== FALSE);
    if (clause === undefined) return;
    const premises = horn.clauses[clause].body.map(() => derived.length - 1);
    derived.push({ clause, values: encoding.clauses[clause].values.map(evaluate), premises });
  };
  // No fact applies at the entry location, and no query at an error location.
  applyOneOf(withRole('initial'), 0);
  for (let time = 0; time + 1 < steps.length; time++) applyOneOf(named.get(steps[time].rule) ?? rules, time);
  applyOneOf(
    withRole('bad').filter((i) => queryCounts(model, horn.clauses[i].property)),
    steps.length - 1,
  );
  return { kind: 'derivation', universe, rigid, steps: derived };
}

export function traceOfDerivation(model: LinearHornModel, derivation: Derivation): Trace {
  const { horn, system, encoding } = model;
  const { universe, rigid } = derivation;
  const inputs = new Set(system.inputs);
  const state = new Map(timedSymbols(system).map((symbol) => [symbol, fixedValue(symbol.sort)]));
  const moveTo = (location: number): void => {
    if (encoding.locationVariable) state.set(encoding.locationVariable, int(location));
  };
  const snapshot = (): Map<Sym, Term> =>
    new Map([...state].filter((entry): entry is [Sym, Term] => isValue(entry[1])));

  const steps: TraceStep[] = [];
  moveTo(encoding.entry);
  for (const step of chainOf(derivation)) {
    const clause = horn.clauses[step.clause];
    const { role, name, values } = encoding.clauses[step.clause];
    if (role === 'rule') {
      // A variable that merely equals an input has that input's value too.
      for (const [i, term] of values.entries())
        if (term.op === 'apply' && inputs.has(term.symbol)) state.set(term.symbol, step.values[i]);
      steps.push({ values: snapshot(), rule: name });
    }
    if (clause.head) {
      const { location, slots } = encoding.places.get(clause.head.symbol)!;
      const evaluate = stepEvaluator(clause, step, derivation);
      clause.head.args.forEach((argument, i) => state.set(slots[i], evaluate(argument)));
      moveTo(location);
    } else if (role === 'rule') moveTo(encoding.errors.get(clause.property!)!);
  }
  return { kind: 'trace', universe, rigid, steps: [...steps, { values: snapshot() }] };
}

/** False for what evaluation left open, such as a division by zero. */
function isValue(term: Term | undefined): boolean {
  const isTable = ({ op }: Term): boolean => op === 'store' || op === 'const-array' || op === 'construct';
  const isLeaf = ({ op }: Term): boolean => op === 'literal' || op === 'element' || op === 'lambda';
  return (
    term !== undefined &&
    (isLeaf(term) || subterms(term, isTable).every((part) => isTable(part) || isLeaf(part)))
  );
}

/** The steps that a linear derivation's query depends on, from its fact on. */
export function chainOf({ steps }: Derivation): DerivationStep[] {
  const chain = [steps.at(-1)!];
  while (chain.at(-1)!.premises.length > 0 && chain.length < steps.length)
    chain.push(steps[chain.at(-1)!.premises[0]]);
  return chain.reverse();
}

/** Evaluates the terms of a clause, predicates aside, under one step of a derivation. */
export function stepEvaluator(
  clause: HornClause,
  step: DerivationStep,
  { universe, rigid }: Derivation,
): (term: Term) => Term {
  const values = new Map<Term, Term>(clause.variables.map((unknown, i) => [unknown, step.values[i]]));
  const rebuild = finiteFold(universe);
  const withRigid = evaluator((symbol) => rigid.get(symbol), universe);
  const close = substitution(values, rebuild);
  return (term) => {
    const closed = values.get(term) ?? close(term);
    return closed.hasSymbol ? withRigid(closed) : closed;
  };
}
