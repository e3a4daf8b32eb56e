import { withLineText } from '../formats/composition.js';
import { startOf, InputError } from '../support/source.js';
import type { Input } from '../formats/table.js';
import { Stopped } from '../run/limits.js';
import { chosenProperties } from '../run/options.js';
import type { Decision } from '../run/decisions.js';
import type { Progress } from '../api/checking.js';
import { inputOf, type ModelHandle } from '../api/models.js';
import { decisionOf } from '../api/results.js';
import type { ModelTurn } from './each-model.js';
import type { Arguments } from './options.js';
import { EvidenceFiles, requireRoom } from './evidence-files.js';
import { jsonResult, jsonWholeFile } from './json-report.js';
import {
  EXIT,
  print,
  printError,
  printWarning,
  printable,
  reportError,
  showStatus,
  worstExit,
  write,
} from './output.js';
import { TextReport } from './text-report.js';
import type { Job } from './job-result.js';

type Check = (model: ModelHandle, onProgress: (progress: Progress) => void) => Promise<unknown>;

const STATUS_INTERVAL_MS = 250;

/** Reads one file or composition, decides it, and reports each verdict as it comes. */
export class JobRun {
  private readonly decisions: Decision[] = [];

  constructor(
    private readonly args: Arguments,
    private readonly turn: ModelTurn,
  ) {}

  async run(check: Check): Promise<Job> {
    const { args, decisions } = this;
    const { label, stem, read } = this.turn;
    let input: Input | undefined;
    try {
      const model = await read();
      input = inputOf(model);
      await this.check(model, check, new EvidenceFiles(args, input, stem));
      const status = worstExit(decisions.map(({ verdict }) => EXIT[verdict]));
      return { label, input, decisions, status, seconds: this.seconds() };
    } catch (error) {
      if (error instanceof Stopped) return this.unread(error);
      const status = reportError(withLineText(error, input ? [input] : []));
      const { message, location } = error as InputError;
      const reason = location ? `${location.file}:${location.line}:${location.column}: ${message}` : message;
      if (args.json) print(jsonWholeFile(label, 'error', reason, this.seconds(), input?.warnings));
      return { label, decisions, error: reason, status, seconds: this.seconds() };
    }
  }

  private unread({ message }: Stopped): Job {
    const { label } = this.turn;
    const reason = `${message} while the file was being read`;
    print(
      this.args.json
        ? jsonWholeFile(label, 'unknown', reason, this.seconds())
        : printable(`${label}: unknown: ${reason}`),
    );
    return { label, decisions: [], error: reason, status: EXIT.unknown, seconds: this.seconds() };
  }

  private seconds(): number {
    return Math.round(performance.now() - this.turn.limits.startedAt) / 1000;
  }

  private async check(model: ModelHandle, check: Check, files: EvidenceFiles): Promise<void> {
    const { args, decisions } = this;
    const { label, isBatch, progress } = this.turn;
    const input = inputOf(model);
    const count = this.propertyCount(input);
    const holdsBack = input.witness?.wholeFile === true && args.witness !== undefined;
    requireRoom(args, count, input.witness?.wholeFile ? 1 : count);
    const text = new TextReport(input, isBatch ? `${label}: ` : '', !args.quiet && !isBatch);
    const announce = (decision: Decision): void => {
      const written = {
        certificate: files.certificate(decision),
        witness: files.witness(decision, decisions),
        trace: files.trace(decision),
      };
      const report = args.json ? jsonResult(label, decision, written) : text.describe(decision, written);
      // Evidence on standard output must stand alone there.
      write(
        [args.certificate, args.witness, args.trace].includes('-') ? process.stderr : process.stdout,
        `${report}\n`,
      );
    };
    let engines = '';
    const showProgress = (): void => {
      const decided = `${decisions.length} of ${count} decided`;
      showStatus(`${progress}${Math.floor(this.seconds())} s, ${decided}, running ${engines}: ${label}`);
    };
    const onProgress = (event: Progress): void => {
      if (event.kind === 'result') {
        decisions.push(decisionOf(event.result));
        if (!holdsBack) announce(decisionOf(event.result));
      } else if (event.kind === 'running') {
        engines = [...new Set(event.engines)].join(' ');
        showProgress();
      } else if (event.kind === 'log') printError(`[${event.engine}] ${event.text}`);
      else if (event.kind === 'warning') printWarning(event.warning, label);
      else printError(`${label}: a fault in vmtkit's engine ${event.engine}: ${event.text}`);
    };
    const timer = setInterval(showProgress, STATUS_INTERVAL_MS);
    await check(model, onProgress).finally(() => clearInterval(timer));
    if (holdsBack) decisions.forEach(announce);
  }

  private propertyCount({ model, source }: Input): number {
    try {
      return chosenProperties(model, this.args.property).length;
    } catch (error) {
      throw new InputError('usage', (error as InputError).message, startOf(source.file), '');
    }
  }
}
