// Several files as one model.
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import { UniqueNames } from '../support/unique-names.js';
import { compose, type Component } from '../model/compose.js';
import { modelOfSystem } from '../model/model.js';
import { symbolsOf } from '../model/system.js';
import type { ReaderOptions } from './format.js';
import { requireCommonRuns, systemFor } from './system-for.js';
import type { Input } from './table.js';
import { nearNamesIn } from './near-names.js';

export function composeInputs(
  parts: readonly { name: string; input: Input }[],
  { rigid = [] }: ReaderOptions = {},
): Input {
  const names = new UniqueNames();
  const components = parts.map(({ name, input }): Component => {
    const { construct, location } = input.notComposable ?? {};
    if (construct)
      throw withLineText(new InputError('unsupported', `a component cannot have ${construct}`, location), [
        input,
      ]);
    requireCommonRuns(input, 'a composition');
    const system = systemFor(input.model, 'a composition');
    return {
      name: names.take(name),
      system: input.stepless ? { ...system, rules: [] } : system,
      declaredAt: input.declaredAt,
    };
  });
  requireOwnBookkeeping(parts.map(({ input }) => input));
  // A name after --rigid need not be in every file.
  const warnings = parts
    .flatMap(({ input }) => input.warnings ?? [])
    .filter(({ code }) => code !== 'unknown-rigid');
  try {
    const system = compose(components, (warning) => warnings.push(warning));
    warnings.push(...nearNamesIn(components));
    const known = symbolsOf(system).map(({ name }) => name);
    for (const name of rigid.filter((one) => !known.includes(one)))
      warnings.push({
        code: 'unknown-rigid',
        message: `--rigid: there is no symbol ${name}${didYouMean(name, known)}`,
      });
    return { model: modelOfSystem(system), format: 'vmt', source: parts[0].input.source, warnings };
  } catch (error) {
    throw withLineText(
      error,
      parts.map(({ input }) => input),
    );
  }
}

/** Variables are shared by name, which must not join two files' control locations, or their flags. */
function requireOwnBookkeeping(inputs: readonly Input[]): void {
  for (const [position, { model, flags = [], source }] of inputs.entries()) {
    for (const { name } of [...flags, model.system?.hints?.locationVariable ?? []].flat()) {
      const owns = ({ model: { system } }: Input): boolean =>
        !!system?.state.some(({ current }) => current.name === name);
      const other = inputs.find((input, i) => i !== position && owns(input));
      if (other)
        throw source.error(
          'unsupported',
          `this file's translation adds the variable ${name}, which ${other.source.file} has too`,
          0,
        );
    }
  }
}

/** Errors from below the formats know their place, but not the text there. */
export function withLineText(error: unknown, inputs: readonly Input[]): unknown {
  if (!(error instanceof InputError) || !error.location || error.lineText !== undefined) return error;
  const { file, line } = error.location;
  const input = inputs.find(({ source }) => source.file === file);
  return new InputError(error.code, error.message, error.location, input?.source.lineText(line));
}
