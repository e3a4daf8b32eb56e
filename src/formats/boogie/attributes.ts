// The attributes that change what a program means. The grammar refuses those that are not honoured.
import type { Source } from '../../support/source.js';
import { ofKind, parametersOf, type BoogieAttribute, type BoogieDeclaration, type OfKind } from './syntax.js';

interface Attributed {
  readonly attributes: readonly BoogieAttribute[];
}

function attributeOf({ attributes }: Attributed, name: string): BoogieAttribute | undefined {
  return attributes.findLast((attribute) => attribute.name === name);
}

/** `{:name}` and `{:name true}` are true. Undefined if the attribute is absent. */
export function flagOf(owner: Attributed, name: string): boolean | undefined {
  const attribute = attributeOf(owner, name);
  if (!attribute) return undefined;
  const [value] = attribute.values;
  return typeof value !== 'object' || value.kind !== 'boolean' || value.value;
}

/** Boogie inlines only with a depth, and verifies a procedure with a bare `{:inline}` like any other. */
export function isInlined(...owners: Attributed[]): boolean {
  return owners.some((owner) => attributeOf(owner, 'inline')?.values.length === 1);
}

/** Whether Boogie verifies the implementation for its own sake. */
export function isVerified(implementation: Attributed, procedure: Attributed): boolean {
  const isWanted = flagOf(implementation, 'verify') ?? flagOf(procedure, 'verify') ?? true;
  return isWanted && !isInlined(implementation, procedure);
}

/** The declarations that count, with `{:datatype}` and its `{:constructor}` functions as one `datatype`. */
export function effectiveDeclarations(
  written: readonly BoogieDeclaration[],
  source: Source,
): BoogieDeclaration[] {
  const declarations = withoutRepeatedExterns(
    written.filter((declaration) => !flagOf(declaration, 'ignore')),
  );
  const constructors = new Set(
    ofKind(declarations, 'function').filter((each) => flagOf(each, 'constructor')),
  );
  const unclaimed = new Set(constructors);
  const effective = declarations.flatMap((declaration): BoogieDeclaration[] => {
    if (declaration.kind === 'function' && constructors.has(declaration)) return [];
    if (declaration.kind !== 'type') return [declaration];
    const builtIn = attributeOf(declaration, 'builtin');
    if (builtIn) throw source.error('unsupported', 'a {:builtin} type is not supported', builtIn.at);
    if (!flagOf(declaration, 'datatype')) return [declaration];
    const own = [...unclaimed].filter(
      ({ result }) => result.kind === 'named' && result.text === declaration.name.text,
    );
    for (const constructor of own) unclaimed.delete(constructor);
    return [datatypeOf(declaration, own, source)];
  });
  for (const { name } of unclaimed)
    throw source.error('sort', `the constructor ${name.text} must give a {:datatype}`, name.at);
  return effective;
}

function datatypeOf(
  type: OfKind<BoogieDeclaration, 'type'>,
  constructors: readonly OfKind<BoogieDeclaration, 'function'>[],
  source: Source,
): BoogieDeclaration {
  const typeParameters = constructors[0]?.typeParameters ?? type.typeParameters;
  const expected = typeParameters.map(({ text }) => text).join();
  return {
    ...type,
    kind: 'datatype',
    typeParameters,
    constructors: constructors.map((constructor) => {
      const { name, result } = constructor;
      const given = result.kind === 'named' ? result.args.map((arg) => arg.kind === 'named' && arg.text) : [];
      if (given.join() !== expected)
        throw source.error(
          'unsupported',
          'constructors with differing type parameters are not supported',
          name.at,
        );
      const fields = parametersOf(constructor).map((field, i) => ({
        name: field.name ?? { text: `_${i}`, at: name.at },
        type: field.type,
      }));
      return { name, fields };
    }),
  };
}

const NAME_SPACES = { type: 0, datatype: 0, constant: 1, global: 1, function: 2, procedure: 3 } as const;

/** An `{:extern}` declaration gives way to another of its name. */
function withoutRepeatedExterns(declarations: readonly BoogieDeclaration[]): BoogieDeclaration[] {
  const keyOf = (declaration: BoogieDeclaration): string | undefined =>
    declaration.kind === 'axiom' || declaration.kind === 'implementation'
      ? undefined
      : `${NAME_SPACES[declaration.kind]} ${declaration.name.text}`;
  const taken = new Set(declarations.filter((declaration) => !flagOf(declaration, 'extern')).map(keyOf));
  return declarations.filter((declaration) => {
    const key = keyOf(declaration);
    if (key === undefined || !flagOf(declaration, 'extern')) return true;
    return !taken.has(key) && taken.add(key);
  });
}
