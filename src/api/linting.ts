// Looking for modelling slips, for the library and the command line alike. A survey settles what it can, and the
// engines answer the rest as they would any property, so that a finding has certified evidence.
import { withQuestions, type LintQuestion, type Slip } from '../analysis/lint/questions.js';
import type { Survey } from '../analysis/lint/survey.js';
import { systemFor } from '../formats/system-for.js';
import { traceData, type TraceData } from '../formats/traces/data.js';
import { fold, not } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { FALSE, TRUE, type Term } from '../logic/term.js';
import { conjuncts } from '../logic/walk.js';
import type { Invariant } from '../model/evidence.js';
import { modelOfSystem, withProperties, type ModelWithSystem } from '../model/model.js';
import { symbolsOf, type TransitionSystem } from '../model/system.js';
import { analyse } from '../run/analyse.js';
import { stopReasonOf, type Limits } from '../run/limits.js';
import { validateOptions } from '../run/options.js';
import { decide } from '../run/portfolio.js';
import type { Workers } from '../run/workers.js';
import { showInfix } from '../smtlib/infix.js';
import { groupBy } from '../support/groups.js';
import type { Warning } from '../support/warning.js';
import { inputOf, type ModelHandle } from './models.js';
import { CALL_OPTIONS, FLAG, NUMBER, type CallOptions, type Expectations } from './validation.js';

/** The timeout is 30 seconds by default. */
export interface LintOptions extends CallOptions {
  /** Count a reachable deadlock as a slip. By default it is a note, since programs end. */
  readonly deadlock?: boolean;
  readonly jobs?: number;
}

/** @internal */
export const LINT_OPTIONS: Expectations<LintOptions> = { ...CALL_OPTIONS, deadlock: FLAG, jobs: NUMBER };

export interface LintFinding extends Warning {
  readonly severity: 'warning' | 'note';
  /** What holds in every reachable state, and so shows the finding. */
  readonly because: readonly string[];
  readonly trace: TraceData | null;
}

export interface LintResult {
  /** `slips` if some finding is a warning, and else `undecided` if some question is. */
  readonly result: 'clean' | 'slips' | 'undecided';
  readonly findings: readonly LintFinding[];
  /** The questions that got no answer in time. */
  readonly undecided: readonly string[];
}

/** @internal With the terms, for the command line's report. */
export interface Linting {
  readonly answer: LintResult;
  readonly system: TransitionSystem;
  /** One for each finding. */
  readonly slips: readonly Slip[];
}

const USUAL_TIMEOUT = 30;
/** The questions that can only give notes get this long. */
const NOTES_MS = 2000;
const DEADLOCK: Warning = { code: 'deadlock', message: 'a run can reach a state in which no rule can fire' };

/** @internal */
export async function lintOn(
  workers: Workers,
  handle: ModelHandle,
  options: LintOptions,
  startedAt: number = performance.now(),
): Promise<Linting> {
  const { timeout = USUAL_TIMEOUT, signal, jobs, deadlock = false } = options;
  const limits = { timeoutMs: timeout * 1000, startedAt, signal };
  validateOptions({ jobs, ...limits });
  const { model, warnings = [] } = inputOf(handle);
  const given = systemFor(model, 'lint');
  const survey = await analyse(workers, 'survey', model as ModelWithSystem, limits);
  const inquiry = new Inquiry(workers, survey?.system ?? given, jobs);
  inquiry.slips.push(...warnings, ...(survey?.slips ?? []));
  if (survey) {
    const questions = [...survey.questions, ...inquiry.aboutDeadlock(survey.deadlock, !deadlock)];
    const byKind = groupBy(questions, ({ isNote }) => !!isNote);
    await inquiry.ask(byKind.get(false), limits);
    const timeoutMs = Math.min(limits.timeoutMs, performance.now() - startedAt + NOTES_MS);
    await inquiry.ask(byKind.get(true), { ...limits, timeoutMs });
  } else inquiry.undecided.push(`whether the model has a slip: ${stopReasonOf(limits)}`);

  const { system, slips, undecided } = inquiry;
  const findings = slips.map(({ lemmas = [], trace, isNote, ...warning }): LintFinding => ({
    ...warning,
    severity: isNote ? 'note' : 'warning',
    because: lemmas.map(showInfix),
    trace: trace ? traceData(system, trace) : null,
  }));
  const hasSlips = findings.some(({ severity }) => severity === 'warning');
  const result = hasSlips ? 'slips' : undecided.length > 0 ? 'undecided' : 'clean';
  return { answer: { result, findings, undecided }, system, slips };
}

class Inquiry {
  readonly slips: Slip[] = [];
  readonly undecided: string[] = [];

  constructor(
    private readonly workers: Workers,
    readonly system: TransitionSystem,
    private readonly jobs: number | undefined,
  ) {}

  async ask(questions: readonly LintQuestion[] | undefined, limits: Limits): Promise<void> {
    if (!questions) return;
    const model = modelOfSystem(withQuestions(this.system, questions));
    const options = { ...limits, jobs: this.jobs };
    await this.workers.settled();
    const decisions = await decide(model, options, this.workers, () => {}, limits.startedAt);
    for (const { property, finding } of decisions) {
      const { subject, slipIf, slip, isNote } = questions[property.index];
      const evidence = finding?.system;
      if (!evidence && !isNote) this.undecided.push(subject);
      else if (evidence?.kind === 'trace' && slipIf === 'reached')
        this.slips.push({ ...slip, isNote, trace: evidence });
      else if (evidence?.kind === 'invariant' && slipIf === 'unreached') {
        const { system } = withProperties(model, [property.index]);
        await this.workers.settled();
        const pruned = await analyse(this.workers, 'prune', { system, invariant: evidence }, limits);
        this.slips.push({ ...slip, isNote, lemmas: this.withoutFlags(pruned ?? evidence, system) });
      }
    }
  }

  /** What is left to ask, once the survey's own findings are noted. */
  aboutDeadlock(known: Survey['deadlock'], isNote: boolean): LintQuestion[] {
    const subject = 'whether a deadlock is reached';
    if ('trace' in known) this.slips.push({ ...DEADLOCK, trace: known.trace, isNote });
    else if (known.unless && known.unless !== TRUE)
      return [{ subject, target: not(known.unless), slipIf: 'reached', slip: DEADLOCK, isNote }];
    else if (!known.unless && !isNote) this.undecided.push(subject);
    return [];
  }

  /** The flag of a step that is never taken stays false. */
  private withoutFlags({ lemmas }: Invariant, flagged: TransitionSystem): Term[] {
    const own = new Set(symbolsOf(this.system));
    const flags = new Set(symbolsOf(flagged).filter((symbol) => !own.has(symbol)));
    const lowered = symbolSubstitution((symbol) => (flags.has(symbol) ? FALSE : undefined), fold);
    return [...new Set(lemmas.map(lowered).flatMap(conjuncts))];
  }
}
