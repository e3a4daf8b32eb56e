// `--report FILE.xml`: a JUnit report, which CI services show as tests. A file is a suite, and a property a test.
import type { Decision } from '../run/decisions.js';
import { describeWarning } from '../support/warning.js';
import { markup, type Markup } from './html/markup.js';
import type { Job } from './job-result.js';
import { EXIT } from './output.js';
import { evidenceLines } from './text-report.js';

interface TestCase {
  readonly name: string;
  readonly seconds: number;
  readonly outcome?: { kind: 'failure' | 'error' | 'skipped'; message: string; lines?: readonly string[] };
  readonly warnings?: readonly string[];
}

/** `isStrict` makes a proof with a warning an error. */
export function junitReport(jobs: readonly Job[], isStrict: boolean): string {
  const suites = jobs.map((job) => ({ job, cases: casesOf(job, isStrict) }));
  const xml = markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="vmtkit" ${totals(suites.flatMap(({ cases }) => cases))}>
${suites.map(
  ({ job, cases }) => markup`  <testsuite name="${job.label}" ${totals(cases)} time="${job.seconds}">
${cases.map((one) => caseElement(job.label, one))}  </testsuite>\n`,
)}</testsuites>
`;
  // XML has no way to write these, not even as references.
  return xml.text.replace(/[^\P{Cc}\t\n\r]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

function casesOf({ input, decisions, error, status, seconds }: Job, isStrict: boolean): TestCase[] {
  if (!input) {
    const kind = status === EXIT.unknown ? 'skipped' : 'error';
    return [{ name: 'read', seconds, outcome: { kind, message: error ?? '' } }];
  }
  const outcomeOf = (decision: Decision): TestCase['outcome'] => {
    const { verdict, reason, warnings, property } = decision;
    if (verdict === 'unknown') return { kind: 'skipped', message: `unknown: ${reason}` };
    if (verdict === 'unsafe')
      return {
        kind: 'failure',
        message: property.isReachability ? 'reachable' : verdict,
        lines: evidenceLines(input, decision),
      };
    return isStrict && warnings.length > 0 ? { kind: 'error', message: warnings[0].message } : undefined;
  };
  return decisions
    .toSorted((a, b) => a.property.index - b.property.index)
    .map((decision) => ({
      name: `${decision.property.index} ${decision.property.name}`,
      seconds: decision.seconds,
      outcome: outcomeOf(decision),
      warnings: decision.warnings.map((warning) => describeWarning(warning)),
    }));
}

function totals(cases: readonly TestCase[]): Markup {
  const count = (kind: string): number => cases.filter(({ outcome }) => outcome?.kind === kind).length;
  return markup`tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
}

function caseElement(suite: string, { name, seconds, outcome, warnings = [] }: TestCase): Markup {
  const problem =
    outcome &&
    markup`<${outcome.kind} message="${outcome.message}">${outcome.lines?.join('\n')}</${outcome.kind}>`;
  const remarks = warnings.length > 0 && markup`<system-err>${warnings.join('\n')}</system-err>`;
  return markup`    <testcase classname="${suite}" name="${name}" time="${seconds}">${problem}${remarks}</testcase>\n`;
}
