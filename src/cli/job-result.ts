import type { Input } from '../formats/table.js';
import type { Decision } from '../run/decisions.js';

/** One file or composition, and what came of it. */
export interface Job {
  readonly label: string;
  readonly input?: Input;
  readonly decisions: readonly Decision[];
  readonly error?: string;
  readonly status: number;
  readonly seconds: number;
}
