// `--report`: one page that needs no script and no other file.
import type { Round } from '../../engines/engine.js';
import type { Input } from '../../formats/table.js';
import { decidedOf, type Decision } from '../../run/decisions.js';
import { componentGraph } from '../component-graph.js';
import { claimLine, failureLine, formulaOf, lemmaLines } from '../evidence-view.js';
import type { Job } from '../job-result.js';
import { contractsIn, hintLines } from '../contract-text.js';
import { contractsSection } from './contracts.js';
import { markup, type Markup } from './markup.js';
import { roundsSection } from './rounds.js';
import { STYLE } from './style.js';
import { traceTable } from './trace-table.js';
import { describeWarning } from '../../support/warning.js';
import { counted } from '../../support/counted.js';
import { verdictWord } from '../text-report.js';
import { rankingLines, recurrentSetLines } from '../temporal-view.js';

export function reportPage(jobs: readonly Job[]): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>vmtkit report</title><style>${STYLE}</style></head>
<body><h1>vmtkit report</h1>
<div class="scroll"><table><thead><tr><th>File</th><th>Property</th><th>Verdict</th><th>Engine</th><th>Seconds</th><th>Certified</th></tr></thead>
<tbody>${jobs.map(verdictRows)}</tbody></table></div>
${jobs.map(jobSection)}
</body></html>
`.text;
}

function inOrder({ decisions }: Job): Decision[] {
  return decisions.toSorted((a, b) => a.property.index - b.property.index);
}

/** A proof with a warning may be vacuous, so it is not shown in green. */
function verdictMark(decision: Decision): Markup {
  const { verdict, warnings } = decision;
  if (warnings.length === 0) return markup`<span class="${verdict}">${verdictWord(decision)}</span>`;
  return markup`<span class="${verdict === 'safe' ? 'unknown' : verdict}">${verdictWord(decision)}, with ${counted(warnings.length, 'warning')}</span>`;
}

function verdictRows(job: Job, position: number): Markup {
  if (job.error !== undefined)
    return markup`<tr><td>${job.label}</td><td></td><td class="error">error</td><td colspan="3">${job.error}</td></tr>\n`;
  const rows = inOrder(job).map((decision) => {
    const { property, engine, seconds } = decision;
    return markup`<tr><td>${job.label}</td><td><a href="#p${position}-${property.index}">${property.index} ${property.name}</a></td>
<td>${verdictMark(decision)}</td><td>${engine}</td><td>${seconds.toFixed(2)}</td><td>${decidedOf(decision) ? 'yes' : 'no'}</td></tr>\n`;
  });
  return markup`${rows}`;
}

function jobSection(job: Job, position: number): Markup | undefined {
  const { input, label } = job;
  if (!input) return undefined;
  const { system } = input.model;
  const roundsOf = ({ stats }: Decision): readonly Round[] =>
    (stats.rounds as readonly Round[] | undefined) ?? [];
  const hasRounds = job.decisions.some((decision) => roundsOf(decision).length > 0);
  const graph =
    system && (hasRounds || system.rules.some(({ component }) => component !== undefined))
      ? componentGraph(system)
      : undefined;
  const sections = inOrder(job).map((decision) => {
    const { property, reason } = decision;
    const claim = claimLine(input.model, property);
    const [hints, contracts] = [hintLines(decision.stats, Infinity), contractsIn(decision.stats)];
    return markup`<h3 id="p${position}-${property.index}">Property ${property.index}, ${property.name}: ${verdictMark(decision)}</h3>
${decision.warnings.map((warning) => markup`<p class="warning">${describeWarning(warning)}</p>\n`)}${claim && markup`<pre>${claim}</pre>`}${reason !== null && markup`<pre>${reason}</pre>`}${hints.length > 0 && markup`<pre>${hints.join('\n')}</pre>`}${contracts.length > 0 && contractsSection(contracts, `p${position}-${property.index}`)}${evidenceSection(input, decision)}
${graph && roundsOf(decision).length > 0 && markup`<h4>Refinement</h4>${roundsSection(graph, roundsOf(decision))}`}`;
  });
  return markup`<h2>${label}</h2>\n${sections}${graph && !hasRounds && markup`<h3>Components</h3>${roundsSection(graph, [])}`}`;
}

function evidenceSection(input: Input, decision: Decision): Markup | undefined {
  const decided = decidedOf(decision);
  if (!decided)
    return decision.finding && markup`<p>The checker gave no evidence, so this verdict is not certified.</p>`;
  const { system } = input.model;
  const { evidence } = decided;
  const block = (title: string, lines: readonly string[]): Markup =>
    markup`<p>${title}</p><pre>${lines.join('\n')}</pre>`;
  const explained = input.explain?.(decided);
  const told = explained && block("In the input's own terms:", explained);
  const trace = decision.finding?.system;
  if (system && trace?.kind === 'trace') {
    const { property } = decision;
    const formula = formulaOf(input.model, property);
    const failure = failureLine(input, property, trace);
    const ending = trace.tail?.kind === 'recurrent-set' ? recurrentSetLines(trace.tail).join('\n') : failure;
    return markup`${told}${traceTable(system, trace, formula ? [formula] : [])}${ending && markup`<pre>${ending}</pre>`}`;
  }
  if (told || evidence.kind !== 'invariant') return told ?? undefined;
  if (evidence.ranking) return block('A proof by ranks:', rankingLines(evidence, evidence.ranking));
  return block(`A ${evidence.depth}-inductive invariant:`, lemmaLines(evidence));
}
