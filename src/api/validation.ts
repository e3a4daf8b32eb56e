// JavaScript callers have no compiler, so the library checks its arguments itself.
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import type { Warning } from '../support/warning.js';

export interface Expectation {
  /** Completes "... must be". */
  readonly description: string;
  accepts(value: unknown): boolean;
}

/** One for every option, so that a new option cannot be forgotten. */
export type Expectations<Options> = { readonly [name in keyof Options]-?: Expectation };

function expecting(description: string, accepts: (value: unknown) => boolean): Expectation {
  return { description, accepts };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export const TEXT: Expectation = expecting('a string', (value) => typeof value === 'string');
export const NUMBER: Expectation = expecting('a number', (value) => typeof value === 'number');
export const FLAG: Expectation = expecting('true or false', (value) => typeof value === 'boolean');
export const CALLBACK: Expectation = expecting('a function', (value) => typeof value === 'function');
const SIGNAL: Expectation = expecting('an AbortSignal', (value) => value instanceof AbortSignal);
export const CONTENT: Expectation = expecting(
  'a string or a Uint8Array',
  (value) => typeof value === 'string' || ArrayBuffer.isView(value),
);
export const TEXT_OR_NUMBER: Expectation = expecting(
  'a string or a number',
  (value) => TEXT.accepts(value) || NUMBER.accepts(value),
);
export const BACKEND: Expectation = oneOf(['embedded', 'native']);

/** What every call that needs threads takes. */
export interface CallOptions {
  /** Seconds. The call then resolves, with what is still open `unknown` or `undecided`. */
  readonly timeout?: number;
  readonly backend?: 'embedded' | 'native';
  /** On abort the call resolves, as at the timeout. */
  readonly signal?: AbortSignal;
}

export const CALL_OPTIONS: Expectations<CallOptions> = { timeout: NUMBER, backend: BACKEND, signal: SIGNAL };

export function oneOf(choices: readonly string[]): Expectation {
  return expecting(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

export function listOf({ description, accepts }: Expectation): Expectation {
  return expecting(
    `a list, each item ${description}`,
    (value) => Array.isArray(value) && [...value].every(accepts),
  );
}

export function recordOf({ description, accepts }: Expectation): Expectation {
  return expecting(
    `an object, each value ${description}`,
    (value) => isRecord(value) && Object.values(value).every(accepts),
  );
}

export function requireArgument(name: string, value: unknown, { description, accepts }: Expectation): void {
  if (accepts(value)) return;
  const given = typeof value === 'string' ? `, not ${JSON.stringify(value.slice(0, 40))}` : '';
  throw new InputError('usage', `${name} must be ${description}${given}`);
}

/**
 * Gives the known options that are set. An unknown name may be meant for a later release, so it gets a warning and
 * no refusal. A call whose answer has no `warnings` leaves it to Node's own channel.
 */
export function validOptions<Options extends object>(
  given: Options | undefined,
  expectations: Expectations<Options>,
  warn: (warning: Warning) => void = ({ code, message }) =>
    process.emitWarning(message, 'VmtkitWarning', code),
): Options {
  const options: unknown = given ?? {};
  if (!isRecord(options)) throw new InputError('usage', 'the options must be an object');
  for (const name of Object.keys(options).filter((one) => !Object.hasOwn(expectations, one)))
    warn({
      code: 'unknown-option',
      message: `unknown option ${name}${didYouMean(name, Object.keys(expectations))}`,
    });
  const set = Object.entries<Expectation>(expectations).filter(([name]) => (options[name] ?? null) !== null);
  for (const [name, expectation] of set) requireArgument(`the option ${name}`, options[name], expectation);
  return Object.fromEntries(set.map(([name]) => [name, options[name]])) as Options;
}
