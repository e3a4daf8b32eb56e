// An SMT-LIB script that is satisfiable exactly if some property fails within a number of steps.
import { any, not } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { InputError } from '../../support/source.js';
import type { Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { featuresOf } from '../../model/features.js';
import { functionsToArrays } from '../../model/functions-to-arrays.js';
import { formulasOf, sortsOf, timedSymbols, type TransitionSystem } from '../../model/system.js';
import { Unrolling } from '../../model/unrolling.js';
import { Printer } from '../../smtlib/printer.js';
import type { Writer } from '../format.js';
import { headerComments } from '../notes.js';
import { describeLambda, refuseTerms, requireInvariants } from '../refusal.js';
import { systemFor } from '../system-for.js';
import { nameConstantArrays } from './constant-arrays.js';

const FORMAT = 'an SMT-LIB script';

const MOST_UNROLLED_TERMS = 5_000_000;

export const write: Writer = (model, { depth = 0 }) => {
  const given = systemFor(model, FORMAT);
  const system = withoutLambdas({ ...given, properties: requireInvariants(FORMAT, given.properties) });
  const timed = timedSymbols(system);
  if ((depth + 1) * (featuresOf(system).size + timed.length) > MOST_UNROLLED_TERMS)
    throw new InputError('limit', `unrolling to depth ${depth} makes more than ${MOST_UNROLLED_TERMS} terms`);

  const unrolling = new Unrolling(system);
  const runs = runsUpTo(unrolling, depth);
  const unrolled = system.properties.map(({ formula }) =>
    any(runs.map((run, step) => make('and', [run, not(unrolling.at(formula, step))]))),
  );
  const named = nameConstantArrays([...runs, ...unrolled]);
  const failures = named.formulas.slice(runs.length);
  const symbols = [
    ...system.rigid,
    ...runs.flatMap((_, step) => timed.map((symbol) => unrolling.symbolAt(symbol, step))),
    ...named.symbols,
  ];
  const labels = new Map(runs.map((_, step) => [named.formulas[step], `run@${step}`]));

  const printer = new Printer({ forSolvers: true });
  const declarations = [
    ...printer.declareSorts(sortsOf(system)),
    ...symbols.map((symbol) => printer.declare(symbol)),
  ];
  const names = system.properties.map(({ name }) => printer.names.fresh(`fails.${name}`));
  return [
    ...headerComments(model),
    `; sat: some property fails within ${depth} steps. unsat: none does, which says nothing of longer runs.`,
    '(set-logic ALL)',
    ...declarations,
    ...printer.define(failures, (term) => labels.get(term)),
    ...named.definitions.map((definition) => `(assert ${printer.term(definition)})`),
    ...failures.map((failure, i) => `(define-fun ${names[i]} () Bool ${printer.term(failure)})`),
    `(assert ${names.length === 1 ? names[0] : `(or ${names.join(' ')})`})`,
    '(check-sat)\n',
  ].join('\n');
};

/** For each step, that the states up to it are a run. A state needs no successor, so later steps are not asserted. */
function runsUpTo(unrolling: Unrolling, depth: number): Term[] {
  const constraintsAt = (step: number): Term[] =>
    unrolling.system.constraints.map((constraint) => unrolling.at(constraint, step));
  const joined = (parts: Term[]): Term => (parts.length === 1 ? parts[0] : make('and', parts));
  const runs = [joined([unrolling.at(unrolling.system.init, 0), ...constraintsAt(0)])];
  for (let step = 1; step <= depth; step++)
    runs.push(joined([runs[step - 1], unrolling.transitionAt(step - 1), ...constraintsAt(step)]));
  return runs;
}

/** SMT-LIB 2.6 has no lambda. */
function withoutLambdas(given: TransitionSystem): TransitionSystem {
  if (!subterms(formulasOf(given), (term) => term.hasBinder).some(({ op }) => op === 'lambda')) return given;
  const system = functionsToArrays(given, () => false);
  refuseTerms(FORMAT, system, describeLambda);
  return system;
}
