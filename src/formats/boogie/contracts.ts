// Procedures as their callers see them, joined with their implementations.
import type { Term, Variable } from '../../logic/term.js';
import type { ExpressionChecker } from './expressions.js';
import type { Scope } from './scope.js';
import {
  ofKind,
  type Body,
  type Declaration,
  type OfKind,
  type Signature,
  type TypedName,
} from './syntax.js';
import { declare, lookUp, type Type } from './types.js';

interface Parameter {
  readonly term: Variable;
  readonly type: Type;
}

export interface Condition {
  readonly term: Term;
  readonly free: boolean;
  readonly at: number;
}

export interface Implementation {
  readonly body: Body;
  /** Has the parameters under this implementation's names for them. */
  readonly scope: Scope;
}

export interface DeclaredProcedure {
  readonly declaration: OfKind<Declaration, 'procedure'>;
  readonly ins: readonly Parameter[];
  readonly outs: readonly Parameter[];
  readonly modifies: ReadonlySet<Variable>;
  readonly requires: readonly Condition[];
  readonly ensures: readonly Condition[];
  /** That of the contract. */
  readonly scope: Scope;
  readonly implementations: readonly Implementation[];
  readonly isMarkedAsEntry: boolean;
}

type Implemented = Signature & { readonly body: Body };

export function declareProcedures(
  declarations: readonly Declaration[],
  checker: ExpressionChecker,
): Map<string, DeclaredProcedure> {
  const { source } = checker;
  const procedures = ofKind(declarations, 'procedure');
  const bodies = new Map<string, Implemented[]>();
  for (const procedure of procedures)
    declare(bodies, procedure.name, procedure.body ? [{ ...procedure, body: procedure.body }] : [], source);
  for (const implementation of ofKind(declarations, 'implementation'))
    lookUp(bodies, implementation.name, 'procedure', source).push(implementation);
  return new Map(
    procedures.map((procedure) => [
      procedure.name.text,
      declareProcedure(procedure, bodies.get(procedure.name.text)!, checker),
    ]),
  );
}

function declareProcedure(
  declaration: OfKind<Declaration, 'procedure'>,
  bodies: readonly Implemented[],
  checker: ExpressionChecker,
): DeclaredProcedure {
  const { source, types, globals } = checker;
  for (const implementation of bodies) checkSignature(implementation, declaration, checker);

  // The variables are named as in the first body, since runs are told in its terms.
  const naming = globals.inner();
  const [ins, outs] = (['ins', 'outs'] as const).map((side) =>
    (bodies[0] ?? declaration)[side].map(({ name, type: written }): Parameter => {
      const type = types.resolve(written);
      return { term: naming.declare(name, type, 'local'), type };
    }),
  );
  const scopeOf = (signature: Signature, withOuts: boolean): Scope => {
    const scope = globals.inner();
    signature.ins.forEach(({ name }, i) => scope.bind(name, { ...ins[i], role: 'in' }));
    if (withOuts) signature.outs.forEach(({ name }, i) => scope.bind(name, { ...outs[i], role: 'out' }));
    return scope;
  };

  const { clauses } = declaration.contract;
  const modifies = new Set<Variable>();
  for (const name of ofKind(clauses, 'modifies').flatMap(({ names }) => names)) {
    const { term, role } = globals.lookUp(name);
    if (role !== 'global')
      throw source.error('sort', `${name.text} is a constant, and cannot be modified`, name.at);
    modifies.add(term as Variable);
  }
  const scope = scopeOf(declaration, true);
  const places = {
    requires: { scope: scopeOf(declaration, false), states: 1 },
    ensures: { scope, states: 2, modifies },
  } as const;
  const [requires, ensures] = (['requires', 'ensures'] as const).map((kind) =>
    ofKind(clauses, kind).map(({ condition, free, at }) => ({
      term: checker.condition(condition, places[kind]),
      free,
      at,
    })),
  );
  const implementations = bodies.map((implementation) => ({
    body: implementation.body,
    scope: scopeOf(implementation, true),
  }));
  const isMarkedAsEntry = [declaration, ...bodies].some(({ attributes }) =>
    attributes.some(({ name }) => name === 'entrypoint'),
  );
  return { declaration, ins, outs, modifies, requires, ensures, scope, implementations, isMarkedAsEntry };
}

function checkSignature(
  implementation: Signature,
  declaration: Signature,
  { source, types }: ExpressionChecker,
): void {
  const list = (parameters: readonly TypedName[]): string =>
    parameters.map(({ type }) => types.resolve(type).text).join(', ');
  const [found, declared] = [implementation, declaration].map(
    ({ ins, outs }) => `(${list(ins)}) returns (${list(outs)})`,
  );
  const { name } = implementation;
  if (found !== declared)
    throw source.error(
      'sort',
      `${name.text} is declared as ${declared}, but implemented as ${found}`,
      name.at,
    );
}
