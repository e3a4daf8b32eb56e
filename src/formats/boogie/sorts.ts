// The sort of each type. An instance of a datatype is a datatype, and a polymorphic map is a record with one map
// for each instance that the program uses.
import {
  BOOL,
  INT,
  REAL,
  bitVecSort,
  curriedSort,
  datatypeSorts,
  uninterpretedSort,
  type DatatypeSort,
  type Sort,
} from '../../logic/sort.js';
import { finiteDatatypeValue } from '../../logic/values.js';
import { stronglyConnected } from '../../support/graph.js';
import type { Source } from '../../support/source.js';
import { ANY_TYPE, type TypeInstances } from './instances.js';
import { textsOf } from './names.js';
import { ofKind, type BoogieDeclaration, type OfKind } from './syntax.js';
import { variableBindings, type TypeTable } from './type-table.js';
import { INTEGER, bindingsOf, instanceName, mapInstance, namedType, type Type } from './types.js';

/** A constructor of one instance of a datatype, under the source's names. */
export interface Variant {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
}

export class SortTable {
  readonly datatypes: ReadonlyMap<string, OfKind<BoogieDeclaration, 'datatype'>>;
  /** Of datatypes and polymorphic maps. */
  readonly typeOfRecord = new Map<Sort, Type>();
  /** Null while the parts of a map get their sorts. */
  private readonly sorts = new Map<string, Sort | null>([
    ['bool', BOOL],
    ['int', INT],
    ['real', REAL],
  ]);
  private readonly variants = new Map<string, Variant[]>();
  /** Of the datatype whose fields get their sorts. */
  private reached = 0;

  constructor(
    declarations: readonly BoogieDeclaration[],
    private readonly types: TypeTable,
    private readonly instances: TypeInstances,
    private readonly source: Source,
  ) {
    this.datatypes = new Map(
      ofKind(declarations, 'datatype').map((datatype) => [datatype.name.text, datatype]),
    );
    for (const { name, typeParameters } of this.datatypes.values())
      this.of(namedType(name.text, [...variableBindings(typeParameters).values()]));
  }

  of(type: Type): Sort {
    this.instances.note(ANY_TYPE, [type]);
    const known = this.sorts.get(type.text);
    if (known) return known;
    if (known === null)
      throw this.source.error(
        'unsupported',
        `a type that recurs through a map (${type.text}) is not supported`,
        this.reached,
      );
    if (type.args.length > 0) this.instances.note(`type ${type.head}`, type.args);
    if (type.map) this.sorts.set(type.text, null);
    const sort = this.create(type);
    this.sorts.set(type.text, sort);
    return sort;
  }

  /** Undefined for a type that is neither a datatype nor a polymorphic map. */
  variantsOf(type: Type): readonly Variant[] | undefined {
    if (!this.variants.has(type.text)) {
      const variants = type.map ? this.variantsOfMap(type) : this.variantsOfDatatype(type);
      if (variants) this.variants.set(type.text, variants);
    }
    return this.variants.get(type.text);
  }

  /** The last field stands for all the instances that are not used, in which two maps may differ too. */
  private variantsOfMap(type: Type): Variant[] | undefined {
    if (type.map!.parameters.length === 0) return undefined;
    const maps = this.instances.known(`map ${type.text}`).map((args) => mapInstance(type, args));
    return [{ name: 'maps', fields: [...maps, INTEGER].map((field) => ({ name: field.text, type: field })) }];
  }

  private variantsOfDatatype({ head, args, variables }: Type): Variant[] | undefined {
    const declaration = this.datatypes.get(head);
    if (!declaration || variables.includes(head)) return undefined;
    this.reached = declaration.name.at;
    this.instances.checkBounded(args, this.reached);
    const bindings = bindingsOf(textsOf(declaration.typeParameters), args);
    return declaration.constructors.map(({ name, fields }) => ({
      name: name.text,
      fields: fields.map((field) => ({
        name: field.name.text,
        type: this.types.resolve(field.type, bindings),
      })),
    }));
  }

  private create(type: Type): Sort {
    if (this.variantsOf(type)) return this.declareRecords(type);
    const parts = type.args.map((arg) => this.of(arg));
    if (type.map) return curriedSort(parts.slice(0, -1), parts.at(-1)!);
    return /^bv\d+$/.test(type.text) ? bitVecSort(Number(type.text.slice(2))) : uninterpretedSort(type.text);
  }

  /** Declares the type together with those that it is mutually recursive with. */
  private declareRecords(root: Type): DatatypeSort {
    const types = new Map([[root.text, root]]);
    const undeclaredParts = (text: string): string[] =>
      this.variantsOf(types.get(text)!)!
        .flatMap(({ fields }) => fields.map(({ type }) => type))
        .filter((type) => !type.map && !this.sorts.get(type.text) && this.variantsOf(type))
        .map((type) => (types.set(type.text, type), type.text));
    const group = stronglyConnected([root.text], undeclaredParts).at(-1)!;
    const sorts = datatypeSorts(group.map((text) => this.declarationOf(types.get(text)!, group)));
    sorts.forEach((sort, position) => {
      const type = types.get(group[position])!;
      if (!finiteDatatypeValue(sort, []))
        throw this.source.error(
          'sort',
          `the datatype ${type.head} has no value`,
          this.datatypes.get(type.head)!.name.at,
        );
      this.sorts.set(type.text, sort);
      this.typeOfRecord.set(sort, type);
      if (type.args.length > 0) this.instances.note(`type ${type.head}`, type.args);
    });
    return sorts[0];
  }

  private declarationOf(type: Type, group: readonly string[]): Parameters<typeof datatypeSorts>[0][number] {
    const constructors = this.variantsOf(type)!.map((variant) => {
      const name = instanceName(variant.name, type.map ? [type] : type.args);
      const fields = variant.fields.map((field) => ({
        name: `${field.name}#${name}`,
        sort: group.includes(field.type.text) ? group.indexOf(field.type.text) : this.of(field.type),
      }));
      return { name, fields };
    });
    return { name: type.text, constructors };
  }
}
