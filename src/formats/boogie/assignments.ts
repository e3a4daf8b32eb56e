// `havoc` and assignments. Each is checked, and becomes a row of actions.
import type { Term, Variable } from '../../logic/term.js';
import type { Statement as Action } from '../../model/program.js';
import { mismatch, type TypeChecker, type ExpressionPlace } from './type-checker.js';
import type { Selection } from './datatypes.js';
import type { Expression, Identifier, OfKind, BoogieStatement, Target } from './syntax.js';
import { textOfTypes, type Type } from './types.js';

export interface TypedVariable {
  readonly term: Variable;
  readonly type: Type;
}

/** The `where` clause of each variable that has one. */
export type WhereClauses = ReadonlyMap<Variable, Term>;

export function assumeWhere(variables: Iterable<Variable>, wheres: WhereClauses): Action[] {
  return [...variables]
    .flatMap((own) => wheres.get(own) ?? [])
    .map((condition) => ({ kind: 'assume', condition }));
}

export class Assignments {
  /** `only`: in a code expression, its own locals. */
  constructor(
    private readonly checker: TypeChecker,
    private readonly place: ExpressionPlace,
    private readonly wheres: WhereClauses,
    private readonly only?: ReadonlySet<Variable>,
  ) {}

  actionsOf(statement: OfKind<BoogieStatement, 'havoc' | 'assign'>): Action[] {
    if (statement.kind === 'assign') return [this.assign(statement)];
    const targets = statement.targets.map((name) => this.assignable(name).term);
    return [{ kind: 'havoc', targets }, ...assumeWhere(targets, this.wheres)];
  }

  /** `C(a, b) := value` asserts that the value was made by `C`. */
  unpack({ variant, targets, value }: OfKind<BoogieStatement, 'unpack'>): { test: Term; action: Action } {
    const { test, fields } = this.checker.datatypes.unpack(this.checker.infer(value, this.place), variant);
    const assigned = this.distinctTargets(targets);
    const [found, declared] = [assigned, fields].map((list) => textOfTypes(list.map(({ type }) => type)));
    if (found !== declared)
      throw mismatch(
        this.checker,
        `${variant.text} has (${declared}), but is unpacked into (${found})`,
        variant,
      );
    return {
      test,
      action: {
        kind: 'assign',
        targets: assigned.map(({ term }) => term),
        values: fields.map(({ term }) => term),
      },
    };
  }

  distinctTargets(names: readonly Identifier[]): TypedVariable[] {
    const seen = new Set<string>();
    for (const { text, at } of names) {
      if (seen.has(text))
        throw this.checker.source.error('duplicate-name', `${text} is assigned twice at once`, at);
      seen.add(text);
    }
    return names.map((name) => this.assignable(name));
  }

  private assign({ targets, values, at }: OfKind<BoogieStatement, 'assign'>): Action {
    if (targets.length !== values.length)
      throw mismatch(this.checker, `${targets.length} targets are given ${values.length} values`, { at });
    return {
      kind: 'assign',
      targets: this.distinctTargets(targets.map(({ name }) => name)).map(({ term }) => term),
      values: targets.map((target, i) => this.valueAfter(target, values[i])),
    };
  }

  /** The value of the target's whole variable. */
  private valueAfter({ name, path }: Target, value: Expression): Term {
    const { checker, place } = this;
    const parts: Selection[] = [{ ...this.assignable(name), update: (whole) => whole }];
    for (const selector of path) parts.push(checker.select(parts.at(-1)!, selector, place));
    return parts.reduceRight(
      (inner, part) => part.update(inner),
      checker.expect(value, parts.at(-1)!.type, place),
    );
  }

  private assignable(name: Identifier): TypedVariable {
    const { term, type, role } = this.place.scope.lookUp(name);
    if (term.op !== 'variable' || role === 'in')
      throw mismatch(
        this.checker,
        `${name.text} is ${role === 'in' ? 'an input parameter' : 'a constant'}, and cannot be assigned`,
        name,
      );
    if (this.only && !this.only.has(term))
      throw this.checker.source.error(
        'unsupported',
        'a code expression that assigns outer variables is not supported',
        name.at,
      );
    return { term, type };
  }
}
