// The lines of `--json`. docs/result.schema.json describes them, and they change only by addition.
import type { Decision } from '../run/decisions.js';
import type { Warning } from '../support/warning.js';

export type WrittenFiles = { readonly [kind in 'certificate' | 'witness' | 'trace']?: string | null };

/** Every field, in order, with its value where nothing is known. */
const EMPTY_LINE = {
  file: null,
  property: null,
  name: null,
  verdict: null,
  engine: null,
  seconds: null,
  certified: false,
  certificate: null,
  witness: null,
  trace: null,
  reason: null,
  stats: {},
  warnings: [],
};

export function jsonResult(file: string, decision: Decision, written: WrittenFiles): string {
  const { property, verdict, engine, seconds, finding, reason, stats, warnings } = decision;
  const certified = finding?.system !== undefined || finding?.horn !== undefined;
  const known = { property: property.index, name: property.name, verdict, engine, seconds, certified };
  return JSON.stringify({ ...EMPTY_LINE, file, ...known, ...written, reason, stats, warnings });
}

/** For a file whose properties are not known. */
export function jsonWholeFile(
  file: string,
  verdict: 'error' | 'unknown',
  reason: string,
  seconds: number,
  warnings: readonly Warning[] = [],
): string {
  return JSON.stringify({ ...EMPTY_LINE, file, verdict, seconds, reason, warnings });
}
