// `vmtkit lint`
import { lintOn, type Linting } from '../api/linting.js';
import { inputOf } from '../api/models.js';
import { itfObject } from '../formats/traces/itf.js';
import { counted } from '../support/counted.js';
import { describeWarning } from '../support/warning.js';
import { forEachModel } from './each-model.js';
import { firstFew, indented } from './lines.js';
import type { Arguments } from './options.js';
import { EXIT, print, printable, styled, worstExit } from './output.js';
import { traceLines } from './trace-text.js';

const STATUSES = { clean: EXIT.safe, slips: EXIT.unsafe, undecided: EXIT.unknown } as const;
const COLOURS = { clean: 'green', slips: 'red', undecided: 'yellow' } as const;
const MOST_LEMMAS = 8;
const MOST_UNDECIDED = 20;

export function run(args: Arguments): Promise<number> {
  const { deadlock, timeout, jobs } = args;
  return forEachModel({ ...args, isLinted: true }, async (model, { lanes, limits, label, isBatch }) => {
    const options = { deadlock, timeout, jobs, signal: limits.signal };
    const linting = await lanes.call(lintOn, model, options, limits.startedAt);
    const { result, findings, undecided } = linting.answer;
    if (args.json) {
      const withItf = findings.map(({ trace, ...rest }) => ({
        ...rest,
        trace: trace && itfObject(trace, label, rest.message),
      }));
      print(JSON.stringify({ file: label, result, findings: withItf, undecided }));
    } else {
      const questions = firstFew(undecided, MOST_UNDECIDED).map((question) => `undecided: ${question}`);
      const lines = [...findingLines(linting, label, !args.quiet), ...questions].map(printable);
      const summary = (isBatch ? printable(`${label}: `) : '') + styled(COLOURS[result], summaryOf(linting));
      print([...lines, summary].join('\n'));
    }
    const isRefused = args.strict && (inputOf(model).warnings ?? []).length > 0;
    return worstExit([STATUSES[result], isRefused ? EXIT.badInput : EXIT.safe]);
  });
}

function findingLines({ answer, system, slips }: Linting, label: string, showsEvidence: boolean): string[] {
  return answer.findings.flatMap((finding, position) => {
    const { because, severity } = finding;
    const { trace } = slips[position];
    const evidence = [
      ...(because.length > 0
        ? ['in every reachable state:', ...indented(firstFew(because, MOST_LEMMAS))]
        : []),
      ...(trace ? traceLines(system, trace) : []),
    ];
    return [describeWarning(finding, label, severity), ...(showsEvidence ? indented(evidence) : [])];
  });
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
