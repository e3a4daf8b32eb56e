// What a run has decided so far, and the warnings that go with each verdict.
import type { Stats } from '../engines/engine.js';
import type { Decided } from '../formats/format.js';
import type { PropertyName } from '../model/system.js';
import type { Warning } from '../support/warning.js';
import type { Finding, FromWorker } from './messages.js';

export interface Decision {
  readonly property: PropertyName;
  readonly verdict: 'safe' | 'unsafe' | 'unknown';
  readonly engine: string;
  readonly seconds: number;
  readonly reason: string | null;
  readonly stats: Stats;
  readonly finding?: Finding;
  /** Those given so far about the model as a whole, or about this property. */
  readonly warnings: readonly Warning[];
}

/** The evidence in the view that the input was written in. Undefined where none was certified. */
export function decidedOf({ property, finding }: Decision): Decided | undefined {
  const evidence = finding?.horn ?? finding?.system;
  return evidence && { property, evidence };
}

export type PortfolioEvent =
  | { readonly kind: 'decision'; readonly decision: Decision }
  | { readonly kind: 'running'; readonly engines: readonly string[] }
  | { readonly kind: 'warning'; readonly engine: string; readonly warning: Warning }
  | { readonly kind: 'log' | 'fault'; readonly engine: string; readonly text: string };

type WarningMessage = Extract<FromWorker, { type: 'warning' }>;

export class Decisions {
  private readonly made = new Map<number, Decision>();
  private readonly warnings = new Map<string, WarningMessage>();

  constructor(
    private readonly properties: readonly PropertyName[],
    private readonly onEvent: (event: PortfolioEvent) => void,
    private readonly startedAt: number,
  ) {}

  get areComplete(): boolean {
    return this.made.size === this.properties.length;
  }

  open(): PropertyName[] {
    return this.properties.filter(({ index }) => !this.made.has(index));
  }

  inOrder(): Decision[] {
    return this.properties.map(({ index }) => this.made.get(index)!);
  }

  warn(engine: string, message: WarningMessage): void {
    const { warning, property } = message;
    const key = `${property} ${warning.message}`;
    const isOpen = this.open().some(({ index }) => property === undefined || property === index);
    if (!isOpen || this.warnings.has(key)) return;
    this.warnings.set(key, message);
    this.onEvent({ kind: 'warning', engine, warning });
  }

  accept(engine: string, finding: Finding, stats: Stats): void {
    const { verdict, properties } = finding;
    for (const property of this.open().filter(({ index }) => properties.includes(index))) {
      const { negates } = property;
      const doubt = verdict === 'safe' ? negates?.unlessProved : negates?.unlessRefuted;
      const answer = !negates ? verdict : verdict === 'safe' ? 'unsafe' : 'safe';
      if (doubt) this.record({ property, verdict: 'unknown', engine, reason: doubt, stats });
      else this.record({ property, verdict: answer, engine, reason: null, stats, finding });
    }
  }

  record(untimed: Omit<Decision, 'seconds' | 'warnings'>): void {
    const warnings = [...this.warnings.values()]
      .filter(({ property = untimed.property.index }) => property === untimed.property.index)
      .map(({ warning }) => warning);
    const decision = {
      ...untimed,
      warnings,
      seconds: Math.round(performance.now() - this.startedAt) / 1000,
    };
    this.made.set(decision.property.index, decision);
    this.onEvent({ kind: 'decision', decision });
  }
}
