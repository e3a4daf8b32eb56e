// The cells of maps, polymorphic ones too.
import { build, select, store } from '../../logic/build.js';
import { fresh, type Term } from '../../logic/term.js';
import { checkArguments } from './arguments.js';
import { mismatch, type TypeChecker, type ExpressionPlace } from './type-checker.js';
import { withField, type Selection } from './datatypes.js';
import type { OfKind, Selector } from './syntax.js';
import { mapInstance, type Type, type Typed } from './types.js';

export function cellOf(
  checker: TypeChecker,
  map: Typed,
  { indices, at }: OfKind<Selector, 'access'>,
  place: ExpressionPlace,
  wanted?: Type,
): Selection {
  const shape = map.type.map;
  if (!shape) throw mismatch(checker, `only a map has indices, and this is ${map.type.text}`, { at });
  const owner = { text: `the map ${map.type.text}`, at };
  const signature = { typeParameters: shape.parameters, parameters: shape.indices };
  const { args: keys, typeArguments } = checkArguments(
    checker,
    owner,
    signature,
    indices,
    [[shape.element, wanted]],
    place,
  );
  const part = instanceWithin(checker, map, typeArguments, at);
  const levels = [part.term];
  for (const key of keys) levels.push(select(levels.at(-1)!, key));
  const update = (value: Term): Term =>
    part.update(keys.reduceRight((inner, key, i) => store(levels[i], key, inner), value));
  return { term: levels.at(-1)!, type: part.type.map!.element, update };
}

function instanceWithin(
  { instances, sorts }: TypeChecker,
  map: Typed,
  typeArguments: readonly Type[],
  at: number,
): Selection {
  if (typeArguments.length === 0) return { ...map, update: (whole) => whole };
  instances.checkBounded(typeArguments, at);
  instances.note(`map ${map.type.text}`, typeArguments);
  const type = mapInstance(map.type, typeArguments);
  const field = sorts.variantsOf(map.type)![0].fields.findIndex(({ name }) => name === type.text);
  // This reading will be repeated with the new instance, or is one whose terms are not kept.
  if (field < 0) return { term: fresh('instance', sorts.of(type)), type, update: () => map.term };
  return {
    term: build('field', [map.term], [0, field]),
    type,
    update: (value) => withField(map.term, 0, field, value),
  };
}
