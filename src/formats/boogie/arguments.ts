// Checks the arguments of a function, a procedure or a map, and finds the type arguments from them.
import type { Term } from '../../logic/term.js';
import {
  UndeterminedType,
  mismatch,
  type TypeChecker,
  type ExpressionPlace,
  type TypeSignature,
} from './type-checker.js';
import type { Expression, Identifier } from './syntax.js';
import { matchType, substituteTypes, type Type, type Typed } from './types.js';

/** Undefined where the expression's type depends on its surroundings. */
export function inferAlone(
  checker: TypeChecker,
  expression: Expression,
  place: ExpressionPlace,
  wanted?: Type,
): Typed | undefined {
  try {
    return checker.infer(expression, place, wanted);
  } catch (error) {
    if (error instanceof UndeterminedType) return undefined;
    throw error;
  }
}

/** `results` pairs each type that is given back with the one that the surroundings want, if they say. */
export function checkArguments(
  checker: TypeChecker,
  owner: Identifier,
  { typeParameters, parameters }: TypeSignature,
  expressions: readonly Expression[],
  results: readonly (readonly [Type, Type | undefined])[],
  place: ExpressionPlace,
): { args: Term[]; typeArguments: Type[] } {
  if (expressions.length !== parameters.length)
    throw mismatch(
      checker,
      `${owner.text} takes ${parameters.length}, but is given ${expressions.length}`,
      owner,
    );
  const found = new Map<string, Type>();
  const isOpen = ({ variables }: Type): boolean =>
    variables.some((name) => typeParameters.includes(name) && !found.has(name));

  const early = expressions.map((expression, i) => {
    if (!isOpen(parameters[i]))
      return checker.expect(expression, substituteTypes(parameters[i], found), place);
    const typed = inferAlone(checker, expression, place);
    if (typed && !matchType(parameters[i], typed.type, typeParameters, found))
      throw mismatch(checker, `expected ${parameters[i].text}, but this is ${typed.type.text}`, expression);
    return typed?.term;
  });
  for (const [result, wanted] of results)
    if (wanted && isOpen(result)) matchType(result, wanted, typeParameters, found);
  const unknown = typeParameters.find((name) => !found.has(name));
  if (unknown) {
    const message = `nothing tells the type argument ${unknown} of ${owner.text}; say it with \`: type\``;
    const { code, location, lineText } = mismatch(checker, message, owner);
    throw new UndeterminedType(code, message, location, lineText);
  }
  return {
    args: early.map(
      (term, i) => term ?? checker.expect(expressions[i], substituteTypes(parameters[i], found), place),
    ),
    typeArguments: typeParameters.map((name) => found.get(name)!),
  };
}
