// Takes the evidence from a witness of Horn clauses. The clauses always come from the model.
import { all, lambda } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, Sym, symbolOver, type Term } from '../../logic/term.js';
import type { DescribedDerivation, DescribedStep } from '../../model/described-derivation.js';
import type { Solution } from '../../model/evidence.js';
import type { HornSystem } from '../../model/horn.js';
import type { RecursiveFunction } from '../../model/recursion.js';
import { Scope } from '../../smtlib/scope.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import {
  expectCount,
  expectList,
  expectSymbol,
  headOf,
  type List,
  type SExpression,
} from '../../smtlib/sexpr.js';
import { TermReader } from '../../smtlib/terms.js';
import type { Source } from '../../support/source.js';
import { sortsOfClauses } from './witness.js';

export interface ClauseCertificate {
  /** Undefined where it speaks of all properties. */
  readonly property: number | undefined;
  readonly evidence: Solution | DescribedDerivation;
}

const RECURSION = '(define-fun-rec name (parameters) sort term)';
const STEP = '(step NUMBER FACT :by CLAUSE :from (NUMBER ...))';

export function isClauseCertificate({ text }: Source): boolean {
  return /^(?:\s|;[^\n]*\n)*(?:un)?sat\b/.test(text.slice(0, 10_000));
}

export function readClauseCertificate(source: Source, horn: HornSystem): ClauseCertificate {
  const [answer, listed, ...rest] = readSExpressions(source);
  const items = expectList(source, listed ?? answer, 'a list of definitions or of steps');
  const scope = new Scope(source, sortsOfClauses(horn));
  const terms = new TermReader(scope);
  const context: Term[] = [];
  let property: number | undefined;
  for (const command of rest) {
    const [, first, second] = expectList(source, command, 'a command');
    if (headOf(command) === 'declare-fun')
      scope.declare(scope.readSignature(command as List), command.offset);
    else if (headOf(command) === 'assert' && first) context.push(terms.read(first, BOOL));
    else if (
      headOf(command) === 'set-info' &&
      first?.kind === 'keyword' &&
      first.text === ':property' &&
      second
    )
      property = expectCount(source, second);
    else
      throw source.error('syntax', 'expected declare-fun, assert or (set-info :property N)', command.offset);
  }
  if (expectSymbol(source, answer) === 'sat') return { property, evidence: readSolution(items, scope, horn) };
  for (const predicate of horn.predicates) scope.declare(predicate, answer.offset);
  const steps = items.map((item, position) => readStep(item, position, terms, source));
  return { property, evidence: { kind: 'described-derivation', context: all(context), steps } };
}

function readSolution(items: readonly SExpression[], scope: Scope, { predicates }: HornSystem): Solution {
  const named = new Map(predicates.map((predicate) => [predicate.name, predicate]));
  const definitions = new Map<Sym, Term>();
  const functions: RecursiveFunction[] = [];
  // Older releases of Z3 start the list with a word.
  for (const item of items.filter((one) => one.kind !== 'symbol' || one.text !== 'model')) {
    if (headOf(item) === 'define-fun-rec') {
      functions.push(readRecursion(item as List, scope));
      continue;
    }
    if (headOf(item) !== 'define-fun')
      throw scope.source.error('syntax', 'expected (define-fun ...)', item.offset);
    const definition = new TermReader(scope).readDefinition(item as List);
    const { name, parameters, body } = definition;
    scope.define(definition);
    if (named.has(name)) definitions.set(named.get(name)!, lambda(parameters, body));
  }
  return { kind: 'solution', definitions, functions };
}

function readRecursion(command: List, scope: Scope): RecursiveFunction {
  const [{ source, sorts }, terms] = [scope, new TermReader(scope)];
  const [, name, typed, result] = expectList(source, command, RECURSION, 5);
  const symbol = symbolOver(expectSymbol(source, name), terms.readVariables(typed), sorts.read(result));
  scope.declare(symbol, name.offset);
  const { parameters, body } = terms.readDefinition(command);
  return { symbol, parameters, body };
}

function readStep(item: SExpression, position: number, terms: TermReader, source: Source): DescribedStep {
  const [, number, derived, , clause, , premises] = expectList(source, item, STEP, 7);
  if (headOf(item) !== 'step') throw source.error('syntax', `expected ${STEP}`, item.offset);
  if (expectCount(source, number) !== position)
    throw source.error('syntax', `expected step ${position}`, number.offset);
  const fact = terms.read(derived, BOOL);
  if (fact !== FALSE && fact.op !== 'apply')
    throw source.error('syntax', 'expected false, or a predicate with its arguments', derived.offset);
  return {
    fact: fact.op === 'apply' ? fact : null,
    clause: expectSymbol(source, clause),
    premises: expectList(source, premises, 'a list of steps').map((premise) => expectCount(source, premise)),
  };
}
