// The lines of `--json`. docs/result.schema.json describes them, and they change only by addition.
import type { Decision } from '../run/decisions.js';
import type { Warning } from '../support/warning.js';

export interface WrittenFiles {
  readonly certificate: string | null;
  readonly witness: string | null;
  readonly trace: string | null;
}

export function jsonResult(
  file: string,
  decision: Decision,
  { certificate, witness, trace }: WrittenFiles,
): string {
  const { property, verdict, engine, seconds, finding, reason, stats, warnings } = decision;
  const certified = finding?.system !== undefined || finding?.horn !== undefined;
  return JSON.stringify({
    file,
    property: property.index,
    name: property.name,
    verdict,
    engine,
    seconds,
    certified,
    certificate,
    witness,
    trace,
    reason,
    stats,
    warnings,
  });
}

/** For a file whose properties are not known. */
export function jsonWholeFile(
  file: string,
  verdict: 'error' | 'unknown',
  reason: string,
  seconds: number,
  warnings: readonly Warning[] = [],
): string {
  return JSON.stringify({
    file,
    property: null,
    name: null,
    verdict,
    engine: null,
    seconds,
    certified: false,
    certificate: null,
    witness: null,
    trace: null,
    reason,
    stats: {},
    warnings,
  });
}
