// Verdicts and their evidence, for a terminal.
import type { Input } from '../formats/table.js';
import type { Trace } from '../model/evidence.js';
import type { TransitionSystem } from '../model/system.js';
import type { Finding } from '../run/messages.js';
import { decidedOf, type Decision } from '../run/portfolio.js';
import { briefCellsOf, lemmaLines, stepView, universeText, type Cells } from './evidence-view.js';
import type { Job } from './job-result.js';
import type { WrittenFiles } from './json-report.js';
import { EXIT, printable, styled } from './output.js';
import { counted } from '../support/counted.js';

const COLOURS = { safe: 'green', unsafe: 'red', unknown: 'yellow', error: 'red' } as const;
const MOST_LINES = 120;
const MOST_STEPS = 50;
const MOST_CELLS = 60;
const LINE_WIDTH = 100;

export class TextReport {
  /** Several properties often share one piece of evidence, which is shown once. */
  private readonly shownFor = new Map<Finding, number>();

  constructor(
    private readonly input: Input,
    private readonly prefix: string,
    private readonly showsEvidence: boolean,
  ) {}

  describe(decision: Decision, written: WrittenFiles): string {
    const { property, verdict, engine, seconds, reason, finding, warnings } = decision;
    const standing = decidedOf(decision) ? ', certified' : ', NOT certified: the checker gave no evidence';
    const trust = finding ? standing : '';
    const title = printable(`${this.prefix}property ${property.index} (${property.name})`);
    const details = [
      ...(reason ? [reason] : []),
      ...(this.showsEvidence ? [...splitLines(decision), ...this.evidenceLines(decision)] : []),
      ...Object.entries(written).flatMap(([kind, path]) =>
        path && path !== '-' ? [`${kind}: ${path}`] : [],
      ),
    ];
    const doubt = warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '';
    const colour = doubt && verdict === 'safe' ? 'yellow' : COLOURS[verdict];
    const heading = `${title}: ${styled(colour, verdict)} (${printable(engine)}, ${seconds.toFixed(2)} s${trust})${doubt}`;
    return [heading, ...details.map((line) => `  ${printable(line)}`)].join('\n');
  }

  private evidenceLines(decision: Decision): string[] {
    const decided = decidedOf(decision);
    if (!decided) return [];
    const earlier = this.shownFor.get(decision.finding!);
    if (earlier !== undefined) return [`by the same evidence as property ${earlier}`];
    this.shownFor.set(decision.finding!, decision.property.index);
    const explained = this.input.explain?.(decided);
    if (explained) return shortened(explained);
    const { evidence } = decided;
    const { system } = this.input.model;
    if (system && evidence.kind === 'trace') return traceLines(system, evidence);
    // The formats that have Horn clauses explain solutions and derivations themselves.
    if (evidence.kind !== 'invariant') return [];
    const title = evidence.depth > 1 ? `invariant (${evidence.depth}-inductive):` : 'invariant:';
    return [title, ...indented(shortened(lemmaLines(evidence)))];
  }
}

/** The split that compositional refinement ends with. */
function splitLines({ verdict, stats }: Decision): string[] {
  const { components, variables, totalComponents, totalVariables } = stats;
  if (verdict !== 'safe' || !Array.isArray(components) || !Array.isArray(variables)) return [];
  const others = Number(totalComponents) - components.length;
  return [
    ...wrapped(
      `proved from ${components.length} of ${totalComponents} components${components.length > 0 ? ': ' : ''}`,
      components,
    ),
    ...wrapped(`and ${variables.length} of ${totalVariables} variables: `, variables),
    ...(others > 0
      ? [
          `the other ${others === 1 ? 'component' : `${others} components`} only had to preserve the invariant`,
        ]
      : []),
  ];
}

function traceLines(system: TransitionSystem, trace: Trace): string[] {
  const { universe, rigid, steps } = trace;
  const last = steps.length - 1;
  const lines = [
    `trace of ${last} ${last === 1 ? 'step' : 'steps'}${universe.size > 0 ? `, with ${universeText(universe)}` : ''}:`,
  ];
  if (system.rigid.length > 0)
    lines.push('  constants', ...cellLines(briefCellsOf(system.rigid, rigid, universe)));
  const isSkipped = (step: number): boolean => step > MOST_STEPS / 2 && step <= last - MOST_STEPS / 2;
  for (let step = 0; step <= last; step++) {
    if (isSkipped(step)) {
      if (!isSkipped(step - 1))
        lines.push(`  ... ${last - MOST_STEPS} more steps, which --certificate writes`);
      continue;
    }
    lines.push(...stepLines(system, trace, step));
  }
  return lines;
}

/** The first state in full, and of each later one what has changed. */
function stepLines(system: TransitionSystem, trace: Trace, step: number): string[] {
  const { state, inputs } = stepView(system, trace, step);
  const isLast = step === trace.steps.length - 1;
  const finalInputs = isLast && inputs.size > 0 ? cellLines(inputs, 'and now ') : [];
  if (step === 0) {
    const symbols = system.state.map(({ current }) => current);
    return [
      '  state 0',
      ...cellLines(briefCellsOf(symbols, trace.steps[0].values, trace.universe)),
      ...finalInputs,
    ];
  }
  const before = stepView(system, trace, step - 1);
  const rule = system.rules.length > 1 && before.rule ? `, by ${before.rule}` : '';
  const given = before.inputs.size > 0 ? cellLines(before.inputs, 'given ') : [];
  const changed = new Map([...state].filter(([place, value]) => before.state.get(place) !== value));
  return [`  state ${step}${rule}`, ...given, ...cellLines(changed), ...finalInputs];
}

function cellLines(cells: Cells, lead: string = ''): string[] {
  const facts = [...cells].slice(0, MOST_CELLS).map(([place, value]) => `${place} = ${value}`);
  if (cells.size > MOST_CELLS) facts.push(`and ${cells.size - MOST_CELLS} more`);
  return indented(indented(facts.length === 0 ? ['(no change)'] : wrapped(lead, facts)));
}

export function wrapped(lead: string, items: readonly unknown[]): string[] {
  const lines = [lead];
  items.forEach((item, position) => {
    const text = `${item}${position < items.length - 1 ? ',' : ''}`;
    if (position > 0 && lines.at(-1)!.length + text.length >= LINE_WIDTH)
      lines.push(' '.repeat(Math.min(lead.length, 2)) + text);
    else lines[lines.length - 1] += (position > 0 ? ' ' : '') + text;
  });
  return lines;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function shortened(lines: readonly string[]): string[] {
  if (lines.length <= MOST_LINES) return [...lines];
  const skipped = `... ${lines.length - MOST_LINES} more lines, which --certificate and --witness write`;
  return [...lines.slice(0, MOST_LINES / 2), skipped, ...lines.slice(-MOST_LINES / 2)];
}

function verdictOf({ status }: Job): keyof typeof COLOURS {
  return (['safe', 'unsafe', 'unknown'] as const).find((verdict) => EXIT[verdict] === status) ?? 'error';
}

export function summaryTable(jobs: readonly Job[], total: number): string {
  const rows = jobs.map((job) => {
    const decided = job.decisions.filter(({ verdict }) => verdict !== 'unknown');
    const engines = new Set(decided.map(({ engine }) => engine));
    return [printable(job.label), verdictOf(job), job.seconds.toFixed(2), [...engines].join(' ')];
  });
  const width = rows.reduce((widest, [label]) => Math.max(widest, label.length), 0);
  const table = [['file', 'verdict', 'seconds', 'engine'], ...rows].map(([file, verdict, seconds, engine]) =>
    `${file.padEnd(width)}  ${verdict.padEnd(7)}  ${seconds.padStart(7)}  ${engine}`.trimEnd(),
  );
  const counts = Object.keys(COLOURS).map(
    (verdict) => `${rows.filter((row) => row[1] === verdict).length} ${verdict}`,
  );
  if (jobs.length < total) counts.push(`${total - jobs.length} not started`);
  return ['', ...table, `${total} files: ${counts.join(', ')}`].join('\n');
}
