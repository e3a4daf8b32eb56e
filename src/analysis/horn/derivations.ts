// Derivations with all their values, from ones that lack some.
import { all, any, eq, fold } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { substitute, substitution } from '../../logic/substitute.js';
import { FALSE, fresh, type Application, type Term } from '../../logic/term.js';
import type { Derivation, DerivationStep } from '../../model/evidence.js';
import { freshCopies, type HornClause, type HornSystem } from '../../model/horn.js';
import { Solver, type GroundFact, type SolverModel } from '../../solvers/smt/index.js';
import { structureOf } from '../structure.js';

/** One way to derive a fact. */
interface Candidate {
  readonly clause: number;
  readonly formula: Term;
  readonly values: readonly Term[];
  /** For each atom of the body: the facts that it might be, each with the condition for that. */
  readonly premises: readonly (readonly { position: number; condition: Term }[])[];
}

/**
 * Z3's refutation lists facts, but not the clauses that derive them, nor their other variables, nor always
 * the values of arrays. One query finds all of that; the known values make it fall apart into small ones.
 */
export function derivationOfFacts(
  clauses: ReadonlyMap<number, HornClause>,
  facts: readonly GroundFact[],
  deadline: Deadline,
): Derivation | undefined {
  const args = facts.map(({ predicate, values }) =>
    values.map((value, i) => value ?? fresh('argument', predicate!.parameters[i])),
  );
  using solver = new Solver({ deadline, name: 'spacer-derivation' });
  const candidates = facts.map((fact, position) => {
    deadline.check();
    const found = [...clauses]
      .filter(([, { head }]) => (head?.symbol ?? null) === fact.predicate)
      .map(([index, clause]) => candidate(index, clause, position, facts, args))
      .filter(({ formula }) => formula !== FALSE);
    solver.assert(any(found.map(({ formula }) => formula)));
    return found;
  });
  if (solver.check() !== 'sat') return undefined;
  const model = solver.model();
  const steps = candidates.map((found) => stepOf(found, model));
  return { kind: 'derivation', universe: new Map(), rigid: new Map(), steps };
}

function candidate(
  index: number,
  clause: HornClause,
  position: number,
  facts: readonly GroundFact[],
  args: readonly (readonly Term[])[],
): Candidate {
  const sources = clause.body.map((atom) =>
    facts[position].premises.filter((i) => facts[i].predicate === atom.symbol),
  );
  if (sources.some((found) => found.length === 0))
    return { clause: index, formula: FALSE, values: [], premises: [] };

  const values = freshCopies(clause);
  const bind = (atom: Application, fact: number): void => {
    for (const [i, arg] of atom.args.entries()) if (arg.op === 'variable') values.set(arg, args[fact][i]);
  };
  if (clause.head) bind(clause.head, position);
  for (const [i, atom] of clause.body.entries()) if (sources[i].length === 1) bind(atom, sources[i][0]);

  const matches = (atom: Application, fact: number): Term =>
    all(substitute(atom, values, fold).args.map((arg, i) => eq(arg, args[fact][i])));
  const premises = clause.body.map((atom, i) =>
    sources[i].map((source) => ({ position: source, condition: matches(atom, source) })),
  );
  const formula = all([
    substitute(clause.constraint, values, fold),
    ...(clause.head ? [matches(clause.head, position)] : []),
    ...premises.map((choices) => any(choices.map(({ condition }) => condition))),
  ]);
  return { clause: index, formula, values: [...values.values()], premises };
}

function stepOf(candidates: readonly Candidate[], model: SolverModel): DerivationStep {
  const { clause, values, premises } = model.chosen(candidates, ({ formula }) => formula);
  return {
    clause,
    values: values.map((value) => model.evaluate(value)),
    premises: premises.map((choices) => model.chosen(choices, ({ condition }) => condition).position),
  };
}

/** A derivation with these clauses and premises, if there is one. That of an abstraction has the wrong values. */
export function withConcreteValues(
  horn: HornSystem,
  steps: readonly Omit<DerivationStep, 'values'>[],
  deadline: Deadline,
): Derivation | undefined {
  using solver = new Solver({ deadline, name: 'replay', kind: 'tactics' });
  solver.assert(all(horn.axioms));
  const derived: Term[][] = [];
  const copies = steps.map(({ clause: position, premises }) => {
    deadline.check();
    const clause = horn.clauses[position];
    const values = freshCopies(clause);
    const copy = substitution(values, fold);
    const links = clause.body.flatMap(({ args }, i) =>
      args.map((argument, j) => eq(copy(argument), derived[premises[i]][j])),
    );
    solver.assert(all([copy(clause.constraint), ...links]));
    derived.push(clause.head?.args.map(copy) ?? []);
    return [...values.values()];
  });
  if (solver.check() !== 'sat') return undefined;
  const model = solver.model();
  const concrete = steps.map((step, i) => ({
    ...step,
    values: copies[i].map((copy) => model.evaluate(copy)),
  }));
  return { kind: 'derivation', ...structureOf(horn, model), steps: concrete };
}
