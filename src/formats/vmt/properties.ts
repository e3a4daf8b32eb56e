// The properties of a script, in the order of their indices.
import type { Property } from '../../model/system.js';
import { expectCount } from '../../smtlib/sexpr.js';
import { conjunction, stateFormula, taggedFormulas } from './annotated.js';
import { PROPERTY_KEYS, isForeignProperty, type Annotation, type Script } from './script.js';

const PROPERTY_KINDS = new Map(
  Object.entries(PROPERTY_KEYS).map(([kind, key]) => [key, kind as Property['kind']]),
);

export function propertiesOf(script: Script): Property[] {
  return withForeignProperties(script, knownProperties(script));
}

function knownProperties(script: Script): Property[] {
  const { source } = script;
  const byIndex = new Map<number, Annotation[]>();
  for (const annotation of taggedFormulas(script, ...PROPERTY_KINDS.keys())) {
    const { key, value, offset } = annotation;
    if (!value) throw source.error('annotation', `${key} needs an index`, offset);
    const index = expectCount(source, value, 'the index of the property');
    const group = byIndex.get(index) ?? [];
    if (group.length > 0 && group[0].key !== key)
      throw source.error('duplicate-name', `the index ${index} already belongs to a ${group[0].key}`, offset);
    byIndex.set(index, [...group, annotation]);
  }
  return [...byIndex]
    .sort(([a], [b]) => a - b)
    .map(([index, group]) => ({
      index,
      name: group[0].holder ?? `property${index}`,
      kind: PROPERTY_KINDS.get(group[0].key)!,
      formula: conjunction(
        group.map((part) => (part.key === ':ltl-property' ? part.term : stateFormula(script, part))),
      ),
      location: source.locate(group[0].offset),
    }));
}

/** Each keeps its index if it has one that is free. */
function withForeignProperties(script: Script, known: readonly Property[]): Property[] {
  const keys = [...new Set(script.annotations.map(({ key }) => key))].filter(isForeignProperty);
  const byIndex = new Map(known.map((property) => [property.index, property]));
  for (const { key, value, term, holder, offset } of taggedFormulas(script, ...keys)) {
    let index = value?.kind === 'numeral' ? expectCount(script.source, value) : 0;
    while (byIndex.has(index)) index++;
    const [name, location] = [holder ?? `property${index}`, script.source.locate(offset)];
    byIndex.set(index, { index, name, kind: 'foreign', annotation: key, formula: term, location });
  }
  return [...byIndex.values()].sort((a, b) => a.index - b.index);
}
