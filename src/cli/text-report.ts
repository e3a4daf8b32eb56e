// Verdicts and their evidence, for a terminal.
import type { Input } from '../formats/table.js';
import type { Finding } from '../run/messages.js';
import { decidedOf, type Decision } from '../run/decisions.js';
import { claimLine, failureLine, formulaOf, lemmaLines } from './evidence-view.js';
import { contractLines, contractsIn, hintLines } from './contract-text.js';
import type { Job } from './job-result.js';
import type { WrittenFiles } from './json-report.js';
import { EXIT, printable, styled } from './output.js';
import { counted } from '../support/counted.js';
import { firstFew, indented, wrapped } from './lines.js';
import { traceLines } from './trace-text.js';
import { rankingLines, recurrentSetLines } from './temporal-view.js';

const COLOURS = { safe: 'green', unsafe: 'red', unknown: 'yellow', error: 'red' } as const;
const MOST_LINES = 120;
const MOST_NAMES = 30;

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
      ...(this.showsEvidence ? this.evidenceLines(decision) : []),
      ...hintLines(decision.stats),
      ...Object.entries(written).flatMap(([kind, path]) =>
        path && path !== '-' ? [`${kind}: ${path}`] : [],
      ),
    ];
    const doubt = warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '';
    const colour = doubt && verdict === 'safe' ? 'yellow' : COLOURS[verdict];
    const heading = `${title}: ${styled(colour, verdictWord(decision))} (${printable(engine)}, ${seconds.toFixed(2)} s${trust})${doubt}`;
    return [heading, ...details.map((line) => `  ${printable(line)}`)].join('\n');
  }

  private evidenceLines(decision: Decision): string[] {
    const { finding, property } = decision;
    const claim = claimLine(this.input.model, property);
    const earlier = finding && this.shownFor.get(finding);
    if (finding && earlier === undefined) this.shownFor.set(finding, property.index);
    return [
      ...(claim ? [claim] : []),
      ...splitLines(decision),
      ...(earlier === undefined || !decidedOf(decision)
        ? evidenceLines(this.input, decision)
        : [`by the same evidence as property ${earlier}`]),
    ];
  }
}

export function evidenceLines(input: Input, decision: Decision): string[] {
  const decided = decidedOf(decision);
  if (!decided) return [];
  const explained = input.explain?.(decided);
  if (explained) return shortened(explained);
  const { evidence, property } = decided;
  const { system } = input.model;
  if (system && evidence.kind === 'trace') {
    const formula = formulaOf(input.model, property);
    const failure = failureLine(input, property, evidence);
    return [
      ...traceLines(system, evidence, { goals: formula ? [formula] : [] }),
      ...(failure ? [failure] : []),
      ...(evidence.tail?.kind === 'recurrent-set' ? shortened(recurrentSetLines(evidence.tail)) : []),
    ];
  }
  // The formats that have Horn clauses explain solutions and derivations themselves.
  if (evidence.kind !== 'invariant') return [];
  if (evidence.ranking) return shortened(rankingLines(evidence, evidence.ranking));
  const contracts = contractsIn(decision.stats);
  if (contracts.length > 1) return contractLines(contracts);
  const title = evidence.depth > 1 ? `invariant (${evidence.depth}-inductive):` : 'invariant:';
  return [title, ...indented(shortened(lemmaLines(evidence)))];
}

/** The verdict, in the words of the question. */
export function verdictWord({ verdict, property }: Decision): string {
  if (!property.isReachability || verdict === 'unknown') return verdict;
  return verdict === 'safe' ? 'unreachable' : 'reachable';
}

/** The split that compositional refinement ends with. */
function splitLines({ verdict, stats }: Decision): string[] {
  const { components, variables, totalComponents, totalVariables } = stats;
  if (verdict !== 'safe' || !Array.isArray(components) || !Array.isArray(variables)) return [];
  const others = Number(totalComponents) - components.length;
  return [
    ...wrapped(
      `proved from ${components.length} of ${totalComponents} components${components.length > 0 ? ': ' : ''}`,
      firstFew(components, MOST_NAMES),
    ),
    ...wrapped(`and ${variables.length} of ${totalVariables} variables: `, firstFew(variables, MOST_NAMES)),
    ...(others > 0
      ? [
          `the other ${others === 1 ? 'component' : `${others} components`} only had to preserve the invariant`,
        ]
      : []),
  ];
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
