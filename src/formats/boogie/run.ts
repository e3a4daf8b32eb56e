// A failing run, told by source lines and values. Calls are indented.
import type { Source } from '../../support/source.js';
import type { Term, Variable } from '../../logic/term.js';
import { tableOf } from '../../logic/values.js';
import type { Derivation } from '../../model/evidence.js';
import type { ProgramModel } from '../../model/model.js';
import { isAuxiliary, oldOf } from '../../model/program.js';
import { replay, type RunEvent } from '../../model/program/replay.js';
import { showTerm } from '../../smtlib/printer.js';
import { printTerm, type Vocabulary } from './print.js';
import { spellingOf } from './scope.js';

const DEEPEST_INDENT = 20;
const NO_NAMES: Vocabulary = { terms: new Map(), functions: new Map(), builtIn: (operator) => operator };

export function describeRun(model: ProgramModel, derivation: Derivation, source: Source): string[] {
  const lines = [...derivation.rigid].map(([symbol, value]) => `${symbol.name} = ${describeValue(value)}`);
  const result = replay(model, derivation, (event) => lines.push(...describeEvent(event, source)));
  if (result !== 'fails') {
    const { location } = model.horn.clauses[derivation.steps.at(-1)!.clause];
    lines.push(
      'the run goes on by a branch that values alone do not decide',
      `line ${location!.line}: fails`,
    );
  }
  return lines;
}

function describeEvent({ kind, procedure, node, values, stack }: RunEvent, source: Source): string[] {
  const names = new Map<Variable, string>(
    procedure.modifies.map((global) => [oldOf(global), `old(${global.name})`]),
  );
  const shown = [...values]
    .filter(([own]) => names.has(own) || !isAuxiliary(own))
    .map(([own, value]) => `${names.get(own) ?? spellingOf(own)} = ${describeValue(value)}`)
    .join(', ');
  const { line } = node.location;
  const indented = (depth: number, text: string): string =>
    `${'  '.repeat(Math.min(depth, DEEPEST_INDENT))}${text}`;
  const depth = stack?.depth ?? 0;
  const detail = shown && `: ${shown}`;
  switch (kind) {
    case 'enter':
      return [
        stack
          ? indented(depth - 1, `line ${stack.node.location.line}: call ${procedure.name}${detail}`)
          : `line ${line}: start in ${procedure.name}${detail}`,
      ];
    case 'statement':
      return shown ? [indented(depth, `line ${line}: ${shown}`)] : [];
    case 'return':
      return [indented(depth, `line ${line}: the call returns${detail}`)];
    case 'repeat':
      return [indented(depth, `line ${line}: the call goes as it did before${detail}`)];
    case 'fail': {
      const lines = [
        `line ${line}: fails${shown && ` with ${shown}`}`,
        `    ${source.lineText(line).trim()}`,
        `  in ${procedure.name}`,
      ];
      for (let call = stack; call; call = call.below)
        lines.push(`  called from ${call.procedure.name}, line ${call.node.location.line}`);
      return lines;
    }
  }
}

function describeValue(value: Term): string {
  if (value.op === 'element') return `${'name' in value.sort ? value.sort.name : ''}.${value.indices[0]}`;
  if (value.sort.kind !== 'array') return printTerm(value, NO_NAMES) ?? showTerm(value);
  const { cells, base } = tableOf(value);
  if (base.op !== 'const-array') return printTerm(value, NO_NAMES) ?? showTerm(value);
  const listed = [...cells]
    .sort(([a], [b]) => compareKeys(a, b))
    .map(([key, cell]) => `${describeValue(key)} -> ${describeValue(cell)}`);
  return `[${[...listed, `else ${describeValue(base.args[0])}`].join(', ')}]`;
}

function compareKeys(first: Term, second: Term): number {
  const [a, b] = [first, second].map((key) =>
    key.op === 'literal' && typeof key.value === 'bigint' ? key.value : 0n,
  );
  return a < b ? -1 : a > b ? 1 : 0;
}
