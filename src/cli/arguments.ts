// From the words of a command line to its arguments. Node's own parser is used, as loading yargs takes longer
// than converting a small file.
import { parseArgs } from 'node:util';
import { InputError } from '../support/source.js';
import type { PlannedOutput } from './output-files.js';
import { didYouMean } from '../support/suggest.js';
import type { Command, Option } from './commands.js';
import type { Arguments } from './options.js';

const EVERYWHERE: Record<string, Option> = {
  help: { kind: 'flag', describe: 'Show help', alias: 'h' },
  version: { kind: 'flag', describe: 'Show the version' },
};

/** Undefined where help or the version is asked for. */
export function parseArguments(command: Command, words: readonly string[]): Arguments | undefined {
  const options = new Map(Object.entries({ ...command.options, ...EVERYWHERE }));
  const shapes = [...options].map(([name, { kind, alias }]) => [
    name,
    { type: kind === 'flag' ? 'boolean' : 'string', ...(alias && { short: alias }) },
  ]);
  const { tokens, positionals } = parseArgs({
    args: [...words],
    options: Object.fromEntries(shapes),
    strict: false,
    tokens: true,
  });
  const given = tokens.filter((token) => token.kind === 'option');
  if (given.some(({ name }) => Object.hasOwn(EVERYWHERE, name))) return undefined;

  const values = new Map<string, unknown>();
  for (const { name, rawName, value, inlineValue } of given) {
    const option = options.get(name);
    if (!option) {
      const known = [...options.keys()].map((one) => `--${one}`);
      throw new InputError('usage', `unknown option ${rawName}${didYouMean(rawName, known)}`);
    }
    const isNextOption = !inlineValue && /^-[^\d.]/.test(value ?? '');
    values.set(name, valueOf(rawName, option, isNextOption ? undefined : value, values.get(name)));
  }
  const named = [...values].map(([name, value]) => [camelCase(name), value]);
  return { ...Object.fromEntries(named), files: positionals };
}

function valueOf(
  name: string,
  { kind, choices }: Option,
  word: string | undefined,
  earlier: unknown,
): unknown {
  if (kind === 'flag') {
    if (word === undefined) return true;
    throw new InputError('usage', `${name} takes no value`);
  }
  if (word === undefined) throw new InputError('usage', `${name} needs a value`);
  if (choices && !choices.includes(word))
    throw new InputError('usage', `${name} takes one of ${choices.join(', ')}, not ${word}`);
  if (kind === 'text') return word;
  if (kind === 'number') {
    if (word.trim() !== '' && !Number.isNaN(Number(word))) return Number(word);
    throw new InputError('usage', `${name} takes a number, not ${word}`);
  }
  const items = kind === 'list' ? word.split(',').flatMap((item) => item.trim() || []) : [word];
  return [...((earlier as string[] | undefined) ?? []), ...items];
}

export function plannedOutputs({ options }: Command, args: Arguments): PlannedOutput[] {
  return Object.entries(options).flatMap(([name, { writes }]) => {
    const path = args[camelCase(name) as keyof Arguments];
    return writes && typeof path === 'string' ? [{ option: `--${name}`, path, shape: writes }] : [];
  });
}

function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}
