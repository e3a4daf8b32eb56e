// Quantifiers and lambdas. One over types stands for its instances; see instances.ts.
import { all, any, exists, forall, lambda } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import type { DatatypeSort } from '../../logic/sort.js';
import { int, type Term } from '../../logic/term.js';
import { LIMITS } from '../../support/limits.js';
import type { TypeChecker, ExpressionPlace } from './type-checker.js';
import { textsOf } from './names.js';
import type { Expression, OfKind } from './syntax.js';
import {
  BOOLEAN,
  bindingsOf,
  mapType,
  opaqueType,
  substituteTypes,
  typeVariable,
  type Type,
  type Typed,
} from './types.js';

type BinderExpression = OfKind<Expression, 'binder'>;

export function checkBinder(
  checker: TypeChecker,
  binder: BinderExpression,
  place: ExpressionPlace,
  wanted?: Type,
): Typed {
  if (binder.typeParameters.length === 0) return instanceOf(checker, binder, [], place, wanted);
  if (binder.op === 'lambda') return polymorphicLambda(checker, binder, place);
  // What is asserted of all types must also hold of one that the program never uses.
  const instances = [...usedInstances(checker, binder, place), unusedTypes(binder)];
  const terms = instances.map((types) => instanceOf(checker, binder, types, place).term);
  return { term: (binder.op === 'forall' ? all : any)(terms), type: BOOLEAN };
}

/** One formula for each instance, so that those which the program does not need can be left out. */
export function checkAxiom(checker: TypeChecker, condition: Expression): Term[] {
  const place = { scope: checker.globals, states: 0 } as const;
  if (condition.kind !== 'binder' || condition.op !== 'forall' || condition.typeParameters.length === 0)
    return [checker.condition(condition, place)];
  return usedInstances(checker, condition, place).map(
    (types) => instanceOf(checker, condition, types, place).term,
  );
}

function usedInstances(checker: TypeChecker, binder: BinderExpression, place: ExpressionPlace): Type[][] {
  return checker.instances.matching(textsOf(binder.typeParameters), binder.at, (variables) =>
    instanceOf(checker, binder, variables, place),
  );
}

function unusedTypes({ typeParameters }: BinderExpression): Type[] {
  return typeParameters.map(({ text }) => opaqueType(`any ${text}`));
}

function instanceOf(
  checker: TypeChecker,
  { op, typeParameters, bound, body, at }: BinderExpression,
  typeArguments: readonly Type[],
  place: ExpressionPlace,
  wanted?: Type,
): Typed {
  const scope = place.scope.inner(bindingsOf(textsOf(typeParameters), typeArguments));
  const inner = { ...place, scope, binders: (place.binders ?? 0) + 1 };
  if (inner.binders > LIMITS.binderNesting)
    throw checker.source.error('limit', 'quantifiers are nested too deeply', at);
  const types = bound.map(({ type }) => checker.types.resolve(type, scope.types));
  const variables = bound.map(({ name }, i) => scope.declare(name, types[i], 'bound'));
  if (op !== 'lambda')
    return {
      term: (op === 'forall' ? forall : exists)(variables, checker.condition(body, inner)),
      type: BOOLEAN,
    };
  const { term, type } = checker.infer(body, inner, wanted?.map?.element);
  return { term: lambda(variables, term), type: mapType(types, type) };
}

function polymorphicLambda(checker: TypeChecker, binder: BinderExpression, place: ExpressionPlace): Typed {
  const { instances, sorts } = checker;
  const own = binder.typeParameters.map(({ text, at }) => `${text}@${at}@0`);
  const parameters = own.map((_, position) => `%${position}`);
  const generic = instanceOf(checker, binder, own.map(typeVariable), place).type;
  const { indices, element } = substituteTypes(generic, bindingsOf(own, parameters.map(typeVariable))).map!;
  const type = mapType(indices, element, parameters);
  instances.note(`map ${type.text}`, unusedTypes(binder));
  const maps = instances
    .known(`map ${type.text}`)
    .map((types) => instanceOf(checker, binder, types, place).term);
  return { term: construct(sorts.of(type) as DatatypeSort, 0, [...maps, int(0)]), type };
}
