// Decides one model. Each engine has a thread, and they take turns on the cores.
import { availableParallelism } from 'node:os';
import type { Stats } from '../engines/engine.js';
import { engineNamed, isEngineFor } from '../engines/table.js';
import { featuresOfModel, isBitLevel, isProtocol } from '../model/features.js';
import { withProperties, type Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import { isTemporal } from '../model/temporal/operators.js';
import { InputError } from '../support/source.js';
import { Codec, type Packed } from './codec.js';
import { Decisions, type Decision, type PortfolioEvent } from './decisions.js';
import { Stopped, preemption, stopReasonOf, type Limits, type Preempt } from './limits.js';
import { entriesFor, refusalsFor, taskOptionsFor, withoutBulkyLabels } from './lineup.js';
import type { Finding, FromWorker, TaskOptions, ToWorker } from './messages.js';
import { chosenProperties, type RunOptions } from './options.js';
import { spareMemory } from './shared-solver.js';
import { Turns, type Member } from './turns.js';
import type { Workers } from './workers.js';

const TURN_MS = 40;
/** These take about 100 MB in each thread. */
const MANY_TERMS = 500_000;
/** In terms. A larger circuit would use up its head start on being turned into gates. */
const LARGEST_FOR_HEAD_START = 3000;
/** On arithmetic, these engines spend most of their time in Z3. */
const SOLVER_BOUND = ['ic3', 'bmc', 'kind', 'spacer', 'acceleration'];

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
  private readonly decisions: Decisions;
  private members: Member[] = [];
  private readonly turns: Turns;
  private readonly jobs: number;
  private readonly codec = new Codec();
  private packedModel: Packed<Model> | undefined;
  /** What every worker has to hear, also one that starts late. */
  private readonly broadcasts: ToWorker[] = [];
  private readonly processes: Promise<void>[] = [];
  /** How many proofs of invariants have come in. */
  private proofs = 0;
  private isArithmetic = false;
  private stopReason: string | undefined;
  private resolve: () => void = () => {};
  private reject: (error: unknown) => void = () => {};

  constructor(
    private readonly model: Model,
    private readonly options: RunOptions,
    private readonly workers: Workers,
    private readonly onEvent: (event: PortfolioEvent) => void,
    private readonly limits: Limits,
  ) {
    this.decisions = new Decisions(chosenProperties(model, options.properties), onEvent, limits.startedAt);
    this.jobs = options.jobs ?? availableParallelism();
    this.turns = new Turns(this.jobs);
  }

  async run(): Promise<Decision[]> {
    try {
      await this.prepare(this.options.preempt ?? preemption(this.limits));
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.stop(error.message);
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
    for (const property of this.decisions.open()) this.recordUnknown(property, this.reasonFor(property));
    return this.decisions.inOrder();
  }

  /** Takes seconds on a very large model. */
  private async prepare(preempt: Preempt): Promise<void> {
    const { model, options, decisions } = this;
    const refusals = refusalsFor(model, decisions.open(), options.engine ?? 'auto');
    for (const property of decisions.open())
      if (refusals.has(property.index)) this.recordUnknown(property, refusals.get(property.index)!);
    const checked = decisions.open().map(({ index }) => index);
    const features = preempt(() => {
      const wanted = withoutBulkyLabels(withProperties(model, checked));
      this.members = entriesFor(wanted, options).map((entry) => ({
        entry,
        virtualMs: entry.afterMs,
        state: 'waiting',
        phase: 'loading',
      }));
      this.packedModel = this.codec.pack(wanted);
      return featuresOfModel(wanted);
    });
    if (features.size > MANY_TERMS) spareMemory();
    this.isArithmetic =
      model.kind === 'system' && features.integers && !features.arrays && !isProtocol(features);
    if (!isBitLevel(features)) this.workers.prepareSolver();
    else if (features.size > LARGEST_FOR_HEAD_START) this.turns.expectLongRun();
    else if (options.mayBlock && !stopReasonOf(this.limits)) await this.giveHeadStart(preempt);
  }

  private async giveHeadStart(preempt: Preempt): Promise<void> {
    const [first] = this.members;
    if (!first) return;
    const { headStart } = await import('./head-start.js');
    for (const message of await headStart(this.packedModel!, this.optionsOf(first), preempt))
      this.hear(first, message);
    this.turns.expectLongRun();
  }

  /** An error in a timer or a listener ends the run, not the process. */
  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.reject(error);
    }
  }

  private takeTurn(): void {
    for (const member of this.members) if (this.deservesAnotherTry(member)) member.state = 'waiting';
    const alive = this.members.filter(({ state }) => state !== 'done');
    if (alive.length === 0 || this.decisions.areComplete) return this.resolve();
    // An engine that runs alone is waited for, since its statistics are reported.
    if (this.stopReason) return this.members.length > 1 ? this.resolve() : undefined;
    this.turns.take(alive, this.workers.idleCount, (member) => this.start(member));
    this.onEvent({
      kind: 'running',
      engines: this.members.filter(({ thread }) => thread).map(({ entry }) => entry.engine),
    });
  }

  /** An invariant that has been proved since a temporal engine started may be the lemma that it lacked. */
  private deservesAnotherTry({ entry, state, failure, knownProofs = Infinity }: Member): boolean {
    if (state !== 'done' || failure || this.stopReason || knownProofs >= this.proofs) return false;
    return this.decisions
      .open()
      .some((property) => isTemporal(property) && isEngineFor(entry.engine, property));
  }

  private optionsOf({ entry }: Member): TaskOptions {
    const all = this.members.map((member) => member.entry);
    return taskOptionsFor(entry, all, this.jobs, this.options);
  }

  private start(member: Member): void {
    member.knownProofs = this.proofs;
    const task = { type: 'task', model: this.packedModel!, options: this.optionsOf(member) } as const;
    member.thread = this.workers.take(this.isArithmetic && SOLVER_BOUND.includes(member.entry.engine));
    member.thread.assign(task, (message) => this.guarded(() => this.hear(member, message)));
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
        return this.decisions.warn(engine, message);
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
    if (this.decisions.open().length > 0) this.onEvent({ kind: message.type, engine, text: message.text });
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
    this.decisions.accept(member.entry.engine, finding, stats);
    this.broadcast(member, { type: 'decided', properties, verdict });
    if (member.thread) this.takeTurn();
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
    this.decisions.record({
      property,
      verdict: 'unknown',
      engine: this.options.engine ?? 'auto',
      reason,
      stats,
    });
  }
}
