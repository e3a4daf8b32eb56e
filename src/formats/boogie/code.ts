// Code expressions, `|{ ... }|`. As in Boogie, one that is checked must return true on every run, from all values of
// its locals. One that is assumed must do so on some run.
import { all, and, any, exists, fold, forall, implies } from '../../logic/build.js';
import { substitute } from '../../logic/substitute.js';
import type { Term, Variable } from '../../logic/term.js';
import type { Statement as Action } from '../../model/program.js';
import { Assignments } from './assignments.js';
import { opposite, type ExpressionPlace, type TypeChecker } from './type-checker.js';
import { declare, lookUp } from './names.js';
import type { Expression, Identifier, OfKind } from './syntax.js';

type CodeExpression = OfKind<Expression, 'code'>;

const CHECKED = { assume: implies, assert: and, branch: all, quantify: forall };
const ASSUMED = { assume: and, assert: implies, branch: any, quantify: exists };

export function checkCode(checker: TypeChecker, code: CodeExpression, place: ExpressionPlace): Term {
  if (place.isAssumed !== undefined) return preconditionOf(checker, code, place);
  const [checked, assumed] = [false, true].map((isAssumed) =>
    preconditionOf(checker, code, { ...place, isAssumed }),
  );
  if (checked === assumed) return checked;
  throw checker.source.error('unsupported', 'a code expression with choices is not supported here', code.at);
}

function preconditionOf(
  checker: TypeChecker,
  { locals, statements, at }: CodeExpression,
  outer: ExpressionPlace,
): Term {
  const connectives = outer.isAssumed ? ASSUMED : CHECKED;
  const { source } = checker;
  const place = { ...outer, scope: outer.scope.inner() };
  const own = locals.map(({ name, type }) =>
    place.scope.declare(name, checker.types.resolve(type, place.scope.types), 'local'),
  );
  const wheres = new Map<Variable, Term>();
  locals.forEach(({ where }, i) => where && wheres.set(own[i], checker.condition(where, place)));
  const assignments = new Assignments(checker, place, wheres, new Set(own));
  const labels = new Map<string, number>();
  statements.forEach(
    (statement, position) => statement.kind === 'label' && declare(labels, statement.label, position, source),
  );

  /** Null while the block is being read. */
  const preconditions = new Map<number, Term | null>();
  const atLabel = (label: Identifier): Term => {
    const position = lookUp(labels, label, 'label', source);
    if (preconditions.get(position) === null)
      throw source.error('unsupported', 'a loop in a code expression is not supported', label.at);
    if (!preconditions.has(position)) preconditions.set(position, null).set(position, from(position + 1));
    return preconditions.get(position)!;
  };
  const from = (position: number): Term => {
    const statement = statements.at(position);
    if (!statement)
      throw source.error('syntax', 'a block of this code expression does not end in `goto` or `return`', at);
    switch (statement.kind) {
      case 'label':
        return atLabel(statement.label);
      case 'goto':
        return connectives.branch(statement.labels.map(atLabel));
      case 'return':
        if (!statement.value)
          throw source.error('syntax', 'a code expression must return a value', statement.at);
        return checker.condition(statement.value, place);
      case 'assert':
      case 'assume': {
        const connect = connectives[statement.kind];
        return connect(
          checker.condition(statement.condition, connect === implies ? opposite(place) : place),
          from(position + 1),
        );
      }
      case 'havoc':
      case 'assign':
        return assignments
          .actionsOf(statement)
          .reduceRight((after, action) => before(action, after, connectives), from(position + 1));
      default:
        throw source.error(
          'unsupported',
          `\`${statement.kind}\` in a code expression is not supported`,
          statement.at,
        );
    }
  };
  return connectives.quantify(own, from(0));
}

function before(action: Action, after: Term, { quantify, assume }: typeof CHECKED): Term {
  if (action.kind === 'havoc') return quantify(action.targets, after);
  if (action.kind === 'assume') return assume(action.condition, after);
  if (action.kind !== 'assign') throw new TypeError(`an assignment gave a ${action.kind}`);
  return substitute(after, new Map(action.targets.map((target, i) => [target, action.values[i]])), fold);
}
