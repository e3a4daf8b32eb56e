import { Scope } from '../../dist/smtlib/scope.js';
import { readSExpressions } from '../../dist/smtlib/sexpr-reader.js';
import { TermReader } from '../../dist/smtlib/terms.js';
import { sourceOfText } from '../../dist/support/source.js';

/** The terms that follow the declarations, unsimplified. */
export function termsOf(text) {
  const source = sourceOfText('test', text);
  const scope = new Scope(source);
  return [...readSExpressions(source)].flatMap((one) =>
    one.kind === 'list' && scope.readDeclaration(one) ? [] : [new TermReader(scope).read(one)],
  );
}
