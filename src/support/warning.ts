import type { Location } from './source.js';

/** Something that the model's author may not have meant. docs/warnings.md lists the codes. */
export interface Warning {
  /** Stable, such as `unknown-annotation`. Later releases may add codes. */
  readonly code: string;
  /** What is amiss, and the likely repair. */
  readonly message: string;
  readonly location?: Location;
}

/** As a compiler would print it. `file` stands in for a missing location. */
export function describeWarning(
  { code, message, location }: Warning,
  file?: string,
  severity: string = 'warning',
): string {
  const place = location ? `${location.file}:${location.line}:${location.column}` : file;
  return `${place === undefined ? '' : `${place}: `}${severity}: ${message} [${code}]`;
}
