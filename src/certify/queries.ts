// A certificate's proof obligations as SMT-LIB scripts, for any solver.
import { all, not } from '../logic/build.js';
import { substitution } from '../logic/substitute.js';
import { fresh, type Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { sortsIn } from '../model/system.js';
import { Printer } from '../smtlib/printer.js';
import { ArrayGuard } from './array-guard.js';
import { requirementsOf, type Claim, type ClauseClaim } from './certificate.js';
import { describedRun } from './described-trace.js';
import { derivationConditions } from './described-derivation.js';
import { solutionObligations } from './horn.js';
import type { Rejection } from './judgement.js';
import type { ObligationGroup } from './obligations.js';

export interface Query {
  readonly name: string;
  readonly script: string;
  /** The certificate is valid if every query gets this answer. */
  readonly expected: 'sat' | 'unsat';
  /** A solver's `sat` may be wrong, or say less than it seems to. */
  readonly isDelicate: boolean;
}

export function queriesOf(claim: Claim | ClauseClaim): Query[] | Rejection {
  if ('model' in claim) return queriesOfClauses(claim);
  const requirements = requirementsOf(claim);
  if ('reason' in requirements) return requirements;
  const { run, groups } = requirements;
  return [...(run ? [query('replay', describedRun(...run), 'sat')] : []), ...proofQueries(groups)];
}

function queriesOfClauses({ model, certificate: { evidence } }: ClauseClaim): Query[] | Rejection {
  if (evidence.kind === 'solution') {
    const groups = solutionObligations(model, evidence);
    if ('reason' in groups) return groups;
    // Recursive functions are unfolded only once.
    return proofQueries(groups).map((one) => ({
      ...one,
      name: `clause ${one.name}`,
      isDelicate: one.isDelicate || !!evidence.functions?.length,
    }));
  }
  const conditions = derivationConditions(model, evidence);
  return 'reason' in conditions ? conditions : [query('derivation', conditions, 'sat')];
}

function proofQueries(groups: readonly ObligationGroup[]): Query[] {
  return groups.flatMap(({ shared, obligations }) =>
    obligations.map(({ name, hypotheses, goals }) =>
      query(name, [...shared, ...hypotheses, not(all(goals))], 'unsat'),
    ),
  );
}

function query(name: string, given: readonly Term[], expected: Query['expected']): Query {
  const free = new Set(given.flatMap(({ freeVariables }) => freeVariables));
  const formulas = given.map(substitution(new Map([...free].map((one) => [one, fresh(one.name, one.sort)]))));
  const guard = new ArrayGuard(formulas);
  const assertions = formulas.map((formula) =>
    expected === 'sat' ? guard.forSatisfying(formula) : guard.guarded(formula),
  );
  const printer = new Printer({ forSolvers: true });
  const symbols = [...symbolsIn(assertions)];
  const lines = [
    `; ${name.replace(/\s/g, ' ')}: the answer must be ${expected}.`,
    '(set-logic ALL)',
    ...printer.declareSorts(sortsIn(symbols, assertions)),
    ...symbols.map((symbol) => printer.declare(symbol)),
    ...printer.define(assertions),
    ...assertions.map((assertion) => `(assert ${printer.term(assertion)})`),
    '(check-sat)',
  ];
  return { name, script: `${lines.join('\n')}\n`, expected, isDelicate: guard.isDelicate };
}
