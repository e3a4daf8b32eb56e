// A worker's end of one task: its clock, the shared lemmas, and what the others have decided.
// The thread is busy in an engine, so messages are fetched when a flag says that there are some.
import type { LemmaPool } from '../analysis/lemma-pool.js';
import type { Clock, Deadline } from '../support/deadline.js';
import type { Sym, Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import type { Model } from '../model/model.js';
import { symbolsOf } from '../model/system.js';
import { Codec, type Packed } from './codec.js';
import type { ProcessRequest, ProcessResult } from './external/checker.js';
import { FLAG, type Finding, type FromWorker, type ToWorker } from './messages.js';
import { spend, workDone } from '../support/work.js';

const PROCESS_POLL_MS = 20;

export interface Mailbox {
  send(message: FromWorker): void;
  receive(): ToWorker | undefined;
}

export class Link implements Clock, LemmaPool {
  readonly codec = new Codec();
  readonly model: Model;
  readonly decided = new Map<number, Finding['verdict']>();
  /** The properties that the engine is working on. */
  goals: readonly number[] = [];
  private readonly ownSymbols: ReadonlySet<Sym>;
  private readonly pooled = new Set<Term>();
  private readonly arrived: Packed<readonly Term[]>[] = [];
  private processResult: ProcessResult | undefined;
  private processNumber = 0;

  constructor(
    private readonly mailbox: Mailbox,
    private readonly flags: Int32Array,
    model: Packed<Model>,
  ) {
    this.model = this.codec.unpack(model);
    this.ownSymbols = new Set(this.model.system ? symbolsOf(this.model.system) : []);
  }

  get isCancelled(): boolean {
    return Atomics.load(this.flags, FLAG.cancelled) !== 0;
  }

  send(message: FromWorker): void {
    this.mailbox.send(message);
  }

  now(): number {
    return workDone();
  }

  proceed(): boolean {
    while (Atomics.load(this.flags, FLAG.paused) !== 0) Atomics.wait(this.flags, FLAG.paused, 1);
    this.receive();
    return !this.isCancelled && (this.decided.size === 0 || this.goalsAreOpen());
  }

  publish(lemmas: readonly Term[]): void {
    const added = lemmas.filter((lemma) => !this.pooled.has(lemma));
    if (added.length === 0 || [...symbolsIn(added)].some((symbol) => !this.ownSymbols.has(symbol))) return;
    for (const lemma of added) this.pooled.add(lemma);
    this.send({ type: 'lemmas', lemmas: this.codec.pack(added) });
  }

  lemmas(): readonly Term[] {
    this.receive();
    for (const batch of this.arrived.splice(0))
      for (const lemma of this.codec.unpack(batch)) this.pooled.add(lemma);
    return [...this.pooled];
  }

  /** The main thread runs the program, since only it can end a process group when this thread is ended. */
  runProcess(request: ProcessRequest, deadline: Deadline): ProcessResult {
    this.processResult = undefined;
    this.send({ type: 'process', number: ++this.processNumber, request });
    while (!this.processResult) {
      Atomics.wait(this.flags, FLAG.unreadMessages, 0, PROCESS_POLL_MS);
      spend(PROCESS_POLL_MS);
      deadline.check();
    }
    return this.processResult;
  }

  accept(message: ToWorker): void {
    if (message.type === 'lemmas') this.arrived.push(message.lemmas);
    if (message.type === 'process' && message.number === this.processNumber)
      this.processResult = message.result;
    if (message.type === 'decided')
      for (const property of message.properties) this.decided.set(property, message.verdict);
  }

  /** A proof of several properties together is lost when one of them is refuted. */
  private goalsAreOpen(): boolean {
    const verdicts = this.goals.map((goal) => this.decided.get(goal));
    return verdicts.length === 0 || (verdicts.includes(undefined) && !verdicts.includes('unsafe'));
  }

  private receive(): void {
    if (Atomics.load(this.flags, FLAG.unreadMessages) === 0) return;
    Atomics.store(this.flags, FLAG.unreadMessages, 0);
    for (let next = this.mailbox.receive(); next; next = this.mailbox.receive()) this.accept(next);
  }
}
