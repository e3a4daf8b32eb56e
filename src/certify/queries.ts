// A certificate's proof obligations as SMT-LIB scripts, for any solver.
import { all, not } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { sortsIn } from '../model/system.js';
import { Printer } from '../smtlib/printer.js';
import { targetOf, type Claim } from './certificate.js';
import { describedRun, describedTraceFlaw } from './described-trace.js';
import { invalid, type Rejection } from './judgement.js';
import { malformation, obligationsOf } from './obligations.js';
import { withoutOpenStores } from './open-stores.js';

export interface Query {
  readonly name: string;
  readonly script: string;
  /** The certificate is valid if every query gets this answer. */
  readonly expected: 'sat' | 'unsat';
}

export function queriesOf(claim: Claim): Query[] | Rejection {
  const system = targetOf(claim);
  if ('reason' in system) return system;
  const { evidence } = claim.certificate;
  const flaw =
    evidence.kind === 'invariant' ? malformation(system, evidence) : describedTraceFlaw(system, evidence);
  if (flaw) return invalid(flaw);
  if (evidence.kind !== 'invariant') return [query('replay', describedRun(system, evidence), 'sat')];
  return obligationsOf(system, evidence).flatMap(({ shared, obligations }) =>
    obligations.map(({ name, hypotheses, goals }) =>
      query(name, [...shared, ...hypotheses, not(all(goals))], 'unsat'),
    ),
  );
}

function query(name: string, formulas: readonly Term[], expected: Query['expected']): Query {
  const assertions = formulas.map(withoutOpenStores);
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
  return { name, script: `${lines.join('\n')}\n`, expected };
}
