// Datatypes as declared, perhaps with parameters. The logic has only their instances, each a sort of its own.
import { LIMITS } from '../support/limits.js';
import { cached } from '../support/cached.js';
import { SortError } from '../logic/signature.js';
import {
  INT,
  REAL,
  arraySort,
  datatypeSorts,
  describeSort,
  type DatatypeSort,
  type Sort,
} from '../logic/sort.js';
import { finiteDatatypeValue } from '../logic/values.js';

/** A sort in which a datatype's parameters, or the datatypes being declared, may stand. */
export type SortPattern =
  | Sort
  | { readonly kind: 'parameter'; readonly position: number }
  | { readonly kind: 'array-of'; readonly args: readonly SortPattern[] }
  | { readonly kind: 'instance'; readonly family: DatatypeFamily; readonly args: readonly SortPattern[] };

export interface FamilyConstructor {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly sort: SortPattern }[];
}

export interface DatatypeFamily {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly constructors: FamilyConstructor[];
  /** The families that were declared together with this one, itself included. */
  readonly group: DatatypeFamily[];
}

interface FamilyInstance<S = Sort> {
  readonly family: DatatypeFamily;
  readonly args: readonly S[];
}

function predefinedList(): DatatypeFamily {
  const family: DatatypeFamily = { name: 'List', parameters: ['T'], constructors: [], group: [] };
  const item: SortPattern = { kind: 'parameter', position: 0 };
  const fields = [
    { name: 'head', sort: item },
    { name: 'tail', sort: { kind: 'instance', family, args: [item] } as const },
  ];
  family.constructors.push({ name: 'nil', fields: [] }, { name: 'insert', fields });
  family.group.push(family);
  return family;
}

const origins = new WeakMap<Sort, FamilyInstance>();
const knownGroups = new Map<string, readonly DatatypeFamily[]>();

/** Z3 has it without a declaration, though not under every logic. So our output declares it. */
export const LIST: DatatypeFamily = internedGroup(predefinedList().group)[0];

/** What a sort that this thread has read from SMT-LIB is an instance of. */
export function originOf(sort: Sort): FamilyInstance | undefined {
  return origins.get(sort);
}

/** One object for equal declarations, which the files of a composition repeat. */
export function internedGroup(group: readonly DatatypeFamily[]): readonly DatatypeFamily[] {
  const keyOf = (pattern: SortPattern): unknown => {
    if (pattern.kind === 'parameter') return `#${pattern.position}`;
    if (pattern.kind === 'array-of') return pattern.args.map(keyOf);
    if (pattern.kind !== 'instance') return pattern.id;
    const { family, args } = pattern;
    return [family.name, [...knownGroups.values()].indexOf(family.group), args.map(keyOf)];
  };
  const key = group.map(({ name, parameters, constructors }) => [
    name,
    parameters.length,
    constructors.map((one) => [one.name, one.fields.map((field) => [field.name, keyOf(field.sort)])]),
  ]);
  return cached(knownGroups, JSON.stringify(key), () => group);
}

/** Records in `found` the parameters that make the pattern this sort. Where both are asked for, Real beats Int. */
export function inferParameters(pattern: SortPattern, sort: Sort | undefined, found: Sort[]): void {
  if (!sort) return;
  if (pattern.kind === 'parameter') {
    const known = found[pattern.position];
    if (!known || (known === INT && sort === REAL)) found[pattern.position] = sort;
  } else if (pattern.kind === 'array-of' || pattern.kind === 'instance') {
    const parts = sort.kind === 'array' ? [sort.index, sort.element] : originOf(sort)?.args;
    pattern.args.forEach((arg, i) => inferParameters(arg, parts?.[i], found));
  }
}

/** A sort, or the position of a member in the group that is being made. */
type Resolved = Sort | number;

/** The instances that one script uses. Its methods throw `SortError`. */
export class DatatypeInstances {
  private readonly made = new Map<DatatypeFamily, Map<string, DatatypeSort>>();
  private count = 0;

  has(family: DatatypeFamily): boolean {
    return this.made.has(family);
  }

  of(family: DatatypeFamily): DatatypeSort[] {
    return [...(this.made.get(family)?.values() ?? [])];
  }

  /** For a pattern without parameters. */
  sortOf(pattern: SortPattern): Sort {
    return this.resolve(pattern, [], (family, args) => this.instance(family, args as Sort[])) as Sort;
  }

  instance(family: DatatypeFamily, args: readonly Sort[]): DatatypeSort {
    if (!this.made.get(family)?.has(keyOfArguments(args))) this.makeGroup(family, args);
    return this.made.get(family)!.get(keyOfArguments(args))!;
  }

  private resolve(
    pattern: SortPattern,
    parameters: readonly Resolved[],
    instance: (family: DatatypeFamily, args: Resolved[]) => Resolved,
  ): Resolved {
    if (pattern.kind === 'parameter') return parameters[pattern.position];
    if (pattern.kind !== 'array-of' && pattern.kind !== 'instance') return pattern;
    const args = pattern.args.map((arg) => this.resolve(arg, parameters, instance));
    if (pattern.kind === 'instance') return instance(pattern.family, args);
    if (!args.every(isSort)) throw new SortError('a datatype that holds an array of itself is not supported');
    return arraySort(args[0], args[1]);
  }

  /** The group has those declared with `first`, and the instances at its own members, as `(List Tree)` in a tree. */
  private makeGroup(first: DatatypeFamily, firstArgs: readonly Sort[]): void {
    const members: (FamilyInstance<Resolved> & { name: string })[] = [];
    const member = (family: DatatypeFamily, args: readonly Resolved[]): Resolved => {
      if (args.every(isSort)) {
        if (family.group !== first.group) return this.instance(family, args);
        const earlier = this.made.get(family)?.get(keyOfArguments(args));
        if (earlier) return earlier;
      }
      const known = members.findIndex(
        (one) => one.family === family && one.args.every((a, i) => a === args[i]),
      );
      if (known >= 0) return known;
      const names = args.map((arg) => (isSort(arg) ? describeSort(arg) : members[arg].name));
      const name = args.length === 0 ? family.name : `(${family.name} ${names.join(' ')})`;
      if (args.length > 0 && (++this.count > LIMITS.instances || name.length > LIMITS.instances))
        throw new SortError(`${first.name} has too many instances, or too large ones`);
      return members.push({ family, args, name }) - 1;
    };
    for (const family of first.group)
      if (family.parameters.length === firstArgs.length) member(family, firstArgs);
    const declarations = [];
    // Resolving a field may add members.
    for (const { family, args, name } of members) {
      const constructors = family.constructors.map((constructor) => ({
        name: constructor.name,
        fields: constructor.fields.map((f) => ({ name: f.name, sort: this.resolve(f.sort, args, member) })),
      }));
      declarations.push({ name, constructors });
    }
    const group = datatypeSorts(declarations);
    group.forEach((sort, position) => {
      if (!finiteDatatypeValue(sort, [])) throw new SortError(`${sort.name} has no finite value`);
      const { family } = members[position];
      const args = members[position].args.map((arg) => (isSort(arg) ? arg : group[arg]));
      origins.set(sort, { family, args });
      cached(this.made, family, () => new Map<string, DatatypeSort>()).set(keyOfArguments(args), sort);
    });
  }
}

function isSort(resolved: Resolved): resolved is Sort {
  return typeof resolved !== 'number';
}

function keyOfArguments(args: readonly Sort[]): string {
  return args.map(({ id }) => id).join();
}
