// The file that a trace is written as, by the end of its name.
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { traceData } from './data.js';
import { itfText } from './itf.js';
import { vcdText } from './vcd.js';

export function isVcdPath(path: string): boolean {
  return /\.vcd(\.gz)?$/i.test(path);
}

/** `source` names the model. */
export function traceText(
  path: string,
  system: TransitionSystem,
  trace: Trace,
  source: string,
  description: string,
): string {
  return isVcdPath(path)
    ? vcdText(system, trace, description)
    : itfText(traceData(system, trace), source, description);
}
