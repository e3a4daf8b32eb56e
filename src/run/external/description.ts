// A user's JSON description of a checker.
import { dirname, resolve } from 'node:path';
import type { InputError, Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { CHECKER_FORMATS, type Checker } from './checker.js';

interface Field {
  readonly required: boolean;
  /** What the value must be, for the message. */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && !value.includes('\0');
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A name that stays inside the folder where the checker runs. */
function isPlainName(value: unknown): boolean {
  return isText(value) && /^\w[\w.-]{0,99}$/.test(value);
}

function isPattern(value: unknown): boolean {
  try {
    // One that matches the empty text would read any output as its answer.
    return isText(value) && !new RegExp(value, 'm').test('');
  } catch {
    return false;
  }
}

const PATTERN = { expected: 'a regular expression that does not match the empty text', accepts: isPattern };

const FIELDS = new Map<string, Field>(
  Object.entries({
    version: { required: true, expected: '1', accepts: (value) => value === 1 },
    name: { required: true, expected: 'made of letters, digits, _, . and -', accepts: isPlainName },
    command: {
      required: true,
      expected: 'a list of strings: the program, then its arguments',
      accepts: (value) => Array.isArray(value) && value.every(isText) && Boolean(value[0]),
    },
    format: {
      required: true,
      expected: `one of ${CHECKER_FORMATS.join(', ')}`,
      accepts: (value) => CHECKER_FORMATS.some((format) => format === value),
    },
    safe: { required: true, ...PATTERN },
    unsafe: { required: true, ...PATTERN },
    failure: { required: false, ...PATTERN },
    files: {
      required: false,
      expected: 'an object from plain file names to their text',
      accepts: (value) =>
        isRecord(value) && Object.keys(value).every(isPlainName) && Object.values(value).every(isText),
    },
    evidenceFiles: {
      required: false,
      expected: 'a list of plain file names',
      accepts: (value) => Array.isArray(value) && value.every(isPlainName),
    },
    install: { required: false, expected: 'a string', accepts: isText },
  } satisfies Record<string, Field>),
);

/** A program with a `/` in it is found from the description's own folder. */
export function readChecker(source: Source): Checker {
  const description = parseObject(source);
  const errorAt = (key: string, message: string): InputError =>
    source.error('syntax', message, Math.max(0, source.text.indexOf(JSON.stringify(key))));
  for (const [key, { required, expected, accepts }] of FIELDS) {
    if (!Object.hasOwn(description, key)) {
      if (required) throw source.error('syntax', `the field "${key}" is missing; it must be ${expected}`, 0);
    } else if (!accepts(description[key])) throw errorAt(key, `"${key}" must be ${expected}`);
  }
  const unknown = Object.keys(description).find((key) => !FIELDS.has(key));
  if (unknown !== undefined)
    throw errorAt(unknown, `unknown field "${unknown}"${didYouMean(unknown, FIELDS.keys())}`);

  const { name, format, safe, unsafe, failure, files, evidenceFiles, install } =
    description as unknown as Checker;
  const [program, ...args] = description.command as string[];
  const programs = [program.includes('/') ? resolve(dirname(source.file), program) : program];
  return { name, programs, arguments: args, format, safe, unsafe, failure, files, evidenceFiles, install };
}

function parseObject(source: Source): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(source.text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message)?.[1] ?? 0;
    throw source.error(
      'syntax',
      `this is no JSON: ${message.replace(/( in JSON)? at position[^]*|, [."][^]*/, '')}`,
      Number(position),
    );
  }
  if (isRecord(value)) return value;
  throw source.error('syntax', 'expected a JSON object that describes a checker', 0);
}
