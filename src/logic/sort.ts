/** Sorts are interned, so `===` compares them. */
export type Sort =
  | Interned<'bool'>
  | Interned<'int'>
  | Interned<'real'>
  | BitVecSort
  | ArraySort
  | UninterpretedSort
  | DatatypeSort;

interface Interned<Kind extends string> {
  readonly id: number;
  readonly kind: Kind;
}
interface BitVecSort extends Interned<'bitvec'> {
  readonly width: number;
}
export interface ArraySort extends Interned<'array'> {
  readonly index: Sort;
  readonly element: Sort;
}
interface UninterpretedSort extends Interned<'uninterpreted'> {
  readonly name: string;
}
export interface DatatypeSort extends Interned<'datatype'> {
  readonly name: string;
  readonly constructors: readonly Constructor[];
  /** The datatypes declared together with this one, itself included. They may refer to each other. */
  readonly group: readonly DatatypeSort[];
}

interface Constructor {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly sort: Sort }[];
}

/** A datatype to declare. A field whose sort is a number refers to that member of the group. */
interface DatatypeDeclaration {
  readonly name: string;
  readonly constructors: readonly {
    readonly name: string;
    readonly fields: readonly { readonly name: string; readonly sort: Sort | number }[];
  }[];
}

export const BOOL: Interned<'bool'> = { id: 0, kind: 'bool' };
export const INT: Interned<'int'> = { id: 1, kind: 'int' };
export const REAL: Interned<'real'> = { id: 2, kind: 'real' };

let nextId = 3;
const sorts = new Map<string | number, Sort>();
const known = new Set<object>([BOOL, INT, REAL]);
const groups = new Map<string, DatatypeSort[]>();

function intern<S extends Sort>(key: string | number, create: (id: number) => S): S {
  let sort = sorts.get(key);
  if (!sort) {
    sorts.set(key, (sort = create(nextId++)));
    known.add(sort);
  }
  return sort as S;
}

export function bitVecSort(width: number): BitVecSort {
  return intern(width, (id) => ({ id, kind: 'bitvec', width }));
}

export function arraySort(index: Sort, element: Sort): ArraySort {
  return intern(`array ${index.id} ${element.id}`, (id) => ({ id, kind: 'array', index, element }));
}

export function uninterpretedSort(name: string): UninterpretedSort {
  return intern(`named ${name}`, (id) => ({ id, kind: 'uninterpreted', name }));
}

export function datatypeSorts(declarations: readonly DatatypeDeclaration[]): readonly DatatypeSort[] {
  const key = JSON.stringify(
    declarations.map(({ name, constructors }) => [
      name,
      constructors.map((c) => [
        c.name,
        c.fields.map((f) => [f.name, typeof f.sort === 'number' ? -1 - f.sort : f.sort.id]),
      ]),
    ]),
  );
  const declared = groups.get(key);
  if (declared) return declared;
  const group: DatatypeSort[] = [];
  const constructorLists = declarations.map(({ name }) => {
    const constructors: Constructor[] = [];
    group.push({ id: nextId++, kind: 'datatype', name, constructors, group });
    return constructors;
  });
  declarations.forEach((declaration, position) => {
    for (const { name, fields } of declaration.constructors) {
      const resolved = fields.map((f) => ({
        name: f.name,
        sort: typeof f.sort === 'number' ? group[f.sort] : f.sort,
      }));
      constructorLists[position].push({ name, fields: resolved });
    }
  });
  groups.set(key, group);
  for (const sort of group) known.add(sort);
  return group;
}

/** An enumeration is a datatype whose constructors have no fields. */
export function enumSort(name: string, values: readonly string[]): DatatypeSort {
  return datatypeSorts([{ name, constructors: values.map((value) => ({ name: value, fields: [] })) }])[0];
}

export function isSort(value: object): value is Sort {
  return known.has(value);
}

export function isEnum(sort: Sort): boolean {
  return sort.kind === 'datatype' && sort.constructors.every((c) => c.fields.length === 0);
}

export function isNumeric(sort: Sort): boolean {
  return sort === INT || sort === REAL;
}

/** Booleans, bit-vectors, and arrays of them. */
export function isBits(sort: Sort): boolean {
  return sort.kind === 'array'
    ? isBits(sort.index) && isBits(sort.element)
    : sort === BOOL || sort.kind === 'bitvec';
}

export function widthOf(sort: Sort): number {
  if (sort.kind !== 'bitvec') throw new TypeError(`${describeSort(sort)} has no width`);
  return sort.width;
}

/** The sort of nested arrays that stands for a function of these parameters. */
export function curriedSort(parameters: readonly Sort[], result: Sort): Sort {
  return parameters.reduceRight<Sort>((element, index) => arraySort(index, element), result);
}

/** The given sorts and all that they are built from, parts first. */
export function sortsWithin(roots: Iterable<Sort>): Sort[] {
  const seen = new Set<Sort>();
  const ordered: Sort[] = [];
  const visit = (sort: Sort): void => {
    if (seen.has(sort)) return;
    const members = sort.kind === 'datatype' ? sort.group : [sort];
    for (const member of members) seen.add(member);
    for (const member of members) {
      if (member.kind === 'array') [member.index, member.element].forEach(visit);
      if (member.kind === 'datatype')
        member.constructors.forEach((c) => c.fields.forEach((f) => visit(f.sort)));
    }
    ordered.push(...members);
  };
  for (const root of roots) visit(root);
  return ordered;
}

/** The sort in SMT-LIB's notation, with `nameOf` spelling the declared ones. */
export function describeSort(
  sort: Sort,
  nameOf: (declared: UninterpretedSort | DatatypeSort) => string = (declared) => declared.name,
): string {
  switch (sort.kind) {
    case 'bool':
      return 'Bool';
    case 'int':
      return 'Int';
    case 'real':
      return 'Real';
    case 'bitvec':
      return `(_ BitVec ${sort.width})`;
    case 'array':
      return `(Array ${describeSort(sort.index, nameOf)} ${describeSort(sort.element, nameOf)})`;
    case 'uninterpreted':
    case 'datatype':
      return nameOf(sort);
  }
}
