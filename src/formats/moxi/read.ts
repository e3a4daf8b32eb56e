// MoXI, the model exchange interlingua; docs/formats/moxi.md says what it means here.
import { not } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { isAllOnes, parity } from '../../logic/word-operators.js';
import { modelOfSystem } from '../../model/model.js';
import { Scope } from '../../smtlib/scope.js';
import { readCommands } from '../../smtlib/sexpr-reader.js';
import { expectList, expectSymbol, type List } from '../../smtlib/sexpr.js';
import { TermReader } from '../../smtlib/terms.js';
import { THEORY_FUNCTIONS, ofArity } from '../../smtlib/theory.js';
import type { Reader } from '../format.js';
import { encodeQueries } from './encoding.js';
import { readQueries, type MoxiQuery } from './queries.js';
import { Systems } from './systems.js';
import { responseWriter } from './witness.js';

const IGNORED_COMMANDS = new Set(['set-logic', 'set-option', 'set-info']);

/** What the MoXI tools have beyond SMT-LIB. */
const REDUCTIONS: Record<string, (word: Term) => Term> = {
  reduce_and: isAllOnes,
  reduce_or: (word) => not(isAllOnes(make('bvnot', [word]))),
  reduce_xor: (word) => isAllOnes(parity(word)),
};

export const read: Reader = (source) => {
  const scope = new Scope(source);
  const terms = new TermReader(scope);
  const systems = new Systems(source, terms);
  const checks: MoxiQuery[][] = [];
  const axioms: Term[] = [];
  scope.bind('OnlyChange', (args, offset) => systems.onlyChange(args, offset), 0);
  scope.predefine('!=', (args) => THEORY_FUNCTIONS.get('distinct')!(args, []));
  for (const [name, reduce] of Object.entries(REDUCTIONS)) scope.predefine(name, ofArity(name, 1, reduce));

  for (const [name, command] of readCommands(source, { primes: true })) {
    if (name === 'define-system') systems.define(command);
    else if (name === 'check-system') checks.push(readQueries(source, command, terms, systems));
    else if (name === 'declare-enum-sort') declareEnumeration(scope, command);
    else if (name === 'define-fun' || name === 'define-const') scope.define(terms.readDefinition(command));
    else if (name === 'assert') {
      if (checks.length > 0) throw source.unsupported('an assert after a check-system', command.offset);
      axioms.push(terms.read(expectList(source, command, '(assert formula)', 2)[1], BOOL));
    } else if (!IGNORED_COMMANDS.has(name) && !scope.readDeclaration(command))
      throw source.unsupported(`the command ${name}`, command.offset, 'MoXI');
  }

  const queries = checks.flat();
  const encoded = encodeQueries(queries, [...scope.symbols.values()], axioms);
  return {
    model: modelOfSystem(encoded.system),
    flags: encoded.flags,
    hasRunsByProperty: encoded.switchesFor(0).size > 0,
    witness: responseWriter(queries, encoded),
  };
};

function declareEnumeration(scope: Scope, command: List): void {
  const { source } = scope;
  const [, name, list] = expectList(source, command, '(declare-enum-sort name (values))', 3);
  const values = expectList(source, list, 'a list of values');
  for (const value of values) expectSymbol(source, value);
  scope.addDatatypes([{ name, parameters: [], constructors: values }], command.offset);
}
