// Decides one model. Each engine has a thread, and at any moment the `jobs` engines that are furthest
// behind their share are running. The others are paused, so none ever loses its work.
import { availableParallelism } from 'node:os';
import type { Stats } from '../engines/engine.js';
import { needsSystem } from '../engines/about.js';
import { engineNamed, enginesFor, isEngineFor } from '../engines/table.js';
import type { Decided } from '../formats/format.js';
import { InputError } from '../support/source.js';
import { featuresOfModel, isBitLevel } from '../model/features.js';
import { withProperties, type Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import { Codec, type Packed } from './codec.js';
import { Stopped, preemption, stopReasonOf, type Limits } from './limits.js';
import type { Finding, FromWorker, TaskOptions, ToWorker } from './messages.js';
import { chosenProperties, type RunOptions } from './options.js';
import { scheduleFor, type Entry } from './schedule.js';
import type { Thread } from './thread.js';
import type { Workers } from './workers.js';
import type { Warning } from '../support/warning.js';
import { isTemporal } from '../model/temporal/operators.js';
import { temporalScheduleFor } from './temporal-schedule.js';

const TURN_MS = 40;
const TOGETHER_MS = 30_000;
const TOGETHER_SHARE = 0.8;
const MOST_LABELS = 5000;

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

interface Member {
  readonly entry: Entry;
  /** Running time for each unit of weight, counted from `entry.afterMs`. */
  virtualMs: number;
  state: 'waiting' | 'running' | 'paused' | 'done';
  phase: 'loading' | 'searching' | 'certifying';
  thread?: Thread;
  process?: AbortController;
  reasons?: ReadonlyMap<number, string>;
  failure?: string;
  stats?: Stats;
  /** How many proofs of invariants there were when it started. */
  knownProofs?: number;
}

/** `startedAt`, from `performance.now()`, is where the time limit and the reported times count from. */
export function decide(
  model: Model,
  options: RunOptions,
  workers: Workers,
  onEvent: (event: PortfolioEvent) => void,
  startedAt: number = performance.now(),
): Promise<Decision[]> {
  const limits = { ...options, startedAt };
  return new Portfolio(model, options, workers, onEvent, limits).run();
}

class Portfolio {
  private readonly properties: readonly PropertyName[];
  private readonly refusals: ReadonlyMap<number, string>;
  private readonly decisions = new Map<number, Decision>();
  private members: Member[] = [];
  private readonly jobs: number;
  private readonly codec = new Codec();
  private packedModel: Packed<Model> | undefined;
  /** What every worker has to hear, also one that starts late. */
  private readonly broadcasts: ToWorker[] = [];
  private readonly processes: Promise<void>[] = [];
  private readonly warnings = new Map<string, Extract<FromWorker, { type: 'warning' }>>();
  /** How many proofs of invariants have come in. */
  private proofs = 0;
  private lastTurn = performance.now();
  private stopReason: string | undefined;
  private resolve: () => void = () => {};
  private reject: (error: unknown) => void = () => {};

  constructor(
    model: Model,
    private readonly options: RunOptions,
    private readonly workers: Workers,
    private readonly onEvent: (event: PortfolioEvent) => void,
    private readonly limits: Limits,
  ) {
    this.properties = chosenProperties(model, options.properties);
    this.refusals = refusalsFor(model, this.properties, options.engine ?? 'auto');
    this.jobs = options.jobs ?? availableParallelism();
    try {
      (options.preempt ?? preemption(limits))(() => this.prepare(model));
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.stop(error.message);
    }
  }

  /** Takes seconds on a very large model. */
  private prepare(model: Model): void {
    const checked = this.properties
      .filter(({ index }) => !this.refusals.has(index))
      .map(({ index }) => index);
    const wanted = withoutBulkyLabels(withProperties(model, checked));
    this.members = entriesFor(wanted, this.options).map((entry) => ({
      entry,
      virtualMs: entry.afterMs,
      state: 'waiting',
      phase: 'loading',
    }));
    this.packedModel = this.codec.pack(wanted);
    if (!isBitLevel(featuresOfModel(wanted))) this.workers.prepareSolver();
  }

  async run(): Promise<Decision[]> {
    for (const property of this.properties) {
      const refusal = this.refusals.get(property.index);
      if (refusal) this.recordUnknown(property, refusal);
    }
    const turn = (): void => {
      const reason = stopReasonOf(this.limits);
      if (reason) this.stop(reason);
      this.takeTurn();
    };
    const timer = setInterval(() => this.guarded(turn), TURN_MS);
    try {
      await new Promise<void>((resolve, reject) => {
        [this.resolve, this.reject] = [resolve, reject];
        turn();
      });
    } finally {
      clearInterval(timer);
      this.stop('the run ended');
      await Promise.all(this.processes);
    }
    for (const property of this.open()) this.recordUnknown(property, this.reasonFor(property));
    return this.properties.map(({ index }) => this.decisions.get(index)!);
  }

  /** An error in a timer or a listener ends the run, not the process. */
  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.reject(error);
    }
  }

  private open(): PropertyName[] {
    return this.properties.filter(({ index }) => !this.decisions.has(index));
  }

  private takeTurn(): void {
    const now = performance.now();
    for (const member of this.members)
      if (member.state === 'running' && member.phase !== 'loading')
        member.virtualMs += (now - this.lastTurn) / member.entry.weight;
    this.lastTurn = now;
    for (const member of this.members) if (this.deservesAnotherTry(member)) member.state = 'waiting';
    const alive = this.members.filter(({ state }) => state !== 'done');
    if (alive.length === 0 || this.decisions.size === this.properties.length) return this.resolve();
    // An engine that runs alone is waited for, since its statistics are reported.
    if (this.stopReason) return this.members.length > 1 ? this.resolve() : undefined;
    const urgency = ({ phase }: Member): number => Number(phase === 'certifying');
    alive.sort((a, b) => urgency(b) - urgency(a) || a.virtualMs - b.virtualMs);
    alive.forEach((member, rank) => {
      if (member.state === 'waiting' && rank >= this.jobs) return;
      if (member.state === 'waiting') this.start(member);
      member.state = rank < this.jobs ? 'running' : 'paused';
      member.thread!.setPaused(member.state === 'paused');
    });
    this.onEvent({
      kind: 'running',
      engines: this.members.filter(({ thread }) => thread).map(({ entry }) => entry.engine),
    });
  }

  /** An invariant that has been proved since a temporal engine started may be the lemma that it lacked. */
  private deservesAnotherTry({ entry, state, failure, knownProofs = Infinity }: Member): boolean {
    if (state !== 'done' || failure || this.stopReason || knownProofs >= this.proofs) return false;
    return this.open().some((property) => isTemporal(property) && isEngineFor(entry.engine, property));
  }

  private start(member: Member): void {
    member.knownProofs = this.proofs;
    const { options } = this;
    const { engine, settings, weight } = member.entry;
    const share = Math.min(
      1,
      (this.jobs * weight) / this.members.reduce((sum, { entry }) => sum + entry.weight, 0),
    );
    const task: TaskOptions = {
      engine,
      inner: options.inner,
      settings: { ...settings, ...options.settings },
      depth: options.depth ?? Infinity,
      seed: options.seed ?? 0,
      inPortfolio: this.members.length > 1,
      togetherMs: share * Math.min(TOGETHER_MS, TOGETHER_SHARE * (options.timeoutMs ?? Infinity)),
      verbose: options.verbose ?? false,
      wanted: options.wanted,
      checkers: (options.checkers ?? []).filter(({ name }) =>
        [engine, options.inner].includes(`external:${name}`),
      ),
      logDirectory: options.logDirectory,
    };
    member.thread = this.workers.take();
    member.thread.assign({ type: 'task', model: this.packedModel!, options: task }, (message) =>
      this.guarded(() => this.hear(member, message)),
    );
    for (const message of this.broadcasts) member.thread.send(message);
  }

  private stop(reason: string): void {
    this.stopReason ??= reason;
    for (const member of this.members) {
      member.process?.abort();
      if (member.state === 'waiting') member.state = 'done';
      member.thread?.cancel();
    }
  }

  private broadcast(from: Member, message: ToWorker): void {
    this.broadcasts.push(message);
    for (const member of this.members) if (member !== from) member.thread?.send(message);
  }

  private hear(member: Member, message: FromWorker): void {
    const { engine } = member.entry;
    switch (message.type) {
      case 'finding':
        return this.accept(member, this.codec.unpack(message.finding), message.stats);
      case 'lemmas':
        return this.broadcast(member, message);
      case 'judgement':
      case 'answer':
      case 'needs-solver':
        return;
      case 'phase':
        member.phase = message.phase;
        return;
      case 'process':
        return this.runProcess(member, message);
      case 'warning':
        return this.warn(engine, message);
      case 'unloadable':
        throw new Error(message.text);
      case 'refusal':
        throw new InputError(message.code, message.text);
      case 'done':
        member.process?.abort();
        Object.assign(member, {
          state: 'done',
          thread: undefined,
          reasons: message.reasons,
          stats: message.stats,
        });
        return this.takeTurn();
    }
    if (message.type === 'fault') member.failure = message.text;
    if (this.open().length > 0) this.onEvent({ kind: message.type, engine, text: message.text });
  }

  private warn(engine: string, message: Extract<FromWorker, { type: 'warning' }>): void {
    const { warning, property } = message;
    const key = `${property} ${warning.message}`;
    const isOpen = this.open().some(({ index }) => property === undefined || property === index);
    if (!isOpen || this.warnings.has(key)) return;
    this.warnings.set(key, message);
    this.onEvent({ kind: 'warning', engine, warning });
  }

  private runProcess(member: Member, { number, request }: Extract<FromWorker, { type: 'process' }>): void {
    member.process?.abort();
    if (this.stopReason) return;
    const { signal } = (member.process = new AbortController());
    const running = import('./external/process.js').then(({ runProcess }) => runProcess(request, signal));
    this.processes.push(
      running.then((result) => member.thread?.send({ type: 'process', number, result }), this.reject),
    );
  }

  private accept(member: Member, finding: Finding, stats: Stats): void {
    const { verdict, properties } = finding;
    if (verdict === 'safe' && !engineNamed(member.entry.engine)?.isTemporal) this.proofs++;
    for (const property of this.open().filter(({ index }) => properties.includes(index))) {
      const { engine } = member.entry;
      const { negates } = property;
      const doubt = verdict === 'safe' ? negates?.unlessProved : negates?.unlessRefuted;
      const answer = !negates ? verdict : verdict === 'safe' ? 'unsafe' : 'safe';
      if (doubt) this.record({ property, verdict: 'unknown', engine, reason: doubt, stats });
      else this.record({ property, verdict: answer, engine, reason: null, stats, finding });
    }
    this.broadcast(member, { type: 'decided', properties, verdict });
    this.takeTurn();
  }

  private reasonFor(property: PropertyName): string {
    const members = this.members.filter(({ entry }) => isEngineFor(entry.engine, property));
    const own = ({ reasons, failure }: Member): string | undefined =>
      reasons?.get(property.index) ?? (failure && `it failed: ${failure}`);
    if (members.length === 0 && this.packedModel) return 'no engine that is left can take this input';
    if (members.length === 0 || !members.every(own)) return this.stopReason!;
    if (new Set(members.map(own)).size === 1) return own(members[0])!;
    return members.map((member) => `${member.entry.engine}: ${own(member)}`).join('; ');
  }

  private recordUnknown(property: PropertyName, reason: string): void {
    const stats = (this.members.length === 1 && this.members[0].stats) || {};
    this.record({ property, verdict: 'unknown', engine: this.options.engine ?? 'auto', reason, stats });
  }

  private record(untimed: Omit<Decision, 'seconds' | 'warnings'>): void {
    const warnings = [...this.warnings.values()]
      .filter(({ property = untimed.property.index }) => property === untimed.property.index)
      .map(({ warning }) => warning);
    const decision = {
      ...untimed,
      warnings,
      seconds: Math.round(performance.now() - this.limits.startedAt) / 1000,
    };
    this.decisions.set(decision.property.index, decision);
    this.onEvent({ kind: 'decision', decision });
  }
}

function entriesFor(model: Model, { engine = 'auto', without = [] }: RunOptions): Entry[] {
  if (model.properties.length === 0) return [];
  if (engine !== 'auto') return [{ engine, weight: 1, afterMs: 0 }];
  const entries = (temporal: boolean, schedule: (part: Model) => Entry[]): Entry[] => {
    const indices = model.properties.filter((one) => isTemporal(one) === temporal).map(({ index }) => index);
    if (indices.length === 0) return [];
    const part = indices.length === model.properties.length ? model : withProperties(model, indices);
    return schedule(part).filter(
      (entry) => !without.includes(entry.engine) && !engineNamed(entry.engine)!.refusal(part),
    );
  };
  return [...entries(false, (part) => scheduleFor(part, without)), ...entries(true, temporalScheduleFor)];
}

/** By index, why some of the properties are not even tried. */
function refusalsFor(model: Model, properties: readonly PropertyName[], engine: string): Map<number, string> {
  const refusalOf = (property: PropertyName): string | undefined => {
    if (property.kind === 'foreign')
      return property.reason ?? `${property.annotation} is no kind of property that vmtkit checks`;
    if (isTemporal(property) && !model.system) return needsSystem(model)!;
    if (engine === 'auto' || isEngineFor(engine, property)) return undefined;
    const able = enginesFor(withProperties(model, [property.index])).join(', ');
    return `${engine} does not decide ${isTemporal(property) ? 'temporal properties' : 'invariants'}. These engines can: ${able}`;
  };
  return new Map(
    properties.flatMap((property) => {
      const refusal = refusalOf(property);
      return refusal ? [[property.index, refusal] as const] : [];
    }),
  );
}

/** Labels name the rules in engines' reports. Generated files have one for every term, and those help nobody. */
function withoutBulkyLabels(model: Model): Model {
  const { system } = model;
  if (!system?.hints?.labels || system.hints.labels.size <= MOST_LABELS) return model;
  return { ...model, system: { ...system, hints: { ...system.hints, labels: undefined } } };
}
