// Horn clauses in the form that the engine works on: every atom is over constants of its own, so that a
// formula moves between a predicate and one of its uses by renaming.
import { all, eq, fold } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import { depthFirst } from '../../support/depth-first.js';
import { solveEquations } from '../../logic/equations.js';
import type { Sort } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, fresh, type Application, type Sym, type Term } from '../../logic/term.js';
import type { HornClause } from '../../model/horn.js';
import { queryCounts, type ModelWithClauses } from '../../model/model.js';

/** A predicate, or the goal: the head of all queries. */
export interface Relation {
  readonly predicate?: Sym;
  readonly parameters: readonly Term[];
  readonly rules: RelationRule[];
  readonly uses: Use[];
}

export interface RelationRule {
  /** The position in the system's `clauses`. */
  readonly clause: number;
  readonly head: Relation;
  readonly body: readonly Use[];
  /** Over the head's parameters, the uses' arguments, rigid symbols and constants of its own. */
  readonly formula: Term;
  /** For each of the clause's variables. */
  readonly values: readonly Term[];
  /** For each argument in the head and then in the body: its constant, and what the formula makes it equal to. */
  readonly meanings: ReadonlyMap<Term, Term>;
}

/** An atom in the body of a rule. */
export class Use {
  /** Every cycle of relations has such a use. The depth of a derivation counts only these. */
  isRecursive = false;
  rule!: RelationRule;
  readonly args: readonly Term[];
  private readonly instances = new Map<Term, Term>();

  constructor(readonly relation: Relation) {
    this.args = relation.parameters.map(({ sort }) => fresh('argument', sort));
  }

  /** A formula over the relation's parameters, as one over the arguments. */
  instance(formula: Term): Term {
    return cached(this.instances, formula, () => renamed(formula, this.relation.parameters, this.args));
  }
}

export function renamed(formula: Term, from: readonly Term[], to: readonly Term[]): Term {
  return substitute(formula, new Map(from.map((term, i) => [term, to[i]])));
}

/** The relations that the goal depends on, each after those that it uses without recursion. The goal is last. */
export function relationsOf(model: ModelWithClauses): Relation[] {
  const { predicates, clauses } = model.horn;
  const relationOver = (sorts: readonly Sort[], predicate?: Sym): Relation => ({
    predicate,
    parameters: sorts.map((sort, position) => fresh(`x${position}`, sort)),
    rules: [],
    uses: [],
  });
  const relations = new Map(
    predicates.map((predicate) => [predicate, relationOver(predicate.parameters, predicate)]),
  );
  const goal = relationOver([]);
  clauses.forEach((clause, position) => {
    if (!clause.head && !queryCounts(model, clause.property)) return;
    const head = clause.head ? relations.get(clause.head.symbol)! : goal;
    const rule = ruleOf(
      clause,
      position,
      head,
      clause.body.map(({ symbol }) => new Use(relations.get(symbol)!)),
    );
    for (const use of rule.body) use.rule = rule;
    if (rule.formula !== FALSE) head.rules.push(rule);
  });
  return dependenciesOf(goal);
}

function ruleOf(clause: HornClause, position: number, head: Relation, body: readonly Use[]): RelationRule {
  const given = new Map<Term, Term>();
  const equations: Term[] = [];
  const bound: [Term, Term][] = [];
  const bind = ({ args }: Application, constants: readonly Term[]): void =>
    args.forEach((argument, i) => {
      bound.push([constants[i], argument]);
      if (argument.op === 'variable' && !given.has(argument)) given.set(argument, constants[i]);
      else equations.push(eq(constants[i], argument));
    });
  if (clause.head) bind(clause.head, head.parameters);
  clause.body.forEach((atom, i) => bind(atom, body[i].args));
  const { values, rest } = solveEquations(
    all([clause.constraint, ...equations]),
    clause.variables,
    ({ name, sort }) => fresh(name, sort),
    given,
  );
  const meanings = new Map(
    bound.map(([constant, argument]) => [constant, substitute(argument, values, fold)]),
  );
  return {
    clause: position,
    head,
    body,
    formula: rest,
    values: clause.variables.map((own) => values.get(own)!),
    meanings,
  };
}

function dependenciesOf(goal: Relation): Relation[] {
  const { finished, edges, backEdges } = depthFirst(
    [goal],
    ({ rules }) => rules.flatMap(({ body }) => body),
    (use) => use.relation,
  );
  for (const use of edges) use.relation.uses.push(use);
  for (const use of backEdges) use.isRecursive = true;
  return finished;
}
