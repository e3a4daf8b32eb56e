// An external checker as an engine. Its evidence is certified like that of any other.
import type { Context, Engine, Outcome } from '../../engines/engine.js';
import { unknown } from '../../analysis/unknown.js';
import { formatNamed } from '../../formats/table.js';
import type { Deadline } from '../../support/deadline.js';
import { InputError } from '../../support/source.js';
import { modelOfSystem, type Model } from '../../model/model.js';
import { describeMissing, findProgram } from './adapters.js';
import type { Checker, ProcessRequest, ProcessResult, RunProcess } from './checker.js';
import { withOneProperty, type Handover } from './handover.js';

/** Stands for "no limit" in a checker's seconds and depth. */
const UNLIMITED = 1_000_000;
const LONGEST_QUOTED = 200;

type HandOver = (model: Model, deadline: Deadline) => Handover;

export async function externalEngine(checker: Checker, runProcess: RunProcess): Promise<Engine> {
  const handOver = await handOverFor(checker.format);
  const program = findProgram(checker);
  return (model, context) => {
    if (!program) return unknown(describeMissing(checker));
    let handover: Handover;
    try {
      handover = handOver(model, context.deadline);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return unknown(`${checker.name} cannot take this input: ${error.message}`);
    }
    const request = requestFor(checker, program, handover, context);
    context.stats.program = program;
    context.log(`running ${[program, ...request.arguments].join(' ')}`);
    return outcomeOf(checker, handover, runProcess(request, context.deadline));
  };
}

async function handOverFor(format: Checker['format']): Promise<HandOver> {
  if (format === 'horn') return (await import('./horn.js')).handOverClauses;
  if (format === 'aiger') return (await import('./aiger.js')).handOverCircuit;
  if (format === 'btor2') return (await import('./btor2.js')).handOverWords;
  if (format === 'vmt') return (await import('./vmt.js')).handOverSystem;
  const { write } = await formatNamed(format).writer!();
  return (model) => ({ content: write(modelOfSystem(withOneProperty(model, format)), {}) });
}

function requestFor(
  checker: Checker,
  program: string,
  { content, logic }: Handover,
  { deadline, depth }: Context,
): ProcessRequest {
  const file = checker.format === 'aiger' ? 'model.aig' : `model${formatNamed(checker.format).extensions[0]}`;
  const values = new Map([
    ['{file}', file],
    // A little more than we have, so that our own deadline comes first.
    ['{seconds}', `${Math.min(UNLIMITED, Math.ceil(deadline.remainingMs / 1000) + 1)}`],
    ['{depth}', `${Math.min(UNLIMITED, depth)}`],
    ['{logic}', logic ?? 'ALL'],
  ]);
  const fill = (text: string): string =>
    text.replace(/\{\w+\}/g, (placeholder) => values.get(placeholder) ?? placeholder);
  const others = Object.entries(checker.files ?? {}).map(([name, text]) => [name, fill(text)] as const);
  return {
    program,
    arguments: checker.arguments.map(fill),
    files: new Map<string, string | Uint8Array>([...others, [file, content]]),
    wantedFiles: checker.evidenceFiles ?? [],
  };
}

/** The exit status counts for nothing: no two checkers agree on it. */
function outcomeOf(
  { name, safe, unsafe, failure }: Checker,
  handover: Handover,
  result: ProcessResult,
): Outcome {
  const { output } = result;
  const complaint = failure && lineMatching(failure, `${output}\n${result.errors}`);
  if (complaint) return unknown(`${name} failed: ${complaint}`);
  const [isSafe, isUnsafe] = [safe, unsafe].map((pattern) => lineMatching(pattern, output) !== undefined);
  if (isSafe && isUnsafe) return unknown(`${name} answered both safe and unsafe`);
  if (!isSafe && !isUnsafe) return unknown(`${name} gave no verdict${lastWordsOf(result)}`);

  // Pono prints its invariant on standard error.
  const invariant = /^INVAR:[^]*/m.exec(result.errors) ?? [];
  const text = [output, ...invariant, ...result.files.values()].join('\n');
  try {
    const evidence = isSafe ? handover.readProof?.(text) : handover.readRefutation?.(text);
    return evidence ?? { kind: 'claim', verdict: isSafe ? 'safe' : 'unsafe' };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unknown(
      `${name} answered ${isSafe ? 'safe' : 'unsafe'}, but its evidence cannot be read: ${error.message}`,
    );
  }
}

function lineMatching(pattern: string, text: string): string | undefined {
  const expression = new RegExp(pattern);
  return text
    .split('\n')
    .find((line) => expression.test(line.trimEnd()))
    ?.slice(0, LONGEST_QUOTED);
}

function lastWordsOf({ output, errors, status }: ProcessResult): string {
  const line = (errors.trim() || output.trim()).split('\n').at(-1)!.slice(0, LONGEST_QUOTED);
  return `${status ? ` (exit status ${status})` : ''}${line ? `: ${line}` : ''}`;
}
