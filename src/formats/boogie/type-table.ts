// What the names of types stand for.
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { declare, lookUp, textsOf } from './names.js';
import { withinStack } from '../peggy.js';
import type { BoogieDeclaration, Identifier, OfKind, TypeExpression } from './syntax.js';
import {
  bindingsOf,
  mapType,
  namedType,
  substituteTypes,
  typeVariable,
  type Type,
  type TypeBindings,
} from './types.js';
import { LONGEST_TYPE } from './tuning.js';

const BUILT_IN = /^(int|bool|real)$/;
const UNSUPPORTED = /^(float\d+e\d+|rmode|string|regex)$/;

/** Each name as a variable. */
export function variableBindings(names: readonly Identifier[]): Map<string, Type> {
  return bindingsOf(textsOf(names), textsOf(names).map(typeVariable));
}

export class TypeTable {
  private readonly declarations = new Map<string, OfKind<BoogieDeclaration, 'type' | 'datatype'>>();
  /** Over the synonym's parameters. Null while it is being expanded. */
  private readonly synonyms = new Map<string, Type | null>();

  constructor(
    declarations: readonly BoogieDeclaration[],
    private readonly source: Source,
  ) {
    for (const declaration of declarations)
      if (declaration.kind === 'type' || declaration.kind === 'datatype')
        declare(this.declarations, declaration.name, declaration, source);
    for (const declaration of this.declarations.values()) this.synonym(declaration);
  }

  resolve(expression: TypeExpression, bindings: TypeBindings = new Map()): Type {
    return withinStack(
      this.source,
      () => expression.at,
      () => this.expand(expression, bindings),
    );
  }

  bits(width: number, at: number): Type {
    if (width < 1 || width > LIMITS.bitWidth)
      throw this.source.error('limit', `a bit-vector must have from 1 to ${LIMITS.bitWidth} bits`, at);
    return namedType(`bv${width}`);
  }

  private expand(expression: TypeExpression, bindings: TypeBindings): Type {
    const type =
      expression.kind === 'named' ? this.named(expression, bindings) : this.map(expression, bindings);
    if (type.text.length > LONGEST_TYPE || type.text.split(/[[,(]/).length > LIMITS.binderNesting)
      throw this.source.error('limit', 'this type is too large', expression.at);
    return type;
  }

  /** The variables of a polymorphic map are named by their positions, so that equal types have one text. */
  private map(
    { typeParameters, indices, element, at }: OfKind<TypeExpression, 'map'>,
    outer: TypeBindings,
  ): Type {
    const parameters = typeParameters.map((_, position) => `%${position}`);
    const own = bindingsOf(
      textsOf(typeParameters),
      parameters.map((name) => typeVariable(`${name}@${at}`)),
    );
    const parts = [...indices, element].map((part) =>
      this.expand(part, own.size > 0 ? new Map([...outer, ...own]) : outer),
    );
    const bound = [...own.values()].map(({ text }) => text);
    const captures = (type: Type): boolean =>
      type.variables.some((name) => bound.includes(name)) &&
      (!!type.map?.parameters.length || type.args.some(captures));
    if (parts.some(captures))
      throw this.source.error(
        'unsupported',
        'a polymorphic map that depends on an outer one is not supported',
        at,
      );
    const args = parts.map((part) => substituteTypes(part, bindingsOf(bound, parameters.map(typeVariable))));
    return mapType(args.slice(0, -1), args.at(-1)!, parameters);
  }

  private named(expression: OfKind<TypeExpression, 'named'>, bindings: TypeBindings): Type {
    const { text, at } = expression;
    const args = expression.args.map((arg) => this.expand(arg, bindings));
    const expectArguments = (count: number): void => {
      if (args.length !== count)
        throw this.source.error('sort', `the type ${text} takes ${count}, but is given ${args.length}`, at);
    };
    const isBits = /^bv\d+$/.test(text);
    if (isBits || BUILT_IN.test(text) || bindings.has(text)) {
      expectArguments(0);
      return isBits ? this.bits(Number(text.slice(2)), at) : (bindings.get(text) ?? namedType(text));
    }
    if (UNSUPPORTED.test(text) && !this.declarations.has(text))
      throw this.source.error('unsupported', `the built-in type ${text} is not supported`, at);
    const declaration = lookUp(this.declarations, expression, 'type', this.source);
    expectArguments(declaration.typeParameters.length);
    const synonym = this.synonym(declaration, at);
    return synonym
      ? substituteTypes(synonym, bindingsOf(textsOf(declaration.typeParameters), args))
      : namedType(text, args);
  }

  private synonym(
    declaration: OfKind<BoogieDeclaration, 'type' | 'datatype'>,
    at: number = declaration.name.at,
  ): Type | undefined {
    if (declaration.kind !== 'type' || !declaration.definition) return undefined;
    const { text } = declaration.name;
    const known = this.synonyms.get(text);
    if (known === null) throw this.source.error('sort', `the type ${text} is defined by itself`, at);
    if (known) return known;
    this.synonyms.set(text, null);
    const type = this.resolve(declaration.definition, variableBindings(declaration.typeParameters));
    this.synonyms.set(text, type);
    return type;
  }
}
