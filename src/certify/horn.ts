// Is this solution, or this derivation, right for these Horn clauses?
import { all, eq, lambda } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { curriedSort } from '../logic/sort.js';
import { FALSE, type Application, type Sym, type Term } from '../logic/term.js';
import { evaluator, finiteFold, type Universe } from '../logic/values.js';
import { conjuncts, subterms, symbolsIn } from '../logic/walk.js';
import type { Derivation, DerivationStep, Solution } from '../model/evidence.js';
import { stepEvaluator } from '../model/horn-evidence.js';
import { applyDefinition, type HornClause } from '../model/horn.js';
import { queryCounts, type ModelWithClauses } from '../model/model.js';
import { decreasingPosition, unfoldingsFor } from '../model/recursion.js';
import { VALID, invalid, undecided, type Judgement, type Rejection } from './judgement.js';
import type { ObligationGroup } from './obligations.js';
import { isValueOf } from './proposal.js';
import { prove } from './prove.js';
import { satisfy } from './satisfy.js';

/** Valid if every clause holds, but for the queries of properties that the model leaves out. */
export function checkSolution(model: ModelWithClauses, solution: Solution, deadline: Deadline): Judgement {
  const groups = solutionObligations(model, solution);
  if ('reason' in groups) return groups;
  const judgement = prove(groups, deadline);
  // The solver's counterexample may give a function values that deeper unfolding would rule out.
  return judgement.kind === 'invalid' && solution.functions?.length
    ? undecided(`${judgement.reason}, with recursive functions unfolded once`)
    : judgement;
}

export function solutionObligations(
  model: ModelWithClauses,
  { definitions, functions = [] }: Solution,
): ObligationGroup[] | Rejection {
  const { horn } = model;
  const rigid = new Set(horn.rigid);
  for (const recursive of functions) {
    const { symbol, parameters, body } = recursive;
    if (rigid.has(symbol) || decreasingPosition(recursive) === undefined)
      return invalid(`${symbol.name} is no new function that is defined by structural recursion`);
    const fault = faultInDefinition(symbol, lambda(parameters, body), rigid.add(symbol));
    if (fault) return invalid(`the definition of ${symbol.name} ${fault}`);
  }
  for (const predicate of horn.predicates) {
    const fault = faultInDefinition(predicate, definitions.get(predicate), rigid);
    if (fault) return invalid(`the definition of ${predicate.name} ${fault}`);
  }
  const meaningOf = ({ symbol, args }: Application): Term => applyDefinition(definitions.get(symbol)!, args);
  const obligations = horn.clauses
    .filter(({ head, property }) => head || queryCounts(model, property))
    .map(({ name, body, constraint, head }) => {
      const given = [...body.map(meaningOf), constraint];
      const goals = head ? conjuncts(meaningOf(head)) : [FALSE];
      const mentioned = [...given, ...goals, ...body, ...(head ? [head] : [])];
      return { name, hypotheses: [...given, ...unfoldingsFor(functions, mentioned)], goals };
    });
  return [{ shared: horn.axioms, obligations }];
}

function faultInDefinition(
  predicate: Sym,
  definition: Term | undefined,
  rigid: ReadonlySet<Sym>,
): string | undefined {
  if (!definition) return 'is missing';
  if (definition.sort !== curriedSort(predicate.parameters, predicate.sort)) return 'has the wrong sort';
  if (definition.freeVariables.length > 0) return `has the free variable ${definition.freeVariables[0].name}`;
  for (const symbol of symbolsIn(definition)) if (!rigid.has(symbol)) return `mentions ${symbol.name}`;
  return subterms(definition).some(({ op }) => op === 'element')
    ? 'mentions an element of one universe'
    : undefined;
}

/** Evaluates each step. What evaluation leaves open must be satisfiable, all of it together. */
export function checkDerivation(
  model: ModelWithClauses,
  derivation: Derivation,
  deadline: Deadline,
): Judgement {
  const { horn } = model;
  const { universe, rigid, steps } = derivation;
  const query = horn.clauses[steps.at(-1)?.clause ?? -1] as HornClause | undefined;
  if (query?.head !== null || !queryCounts(model, query.property))
    return invalid('the last step is no query of the property');
  for (const [symbol, value] of rigid) {
    if (!isValueOf(curriedSort(symbol.parameters, symbol.sort), value, universe))
      return invalid(`${symbol.name} has no proper value`);
  }

  const open = horn.axioms.map(evaluator((symbol) => rigid.get(symbol), universe));
  if (open.includes(FALSE)) return invalid('an axiom is false');
  const rebuild = finiteFold(universe);
  const agree = (first: Term, second: Term): Term => {
    const equality = eq(first, second);
    return rebuild(equality, equality.args);
  };
  const derived: ({ symbol: Sym; args: Term[] } | null)[] = [];
  for (const [position, step] of steps.entries()) {
    deadline.check();
    const clause = horn.clauses[step.clause] as HornClause | undefined;
    if (!clause || !isWellFormed(step, clause, derivation))
      return invalid(`step ${position} does not fit its clause`);
    const evaluate = stepEvaluator(clause, step, derivation);
    const conditions = [evaluate(clause.constraint)];
    for (const [i, atom] of clause.body.entries()) {
      const premise = derived[step.premises[i]];
      if (premise?.symbol !== atom.symbol)
        return invalid(`step ${position} has no premise for ${atom.symbol.name}`);
      atom.args.forEach((argument, j) => conditions.push(agree(evaluate(argument), premise.args[j])));
    }
    const condition = all(conditions);
    if (condition === FALSE) return invalid(`step ${position} does not satisfy ${clause.name}`);
    open.push(condition);
    derived.push(clause.head && { symbol: clause.head.symbol, args: clause.head.args.map(evaluate) });
  }
  return checkOpen(open, universe, deadline);
}

function isWellFormed(
  { values, premises }: DerivationStep,
  { variables, body }: HornClause,
  { universe }: Derivation,
): boolean {
  return (
    premises.length === body.length &&
    values.length === variables.length &&
    values.every((value, i) => isValueOf(variables[i].sort, value, universe))
  );
}

/** What is left of a derivation must be satisfiable. */
export function checkOpen(open: readonly Term[], universe: Universe, deadline: Deadline): Judgement {
  const proposal = satisfy(open, universe, deadline);
  if (proposal === 'unsat') return invalid('the steps do not satisfy their clauses');
  return proposal === 'unknown' ? undecided('the solver cannot decide the derivation') : VALID;
}
