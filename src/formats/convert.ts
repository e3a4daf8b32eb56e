// Fits a model to what an output format can say, without changing any verdict, and writes it.
import { unless } from '../support/unsupported.js';
import { withLineText } from './composition.js';
import type { FormatName, WriterOptions } from './format.js';
import { systemFor } from './system-for.js';
import { formatNamed, type Input } from './table.js';
import type { Sort } from '../logic/sort.js';
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import type { Universe } from '../logic/values.js';
import { featuresOf } from '../model/features.js';
import { modelOfSystem, type Model } from '../model/model.js';
import { sortsOf, type TransitionSystem } from '../model/system.js';
import { isJustice } from './circuit/machine.js';
import { liveProduct } from '../model/temporal/product.js';

export interface Conversion extends WriterOptions {
  readonly to: FormatName;
  /** For some uninterpreted sorts, by name, how many elements they get. */
  readonly instance?: ReadonlyMap<string, number>;
}

const HARDWARE_FORMATS: readonly FormatName[] = ['btor2', 'aiger', 'smv'];

export async function convert(input: Input, conversion: Conversion): Promise<string | Uint8Array> {
  const { to, depth } = conversion;
  const { writer } = formatNamed(to);
  if (!writer) throw new InputError('usage', `the format ${to} is read, but not written`);
  if (to === 'bmc' && !(Number.isInteger(depth) && depth! >= 0))
    throw new InputError('usage', 'the format bmc needs --depth N, the number of steps to unroll');
  try {
    return (await writer()).write(
      await fitted(withMonitors(input.model, conversion), conversion),
      conversion,
    );
  } catch (error) {
    const isPlaced = !(error instanceof InputError) || error.location;
    throw withLineText(
      isPlaced ? error : new InputError(error.code, error.message, input.source.locate(0), ''),
      [input],
    );
  }
}

/** A format without LTL still takes such a property, as a live one of the product. */
function withMonitors(model: Model, { to, live = false }: Conversion): Model {
  const { system: given } = model;
  if (!given) return model;
  const properties = given.properties.filter(({ kind }) => kind === 'ltl');
  const isCircuit = to === 'aiger' || to === 'btor2';
  const isNeeded = isCircuit ? !properties.every((one) => isJustice(given, one)) : to === 'moxi';
  if (properties.length === 0 || !(live || isNeeded)) return model;
  const { system } = liveProduct(given);
  const left = system.properties.find(({ kind }) => kind === 'ltl');
  if (left)
    throw new InputError(
      'inexpressible',
      `the LTL property ${left.name} has no product: it quantifies over a temporal formula`,
      left.location,
    );
  return modelOfSystem(system);
}

async function fitted(model: Model, { to, instance = new Map() }: Conversion): Promise<Model> {
  const isHardware = HARDWARE_FORMATS.includes(to);
  if (instance.size === 0 && !isHardware) return model;
  let system = systemFor(model, instance.size > 0 ? 'an instance' : to);
  const { functions, quantifiers, arrays, enumerations } = featuresOf(system);
  if (instance.size === 0 && !(functions || quantifiers || (arrays && enumerations))) return model;
  system = await instanceOf(system, universeOf(system, instance));
  if (isHardware) {
    const { functionsToArrays } = await import('../model/functions-to-arrays.js');
    const { rigid } = system;
    system = functionsToArrays(system, (symbol) => to !== 'smv' || !rigid.includes(symbol));
  }
  return modelOfSystem(system);
}

async function instanceOf(system: TransitionSystem, universe: Universe): Promise<TransitionSystem> {
  const [{ finiteInstance }, { InstanceTooLarge }] = await Promise.all([
    import('../transforms/instance.js'),
    import('../transforms/grounding.js'),
  ]);
  const instance = unless(InstanceTooLarge, () => finiteInstance(system, universe));
  if (instance) return instance.system;
  throw new InputError('limit', 'the instance is too large to write; choose smaller sizes');
}

export function universeOf(system: TransitionSystem, sizes: ReadonlyMap<string, number>): Universe {
  const sorts = new Map<string, Sort>(
    sortsOf(system).flatMap((sort) => (sort.kind === 'uninterpreted' ? [[sort.name, sort] as const] : [])),
  );
  return new Map(
    [...sizes].map(([name, size]) => {
      const sort = sorts.get(name);
      const known = sorts.size > 0 ? `; the sorts are ${[...sorts.keys()].join(', ')}` : '';
      if (!sort)
        throw new InputError(
          'usage',
          `there is no uninterpreted sort ${name}${didYouMean(name, sorts.keys()) || known}`,
        );
      if (!Number.isInteger(size) || size < 1)
        throw new InputError('usage', `the sort ${name} needs at least one element`);
      return [sort, size];
    }),
  );
}
