// Standard output and error, and the exit statuses.
import { styleText } from 'node:util';
import { InputError } from '../support/source.js';
import { describeWarning, type Warning } from '../support/warning.js';

export const EXIT = { safe: 0, fault: 1, badInput: 2, unsafe: 10, unknown: 30 } as const;
const RANKED_EXITS: readonly number[] = [EXIT.fault, EXIT.badInput, EXIT.unsafe, EXIT.unknown, EXIT.safe];
/** What a shell reports for a process that SIGPIPE has ended. */
const EXIT_CLOSED_PIPE = 141;
const EXCERPT_WIDTH = 100;

export function worstExit(statuses: readonly number[]): number {
  return RANKED_EXITS.find((status) => statuses.includes(status)) ?? EXIT.safe;
}

let statusLine = '';
const closing = new AbortController();
/** Aborts when nobody reads our output any more. */
export const outputClosed: AbortSignal = closing.signal;

process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (outputClosed.aborted) return;
  if (error.code !== 'EPIPE') printError(`error: cannot write to standard output: ${error.message}`);
  closing.abort(error.code === 'EPIPE' ? EXIT_CLOSED_PIPE : EXIT.badInput);
});

export function print(text: string): void {
  write(process.stdout, `${text}\n`);
}

export function printError(...lines: string[]): void {
  write(process.stderr, `${lines.map(printable).join('\n')}\n`);
}

let warningCount = 0;

/** `file` stands in for a missing location. */
export function printWarning(warning: Warning, file?: string): void {
  warningCount++;
  printError(describeWarning(warning, file));
}

/** The status under `--strict`. */
export function strictExit(status: number): number {
  return warningCount > 0 ? worstExit([status, EXIT.badInput]) : status;
}

export function write(stream: NodeJS.WriteStream, data: string | Uint8Array): void {
  const status = statusLine;
  showStatus('');
  stream.write(data);
  showStatus(status);
}

/** One line that is rewritten in place, on a terminal only. */
export function showStatus(text: string): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb' || text === statusLine) return;
  statusLine = text;
  stderr.write(`\r\x1b[K${styled('dim', printable(text).slice(0, (stderr.columns || 80) - 1), stderr)}`);
}

export function styled(
  style: Parameters<typeof styleText>[0],
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  const wantsColour = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wantsColour && text !== '' ? styleText(style, text, { validateStream: false }) : text;
}

/** Users' text must neither steer the terminal, nor start a line that imitates one of ours. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

function describeError({ message, location, lineText }: InputError): string[] {
  if (!location) return [`error: ${message}`];
  const heading = `${location.file}:${location.line}:${location.column}: error: ${message}`;
  if (!lineText) return [heading];
  const start = Math.max(
    0,
    location.column - 1 - (lineText.length > EXCERPT_WIDTH ? EXCERPT_WIDTH / 2 : Infinity),
  );
  const excerpt = lineText.slice(start, start + EXCERPT_WIDTH).replaceAll('\t', ' ');
  return [heading, `  ${excerpt}`, `  ${' '.repeat(Math.min(excerpt.length, location.column - 1 - start))}^`];
}

/** Prints the error, and gives the exit status for it. */
export function reportError(error: unknown): number {
  if (error instanceof InputError) {
    printError(...describeError(error));
    return EXIT.badInput;
  }
  printError(...`a fault in vmtkit: ${error instanceof Error ? error.stack : error}`.split('\n'));
  return EXIT.fault;
}

/** Ends the process once all output has gone out, without waiting for threads. */
export async function exit(status: number, usesNativeSolver: boolean = false): Promise<never> {
  showStatus('');
  for (const stream of [process.stdout, process.stderr])
    await new Promise((resolve) => stream.write('', resolve));
  // A failed write reports itself a moment after its callback.
  await new Promise((resolve) => setImmediate(resolve));
  const final = outputClosed.aborted ? (outputClosed.reason as number) : status;
  if (usesNativeSolver) (await import('../solvers/smt/native/library.js')).exitWithoutThreads(final);
  process.exit(final);
}
