// A failing run, told by source lines and values. Calls are indented.
import type { Source } from '../../support/source.js';
import type { Term, Variable } from '../../logic/term.js';
import type { Derivation } from '../../model/evidence.js';
import type { ProgramModel } from '../../model/model.js';
import { isAuxiliary, oldOf } from '../../model/program.js';
import { replay, type ProgramEvent } from '../../model/program/replay.js';
import { showTerm } from '../../smtlib/printer.js';
import { prunedSymbols } from '../../model/program/pruned.js';
import type { TypeChecker } from './type-checker.js';
import { printTerm } from './print.js';
import type { SortTable } from './sorts.js';
import { spellingOf } from './scope.js';
import { DEEPEST_INDENT } from './tuning.js';

export function describeRun(
  model: ProgramModel,
  derivation: Derivation,
  { source, sorts }: TypeChecker,
): string[] {
  const pruned = prunedSymbols(model.horn);
  const lines = [...derivation.rigid]
    .filter(([symbol]) => !pruned.has(symbol))
    .map(([symbol, value]) => `${symbol.name} = ${describeValue(value, sorts)}`);
  const result = replay(model, derivation, (event) => lines.push(...describeEvent(event, source, sorts)));
  if (result !== 'fails') {
    const { location } = model.horn.clauses[derivation.steps.at(-1)!.clause];
    lines.push(
      'the run goes on by a branch that values alone do not decide',
      `line ${location!.line}: fails`,
    );
  }
  return lines;
}

function describeEvent(
  { kind, procedure, node, values, stack }: ProgramEvent,
  source: Source,
  sorts: SortTable,
): string[] {
  const names = new Map<Variable, string>(
    procedure.modifies.map((global) => [oldOf(global), `old(${global.name})`]),
  );
  const shown = [...values]
    .filter(([own]) => names.has(own) || !isAuxiliary(own))
    .map(([own, value]) => `${names.get(own) ?? spellingOf(own)} = ${describeValue(value, sorts)}`)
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

function describeValue(value: Term, sorts: SortTable): string {
  const describe = (part: Term): string => describeValue(part, sorts);
  if (value.op === 'element') return `${'name' in value.sort ? value.sort.name : ''}.${value.indices[0]}`;
  const record = sorts.typeOfRecord.get(value.sort);
  if (record && value.op === 'construct') {
    const { name, fields } = sorts.variantsOf(record)![value.indices[0]];
    const parts = value.args.map(describe);
    if (!record.map) return `${name}(${parts.join(', ')})`;
    return `{${parts
      .slice(0, -1)
      .map((part, i) => `${fields[i].name}: ${part}`)
      .join(', ')}}`;
  }
  const cells = new Map<Term, Term>();
  let base = value;
  for (; base.op === 'store'; [base] = base.args)
    if (!cells.has(base.args[1])) cells.set(base.args[1], base.args[2]);
  if (base.op !== 'const-array')
    return (
      printTerm(value, { terms: new Map(), functions: new Map(), sorts, builtIn: (operator) => operator }) ??
      showTerm(value)
    );
  const listed = [...cells]
    .sort(([a], [b]) => compareKeys(a, b))
    .map(([key, cell]) => `${describe(key)} -> ${describe(cell)}`);
  return `[${[...listed, `else ${describe(base.args[0])}`].join(', ')}]`;
}

function compareKeys(first: Term, second: Term): number {
  const [a, b] = [first, second].map((key) =>
    key.op === 'literal' && typeof key.value === 'bigint' ? key.value : 0n,
  );
  return a < b ? -1 : a > b ? 1 : 0;
}
