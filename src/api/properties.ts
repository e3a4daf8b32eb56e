// Properties that are not in the model's file: `--invariant` and `--reach`.
import type { Decided, Document } from '../formats/format.js';
import { requireCommonRuns, systemFor } from '../formats/system-for.js';
import { readFormulas } from '../formats/vmt/formulas.js';
import { all, not } from '../logic/build.js';
import { modelOfSystem } from '../model/model.js';
import type { Property } from '../model/system.js';
import { InputError, sourceOfText } from '../support/source.js';
import { handleFor, inputOf, type ModelHandle } from './models.js';
import { TEXT, listOf, validOptions, type Expectations } from './validation.js';

/** Formulas in SMT-LIB, over the model's symbols. */
export interface AddedProperties {
  readonly invariant?: readonly string[];
  /** Each F is the invariant ¬F: `unsafe` means that F is reached, and the trace shows how. */
  readonly reach?: readonly string[];
}

const ADDED: Expectations<AddedProperties> = { invariant: listOf(TEXT), reach: listOf(TEXT) };
const LONGEST_NAME = 60;

/** The model with more properties, numbered after its own. Throws `InputError` on a bad formula. */
export function addProperties(model: ModelHandle, added: AddedProperties): ModelHandle {
  const { invariant = [], reach = [] } = validOptions(added, ADDED);
  if (invariant.length + reach.length === 0) return model;
  const input = inputOf(model);
  requireCommonRuns(input, 'an added property');
  const system = systemFor(input.model, 'an added property');
  const first = system.properties.reduce((next, { index }) => Math.max(next, index + 1), 0);
  const properties = [...invariant, ...reach].map((text, position): Property => {
    const isReachability = position >= invariant.length;
    const option = isReachability ? 'reach' : 'invariant';
    const source = sourceOfText(`--${option}`, text);
    const { formulas } = readFormulas(source, system);
    if (formulas.length === 0) throw new InputError('usage', `--${option} needs a formula`);
    const written = text.trim().replace(/\s+/g, ' ');
    return {
      index: first + position,
      name: `${option} ${written.length > LONGEST_NAME ? position : written}`,
      kind: 'invariant',
      formula: isReachability ? not(all(formulas)) : all(formulas),
      isReachability,
    };
  });
  // Clauses and programs have no place for such a property, so only their system is left.
  const extended = modelOfSystem({ ...system, properties: [...system.properties, ...properties] });
  const { witness, explain } = input.model.horn ? ({} as Partial<Document>) : input;
  const isOwn = ({ property }: Decided): boolean => property.index < first;
  return handleFor(model.name, {
    ...input,
    model: extended,
    witness: witness && {
      ...witness,
      write: (decided, others) => (isOwn(decided) ? witness.write(decided, others.filter(isOwn)) : null),
      writeAs: (path, decided) => (isOwn(decided) ? witness.writeAs?.(path, decided) : undefined),
    },
    explain: explain && ((decided) => (isOwn(decided) ? explain(decided) : null)),
  });
}
