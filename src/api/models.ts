// The library's models: reading, writing and combining them. None of this loads the solver.
import { setImmediate } from 'node:timers/promises';
import { composeInputs } from '../formats/composition.js';
import type { FormatName, ReaderOptions, WriterOptions } from '../formats/format.js';
import { stemOf } from './stem.js';
import { decodeSource } from './decode.js';
import { InputError, sourceOfText, type Source } from '../support/source.js';
import { systemFor } from '../formats/system-for.js';
import { FORMATS, readSource, type Input } from '../formats/table.js';
import { modelOfSystem } from '../model/model.js';
import { convert } from '../formats/convert.js';
import { slice as sliceSystem, variablesNamed } from '../transforms/slice.js';
import { describeWarning, type Warning } from '../support/warning.js';
import type { Preempt } from '../run/limits.js';
import {
  CONTENT,
  FLAG,
  NUMBER,
  TEXT,
  listOf,
  oneOf,
  recordOf,
  requireArgument,
  validOptions,
  type Expectations,
} from './validation.js';
import { withTemporalOptions, type TemporalOptions } from '../formats/temporal-options.js';

export type Format = FormatName;

/** A model, as `read`, `compose` and `slice` give it. Its terms are not exposed. The package exports it as `Model`. */
export interface ModelHandle {
  readonly name: string;
  readonly format: Format;
  /** The names of the state variables. */
  readonly variables: readonly string[];
  readonly properties: readonly { readonly index: number; readonly name: string }[];
  readonly warnings: readonly string[];
}

export interface ReadOptions extends ReaderOptions, TemporalOptions {
  /** The file's name: for messages, for its extension, and for the model's name in a composition. */
  readonly name?: string;
  /** By default, what the content and then the name's extension tell. */
  readonly format?: Format;
}

export interface WriteOptions extends WriterOptions {
  /** Write the finite instance with this many elements of each named sort. */
  readonly instance?: Readonly<Record<string, number>>;
}

const FORMAT = oneOf(FORMATS.map(({ name }) => name));
const READ_OPTIONS: Expectations<ReadOptions> = {
  name: TEXT,
  format: FORMAT,
  trans: oneOf(['and', 'or']),
  rigid: listOf(TEXT),
  entry: TEXT,
  termination: FLAG,
  fair: FLAG,
};
const WRITE_OPTIONS: Expectations<WriteOptions> = {
  instance: recordOf(NUMBER),
  depth: NUMBER,
  binary: FLAG,
  live: FLAG,
  portable: FLAG,
};

const inputs = new WeakMap<ModelHandle, Input>();

/** @internal */
export function handleFor(
  name: string,
  input: Input,
  describe = ({ message }: Warning): string => message,
): ModelHandle {
  const { model, format, warnings = [] } = input;
  const variables = model.system?.state.map(({ current }) => current.name) ?? [];
  const handle = Object.freeze({
    name,
    format,
    variables,
    properties: model.properties.map(({ index, name }) => ({ index, name })),
    warnings: warnings.map((warning) => describe(warning)),
  });
  inputs.set(handle, input);
  return handle;
}

/** @internal */
export function inputOf(model: ModelHandle): Input {
  const input = inputs.get(model);
  if (!input) throw new InputError('usage', 'expected a model from read, compose or slice');
  return input;
}

/** Reads a model from a file's content. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. Rejects with `InputError`. */
export async function read(content: string | Uint8Array, options: ReadOptions = {}): Promise<ModelHandle> {
  const warnings: Warning[] = [];
  const valid = validOptions(options, READ_OPTIONS, (warning) => warnings.push(warning));
  return readFrom(sourceOf(valid.name ?? 'model', content), valid, undefined, warnings);
}

/** @internal */
export function sourceOf(name: string, content: string | Uint8Array): Source {
  requireArgument('the content', content, CONTENT);
  return typeof content === 'string' ? sourceOfText(name, content) : decodeSource(name, content);
}

/** @internal `read`, once the content is decoded and the options are known to be sound. */
export async function readFrom(
  source: Source,
  options: ReadOptions,
  preempt?: Preempt,
  warnings: readonly Warning[] = [],
): Promise<ModelHandle> {
  const input = await readSource(source, { ...options, from: options.format }, async (work) => {
    // A signal that came while the reader was being loaded is heard only when the event loop has gone round.
    if (preempt) await setImmediate().then(() => setImmediate());
    return preempt ? preempt(work) : work();
  });
  const warned = { ...input, warnings: [...warnings, ...(input.warnings ?? [])] };
  const finish = (): ModelHandle =>
    handleFor(options.name ?? source.file, withTemporalOptions(warned, options));
  return preempt ? preempt(finish) : finish();
}

/** The model in another format. Rejects with `InputError` where the format cannot express it. */
export function write(
  model: ModelHandle,
  format: Format,
  options?: WriteOptions & { binary?: false },
): Promise<string>;
export function write(
  model: ModelHandle,
  format: Format,
  options: WriteOptions,
): Promise<string | Uint8Array>;
export async function write(
  model: ModelHandle,
  format: Format,
  options: WriteOptions = {},
): Promise<string | Uint8Array> {
  requireArgument('the format', format, FORMAT);
  options = validOptions(options, WRITE_OPTIONS);
  const instance = new Map(Object.entries(options.instance ?? {}));
  return convert(inputOf(model), { ...options, to: format, instance });
}

/** @internal VMT that is read back as this very system, where `write` folds its axioms and rigid constants in. */
export async function writeExactly(model: ModelHandle): Promise<string> {
  const { writeSystem } = await import('../formats/vmt/write.js');
  return writeSystem(systemFor(inputOf(model).model, 'VMT'));
}

/** The asynchronous product of the models. */
export function compose(
  models: readonly ModelHandle[],
  options?: Pick<ReadOptions, 'termination' | 'fair'>,
): ModelHandle {
  return composeWith(models, validOptions(options, { termination: FLAG, fair: FLAG }));
}

/** @internal `options` are those that each of the models was read with. */
export function composeWith(models: readonly ModelHandle[], options: ReadOptions): ModelHandle {
  if (!Array.isArray(models) || models.length === 0)
    throw new InputError('usage', 'a composition needs a list of at least one model');
  const parts = models.map((model) => ({ input: inputOf(model), name: stemOf(model.name) }));
  return handleFor(
    'composition',
    withTemporalOptions(composeInputs(parts, options), options),
    describeWarning,
  );
}

/** The abstraction that keeps the named state variables and those of the properties. */
export function slice(model: ModelHandle, keep: readonly string[]): ModelHandle {
  requireArgument('the variables to keep', keep, listOf(TEXT));
  const { model: whole, source } = inputOf(model);
  const system = systemFor(whole, 'slicing');
  return handleFor(model.name, {
    model: modelOfSystem(sliceSystem(system, variablesNamed(system, keep))),
    format: 'vmt',
    source,
  });
}
