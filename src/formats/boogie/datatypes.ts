// The fields and testers of datatypes.
import { build, ite } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import type { DatatypeSort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import type { Source } from '../../support/source.js';
import { declare, lookUp } from './names.js';
import type { SortTable, Variant } from './sorts.js';
import type { Identifier } from './syntax.js';
import type { Typed } from './types.js';

/** A part of a value, and how to make the value with something else there. */
export interface Selection extends Typed {
  update(value: Term): Term;
}

/** The record with a field of this constructor replaced. */
export function withField(record: Term, constructor: number, field: number, value: Term): Term {
  const sort = record.sort as DatatypeSort;
  const args = sort.constructors[constructor].fields.map((_, position) =>
    position === field ? value : build('field', [record], [constructor, position]),
  );
  return construct(sort, constructor, args);
}

export class Datatypes {
  constructor(
    private readonly sorts: SortTable,
    private readonly source: Source,
  ) {
    for (const { constructors } of sorts.datatypes.values())
      for (const { fields } of constructors) {
        const names = new Map<string, null>();
        for (const { name } of fields) declare(names, name, null, source);
      }
  }

  /** Whether the value was made by this constructor, and what it was made of if so. */
  unpack(value: Typed, name: Identifier): { test: Term; fields: Typed[] } {
    const variants = this.variantsOf(value, name);
    const position = lookUp(
      new Map(variants.map((variant, i) => [variant.name, i])),
      name,
      'constructor',
      this.source,
    );
    return {
      test: build('is', [value.term], [position]),
      fields: variants[position].fields.map(({ type }, i) => ({
        term: build('field', [value.term], [position, i]),
        type,
      })),
    };
  }

  /** Constructors may share a field. As in Boogie, a value of none of them is taken for one of the first. */
  field(value: Typed, name: Identifier): Selection {
    const places = this.variantsOf(value, name).flatMap(({ fields }, constructor) =>
      fields.map((field, position) => ({ ...field, constructor, position })),
    );
    const { type } = lookUp(new Map(places.map((place) => [place.name, place])), name, 'field', this.source);
    const [first, ...others] = places.filter((place) => place.name === name.text);
    if ([first, ...others].some((place) => place.type.text !== type.text))
      throw this.source.error('sort', `the fields named ${name.text} differ in type`, name.at);
    const byConstructor = (termOf: (constructor: number, position: number) => Term): Term =>
      others.reduce(
        (otherwise, { constructor, position }) =>
          ite(build('is', [value.term], [constructor]), termOf(constructor, position), otherwise),
        termOf(first.constructor, first.position),
      );
    return {
      type,
      term: byConstructor((constructor, position) => build('field', [value.term], [constructor, position])),
      update: (replacement) =>
        byConstructor((constructor, position) => withField(value.term, constructor, position, replacement)),
    };
  }

  private variantsOf({ type }: Typed, { at }: Identifier): readonly Variant[] {
    const variants = type.map ? undefined : this.sorts.variantsOf(type);
    if (!variants) throw this.source.error('sort', `${type.text} is no datatype`, at);
    return variants;
  }
}
