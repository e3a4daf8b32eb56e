// Boogie's types. They are finer than sorts: `[int, int]bool` and `[int][int]bool` have one sort.
import type { Sort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';

/** Two types are the same if their texts are. */
export interface Type {
  /** With synonyms expanded. */
  readonly text: string;
  /** What is applied to `args`: a declared or built-in type, a variable, or `[]` for a map. */
  readonly head: string;
  /** Of a map: its indices, then its element. */
  readonly args: readonly Type[];
  /** `parameters` are the variables that a polymorphic map binds. */
  readonly map?: {
    readonly parameters: readonly string[];
    readonly indices: readonly Type[];
    readonly element: Type;
  };
  /** The free type variables. */
  readonly variables: readonly string[];
}

export interface Typed {
  readonly term: Term;
  readonly type: Type;
}

/** What type variables stand for. */
export type TypeBindings = ReadonlyMap<string, Type>;

export function namedType(head: string, args: readonly Type[] = []): Type {
  const texts = args.map((arg) => (arg.args.length > 0 ? `(${arg.text})` : arg.text));
  return { text: [head, ...texts].join(' '), head, args, variables: variablesOf(args) };
}

export function typeVariable(name: string): Type {
  return { ...namedType(name), variables: [name] };
}

/** A type of which nothing is known, so that what holds of it holds of every type. No source can name it. */
export function opaqueType(description: string): Type {
  return namedType(`<${description}>`);
}

export function isOpaque({ text }: Type): boolean {
  return /^<[^[]*>$/.test(text);
}

export function mapType(indices: readonly Type[], element: Type, parameters: readonly string[] = []): Type {
  const args = [...indices, element];
  const binder = parameters.length > 0 ? `<${parameters.join(', ')}>` : '';
  return {
    text: `${binder}[${indices.map(({ text }) => text).join(', ')}]${element.text}`,
    head: `${binder}[${indices.length}]`,
    args,
    map: { parameters, indices, element },
    variables: variablesOf(args).filter((name) => !parameters.includes(name)),
  };
}

/** The map of one type from among a polymorphic map's. */
export function mapInstance({ map }: Type, args: readonly Type[]): Type {
  const { parameters, indices, element } = map!;
  return substituteTypes(mapType(indices, element), bindingsOf(parameters, args));
}

export function variablesOf(types: readonly Type[]): string[] {
  return [...new Set(types.flatMap(({ variables }) => variables))];
}

export function bindingsOf(names: readonly string[], types: readonly Type[]): Map<string, Type> {
  return new Map(names.map((name, i) => [name, types[i]]));
}

export function textOfTypes(types: readonly Type[]): string {
  return types.map(({ text }) => text).join(', ');
}

/** The name of a polymorphic declaration's instance: `first<int, bool>`. */
export function instanceName(name: string, args: readonly Type[]): string {
  return args.length > 0 ? `${name}<${textOfTypes(args)}>` : name;
}

export function substituteTypes(type: Type, bindings: TypeBindings): Type {
  if (!type.variables.some((name) => bindings.has(name))) return type;
  if (type.args.length === 0) return bindings.get(type.text)!;
  const args = type.args.map((arg) => substituteTypes(arg, bindings));
  return type.map
    ? mapType(args.slice(0, -1), args.at(-1)!, type.map.parameters)
    : namedType(type.head, args);
}

/** Whether values for `unknowns` make the pattern the type. They are added to `found`. */
export function matchType(
  pattern: Type,
  type: Type,
  unknowns: readonly string[],
  found: Map<string, Type>,
): boolean {
  if (!pattern.variables.some((name) => unknowns.includes(name))) return pattern.text === type.text;
  if (pattern.args.length > 0)
    return (
      pattern.head === type.head &&
      pattern.args.every((arg, i) => matchType(arg, type.args[i], unknowns, found))
    );
  if (!found.has(pattern.text)) found.set(pattern.text, type);
  return found.get(pattern.text)!.text === type.text;
}

/** An array becomes a map of one index. */
export function typeOfSort(sort: Sort): Type {
  if (sort.kind === 'array') return mapType([typeOfSort(sort.index)], typeOfSort(sort.element));
  return namedType(sort.kind === 'bitvec' ? `bv${sort.width}` : 'name' in sort ? sort.name : sort.kind);
}

export const BOOLEAN = namedType('bool');
export const INTEGER = namedType('int');
export const RATIONAL = namedType('real');
