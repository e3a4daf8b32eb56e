// A certificate's proof obligations as SMT-LIB scripts, for any solver.
import { all, not } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { sortsIn } from '../model/system.js';
import { Printer } from '../smtlib/printer.js';
import { ArrayGuard } from './array-guard.js';
import { requirementsOf, type Claim } from './certificate.js';
import { describedRun } from './described-trace.js';
import type { Rejection } from './judgement.js';

export interface Query {
  readonly name: string;
  readonly script: string;
  /** The certificate is valid if every query gets this answer. */
  readonly expected: 'sat' | 'unsat';
  /** Solvers are known to call such queries satisfiable when they are not. */
  readonly isDelicate: boolean;
}

export function queriesOf(claim: Claim): Query[] | Rejection {
  const requirements = requirementsOf(claim);
  if ('reason' in requirements) return requirements;
  const { run, groups } = requirements;
  return [
    ...(run ? [query('replay', describedRun(...run), 'sat')] : []),
    ...groups.flatMap(({ shared, obligations }) =>
      obligations.map(({ name, hypotheses, goals }) =>
        query(name, [...shared, ...hypotheses, not(all(goals))], 'unsat'),
      ),
    ),
  ];
}

function query(name: string, formulas: readonly Term[], expected: Query['expected']): Query {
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
