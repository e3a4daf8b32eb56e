// `vmtkit lint`
import type { Linting } from '../api/linting.js';
import { inputOf } from '../api/models.js';
import { itfObject } from '../formats/traces/itf.js';
import { counted } from '../support/counted.js';
import { describeWarning } from '../support/warning.js';
import { forEachModel } from './each-model.js';
import { indented } from './lines.js';
import type { Arguments } from './options.js';
import { EXIT, print, printable, styled, worstExit } from './output.js';
import { traceLines } from './trace-text.js';

const STATUSES = { clean: EXIT.safe, slips: EXIT.unsafe, undecided: EXIT.unknown } as const;
const COLOURS = { clean: 'green', slips: 'red', undecided: 'yellow' } as const;
const MOST_LEMMAS = 8;
const MOST_UNDECIDED = 20;

export function run(args: Arguments): Promise<number> {
  const { deadlock, timeout, jobs } = args;
  return forEachModel({ ...args, isLinted: true }, async ({ model, checker, limits, label, isBatch }) => {
    const linting = await checker.lint(
      model,
      { deadlock, timeout, jobs, signal: limits.signal },
      limits.startedAt,
    );
    const { result, findings, undecided } = linting.answer;
    if (args.json) {
      const withItf = findings.map(({ trace, ...rest }) => ({
        ...rest,
        trace: trace && itfObject(trace, label, rest.message),
      }));
      print(JSON.stringify({ file: label, result, findings: withItf, undecided }));
    } else {
      const lines = [...findingLines(linting, label, !args.quiet), ...undecidedLines(undecided)].map(
        printable,
      );
      print(
        [
          ...lines,
          `${isBatch ? printable(`${label}: `) : ''}${styled(COLOURS[result], summaryOf(linting))}`,
        ].join('\n'),
      );
    }
    const isRefused = args.strict && (inputOf(model).warnings ?? []).length > 0;
    return worstExit([STATUSES[result], isRefused ? EXIT.badInput : EXIT.safe]);
  });
}

function findingLines({ answer, system, slips }: Linting, label: string, showsEvidence: boolean): string[] {
  return answer.findings.flatMap((finding, position) => {
    const { because, severity } = finding;
    const { trace } = slips[position];
    const more = because.length > MOST_LEMMAS ? [`and ${because.length - MOST_LEMMAS} more`] : [];
    const evidence = [
      ...(because.length > 0
        ? ['in every reachable state:', ...indented([...because.slice(0, MOST_LEMMAS), ...more])]
        : []),
      ...(trace ? traceLines(system, trace) : []),
    ];
    return [describeWarning(finding, label, severity), ...(showsEvidence ? indented(evidence) : [])];
  });
}

function undecidedLines(questions: readonly string[]): string[] {
  const more = questions.length > MOST_UNDECIDED ? [`and ${questions.length - MOST_UNDECIDED} more`] : [];
  return [...questions.slice(0, MOST_UNDECIDED), ...more].map((question) => `undecided: ${question}`);
}

function summaryOf({ answer: { findings, undecided } }: Linting): string {
  const notes = findings.filter(({ severity }) => severity === 'note').length;
  const slips = findings.length - notes;
  return [
    slips > 0 ? counted(slips, 'slip') : 'no slip found',
    ...(notes > 0 ? [counted(notes, 'note')] : []),
    ...(undecided.length > 0 ? [`${counted(undecided.length, 'question')} undecided`] : []),
  ].join(', ');
}
