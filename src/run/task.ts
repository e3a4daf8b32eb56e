// One engine at work on a model's properties.
import type { Outcome, Stats } from '../engines/engine.js';
import { Deadline, Interrupted } from '../support/deadline.js';
import { withProperties, type Model } from '../model/model.js';
import { SolverError } from '../solvers/smt/index.js';
import { withCareForArrays } from './array-care.js';
import { conclude } from './conclude.js';
import { withHints } from './hints.js';
import type { Link } from './link.js';
import type { LoadedEngine } from './load-engine.js';
import type { Finding, TaskOptions } from './messages.js';
import type { Warning } from '../support/warning.js';
import { localPool } from '../analysis/lemma-pool.js';
import { engineNamed } from '../engines/table.js';
import { isTemporal } from '../model/temporal/operators.js';
import { Unsupported } from '../support/unsupported.js';
import { holdsVacuously, liveModel } from './temporal.js';
import { vacuitiesOf } from '../analysis/lint/vacuity.js';
import { polished } from './polish.js';

const TURN_GROWTH = 3;
const SHORTEST_TURN_MS = 300;

export class Task {
  /** Why the engine has given up on a property. */
  readonly reasons = new Map<number, string>();
  stats: Stats = {};
  private readonly unlimited: Deadline;
  /** Such an engine takes one property at a time, and leaves the invariants to others. */
  private readonly isTemporal: boolean;
  /** The engine has given up on this many properties together. */
  private failedTogether = Infinity;

  constructor(
    private readonly link: Link,
    private readonly engine: LoadedEngine,
    private readonly options: TaskOptions,
  ) {
    this.unlimited = Deadline.after(Infinity, link);
    this.isTemporal = engineNamed(options.engine)?.isTemporal ?? false;
  }

  run(): void {
    for (let ms = this.options.togetherMs; this.open().length > 0; ms *= TURN_GROWTH) {
      if (!this.isTemporal) this.attemptTogether(ms);
      this.attemptEach(ms / TURN_GROWTH);
    }
  }

  /** Properties are often inductive only together. A counterexample takes those that it breaks out, and the rest go again. */
  private attemptTogether(ms: number): void {
    let open = this.open();
    while (open.length > 1 && open.length < this.failedTogether) {
      this.attempt(open, ms);
      const left = this.open();
      if (left.length === open.length) return;
      open = left;
    }
  }

  private attemptEach(totalMs: number): void {
    const properties = this.open();
    const turnMs = Math.max(SHORTEST_TURN_MS, totalMs / properties.length);
    for (const property of properties) {
      const open = this.open();
      if (open.includes(property))
        this.attempt([property], open.length === 1 && !this.awaitsLemmas() ? Infinity : turnMs);
    }
  }

  /** A temporal engine takes its lemmas at the start, so it starts again while invariants are being proved. */
  private awaitsLemmas(): boolean {
    const { model, decided } = this.link;
    return (
      this.isTemporal &&
      model.properties.some(({ kind, index }) => kind === 'invariant' && !decided.has(index))
    );
  }

  private open(): number[] {
    const { link } = this;
    link.goals = [];
    if (!link.proceed()) return [];
    return link.model.properties
      .filter((property) => isTemporal(property) === this.isTemporal)
      .map(({ index }) => index)
      .filter((index) => !link.decided.has(index) && !this.reasons.has(index));
  }

  private attempt(goals: readonly number[], ms: number): void {
    const { link, options } = this;
    const given = withProperties(link.model, goals);
    const stats = (this.stats = {});
    const log = (text: string): void => (options.verbose ? link.send({ type: 'log', text }) : undefined);
    const warn = (warning: Warning, property?: number): void =>
      link.send({ type: 'warning', warning, property });
    const engine = this.isTemporal ? this.engine : withHints(this.engine, options.engine === 'compositional');
    link.goals = goals;
    const start = link.now();
    // A product has fewer runs than the model, so what holds of it may not be shared.
    const pool = this.isTemporal ? localPool(link.lemmas()) : link;
    try {
      const model = this.isTemporal ? liveModel(given) : given;
      const outcome = this.unlimited.attempt(ms, (deadline) =>
        engine(model, { deadline, pool, stats, log, warn }),
      );
      const engineMs = link.now() - start;
      const reason = outcome && this.settle(model, outcome, engineMs);
      if (reason) this.giveUp(goals, reason);
    } catch (error) {
      if (error instanceof SolverError) this.giveUp(goals, `the solver failed: ${error.message}`);
      else if (error instanceof Unsupported) this.giveUp(goals, error.message);
      else if (!(error instanceof Interrupted)) throw error;
    }
  }

  private giveUp(goals: readonly number[], reason: string): void {
    if (goals.length === 1) this.reasons.set(goals[0], reason);
    else this.failedTogether = goals.length;
  }

  /** Reports what the outcome decides, or says why it decides nothing. */
  private settle(model: Model, outcome: Outcome, engineMs: number): string | undefined {
    const { link } = this;
    if (outcome.kind === 'unknown') return outcome.reason;
    if (outcome.kind === 'claim') {
      if (outcome.verdict === 'unsafe' && link.goals.length > 1)
        return 'the checker does not say which property fails';
      return void this.report({ verdict: outcome.verdict, properties: link.goals });
    }
    link.send({ type: 'phase', phase: 'certifying' });
    try {
      const start = performance.now();
      const conclusion = conclude(model, outcome, this.unlimited, engineMs, this.options.wanted);
      this.stats.certificationSeconds = Math.round(performance.now() - start) / 1000;
      if (conclusion.kind === 'undecided')
        return `its ${outcome.kind} could not be certified: ${conclusion.reason}`;
      if (conclusion.kind === 'valid')
        return void this.reportCertified(polished(model, conclusion.finding, this.unlimited, engineMs));
      const text = `its ${outcome.kind} was refuted: ${conclusion.reason}`;
      if (this.options.checkers.length === 0) link.send({ type: 'fault', text });
      else
        link.send({
          type: 'warning',
          warning: { code: 'refuted-evidence', message: `${this.options.engine}: ${text}` },
        });
      return text;
    } finally {
      link.send({ type: 'phase', phase: 'searching' });
    }
  }

  private reportCertified(finding: Finding): void {
    const { link } = this;
    const given = withProperties(link.model, finding.properties);
    const isSafe = finding.verdict === 'safe';
    const vacuities = isSafe ? withCareForArrays(given, () => vacuitiesOf(given, this.unlimited)) : [];
    for (const vacuity of vacuities) link.send({ type: 'warning', ...vacuity });
    if (
      isSafe &&
      vacuities.length === 0 &&
      this.isTemporal &&
      holdsVacuously(given, this.engine, this.unlimited)
    ) {
      link.send({
        type: 'warning',
        warning: {
          code: 'no-infinite-run',
          message: 'every run of the model ends, so every temporal property holds',
        },
        property: finding.properties[0],
      });
    }
    if (finding.system?.kind === 'invariant' && finding.system.depth === 1 && !this.isTemporal)
      link.publish(finding.system.lemmas);
    this.report(finding);
  }

  private report(finding: Finding): void {
    const { link } = this;
    for (const property of finding.properties) link.decided.set(property, finding.verdict);
    link.send({ type: 'finding', finding: link.codec.pack(finding), stats: this.stats });
  }
}
