// `vmtkit simulate`
import { inputOf } from '../api/models.js';
import { decisionOf } from '../api/results.js';
import { simulateOn, type SimulateResult } from '../api/simulating.js';
import { counted } from '../support/counted.js';
import { forEachModel } from './each-model.js';
import { EvidenceFiles, requireRoom } from './evidence-files.js';
import { instanceSizes } from './instance-sizes.js';
import { indented } from './lines.js';
import type { Arguments } from './options.js';
import { EXIT, printWarning, printable, write } from './output.js';
import { TextReport } from './text-report.js';

/** With more, only those that fired least are listed. */
const MOST_RULES = 60;

export function run(args: Arguments): Promise<number> {
  const { runs, steps, seed, timeout } = args;
  const instance = instanceSizes(args.instance);
  requireRoom(args, 0, 0);
  return forEachModel(args, async (model, { lanes, limits, label, stem, isBatch }) => {
    const options = { runs, steps, seed, instance, timeout, signal: limits.signal };
    const result = await lanes.call(simulateOn, model, options, limits.startedAt);
    const input = inputOf(model);
    for (const warning of result.warnings.slice(input.warnings?.length)) printWarning(warning, label);
    const files = new EvidenceFiles(args, input, stem);
    const broken = result.violations
      .map(decisionOf)
      .map((decision) => ({ decision, trace: files.trace(decision) }));
    const report = new TextReport(input, '', !args.quiet);
    const text = (): string[] => [
      ...[(isBatch ? `${label}: ` : '') + totalsOf(result), ...indented(ruleLines(result))].map(printable),
      ...broken.map(({ decision, trace }) => report.describe(decision, { trace })),
      ...(broken.length === 0 && model.properties.length > 0
        ? ['no run broke a property, which proves nothing']
        : []),
    ];
    const violations = broken.map(({ decision: { property }, trace }) => ({
      property: property.index,
      name: property.name,
      trace,
    }));
    const lines = args.json ? [JSON.stringify({ file: label, ...result, violations })] : text();
    write(args.trace === '-' ? process.stderr : process.stdout, `${lines.join('\n')}\n`);
    return broken.length > 0 ? EXIT.unsafe : EXIT.safe;
  });
}

function totalsOf({ runs, steps, deadlocks, sizes, reason }: SimulateResult): string {
  const elements = Object.entries(sizes).map(([sort, size]) => `${size} ${sort}`);
  return [
    `${counted(runs, 'run')} of ${counted(steps, 'step')} in all${elements.length > 0 ? `, with ${elements.join(', ')}` : ''}`,
    ...(deadlocks > 0 ? [`${deadlocks} ended in a deadlock`] : []),
    ...(reason ? [reason] : []),
  ].join('; ');
}

function ruleLines({ rules }: SimulateResult): string[] {
  const shown =
    rules.length > MOST_RULES ? rules.toSorted((a, b) => a.fired - b.fired).slice(0, MOST_RULES) : rules;
  const width = Math.max('never'.length, ...shown.map(({ fired }) => `${fired}`.length));
  return [
    `${'fired'.padStart(width)}  rule`,
    ...shown.map(({ name, fired }) => `${`${fired || 'never'}`.padStart(width)}  ${name}`),
    ...(shown === rules
      ? []
      : [`and ${rules.length - MOST_RULES} more, which fired as often or more; --json lists all`]),
  ];
}
