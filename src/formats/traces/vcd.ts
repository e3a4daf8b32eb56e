// A trace as a value change dump (IEEE 1364), for waveform viewers. One step takes one unit of time.
import { binaryDigits, scalarValue } from '../../logic/aig/layout.js';
import { select } from '../../logic/build.js';
import type { Rational } from '../../logic/rational.js';
import { bool, type Literal, type Term } from '../../logic/term.js';
import { evaluator, tableOf, valuesOf, type Universe } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import { UniqueNames } from '../../support/unique-names.js';
import { TraceExplanation } from './explanation.js';

/** Identifier codes are made of the printable ASCII characters. */
const FIRST_CODE = 33;
const CODES = 94;
const INTEGER_BITS = 32;
/** An array that the solver gives as a formula is listed cell by cell, up to this many address bits. */
const WIDEST_LISTED_ADDRESS = 16;

/** A scalar, with its value in each step. */
interface Signal {
  readonly name: string;
  readonly values: readonly Term[];
}

interface Wave {
  readonly type: 'wire' | 'integer' | 'real';
  readonly width: number;
  /** For each step, what stands before the identifier code. */
  readonly changes: readonly string[];
  /** What the numbers stand for, where the values are not numbers. */
  readonly legend?: string;
}

export function vcdText(system: TransitionSystem, trace: Trace, description: string): string {
  const { steps, rigid, universe } = trace;
  const symbols = [...system.inputs, ...system.state.map(({ current }) => current), ...system.rigid];
  const signals = symbols.flatMap((symbol) =>
    scalarsOf(
      { name: symbol.name, values: steps.map(({ values }) => values.get(symbol) ?? rigid.get(symbol)!) },
      universe,
    ),
  );
  const rules = ruleSignals(system, trace);
  const lasso = loopSignals(trace);
  const waves = [...signals, ...rules, ...lasso].map(({ values }) => waveOf(values, universe));
  const declared = (some: readonly Signal[], first: number): string[] => {
    const references = new UniqueNames();
    return some.flatMap(({ name }, position) => {
      const { type, width, legend } = waves[first + position];
      const reference = references.take(name.replace(/[^!-~]|^\$|^$/gu, asAscii));
      const declaration = `$var ${type} ${width} ${codeOf(first + position)} ${reference} $end`;
      return legend === undefined ? [declaration] : [comment(`${reference}: ${legend}`), declaration];
    });
  };
  const changes = steps.flatMap((_, step) => [
    `#${step}`,
    ...waves.flatMap(({ changes }, position) =>
      changes[step] === changes[step - 1] ? [] : [changes[step] + codeOf(position)],
    ),
  ]);
  return [
    comment(description),
    '$timescale 1 ns $end',
    '$scope module top $end',
    ...declared(signals, 0),
    ...(rules.length > 0
      ? ['$scope module rules $end', ...declared(rules, signals.length), '$upscope $end']
      : []),
    ...(lasso.length > 0
      ? ['$scope module lasso $end', ...declared(lasso, signals.length + rules.length), '$upscope $end']
      : []),
    '$upscope $end',
    '$enddefinitions $end',
    ...changes,
    `#${steps.length}\n`,
  ].join('\n');
}

/** A wire that is high in the states that repeat for ever. */
function loopSignals({ steps, tail }: Trace): Signal[] {
  return tail?.kind === 'loop'
    ? [{ name: 'loop', values: steps.map((_, step) => bool(step >= tail.start)) }]
    : [];
}

/** A wire for each rule that is taken, which is high in the states that it leaves. */
function ruleSignals(system: TransitionSystem, trace: Trace): Signal[] {
  const explanation = new TraceExplanation(system, trace);
  const taken = trace.steps.map((_, step) => explanation.ruleAt(step)?.rule.name);
  const names = [...new Set(taken)].filter((name) => name !== undefined);
  if (system.rules.length === 1 && names.every((name) => name === system.rules[0].name)) return [];
  return names.map((name) => ({ name, values: taken.map((one) => bool(one === name)) }));
}

/** An array has a signal for each cell that some step lists, and one for the other cells. */
function scalarsOf(signal: Signal, universe: Universe): Signal[] {
  const { name, values } = signal;
  const { sort } = values[0];
  if (sort.kind !== 'array') return [signal];
  const tables = values.map((value) => tableOf(value));
  const isTable = tables.every(({ base }) => base.op === 'const-array');
  const width = sort.index.kind === 'bitvec' ? sort.index.width : Infinity;
  const all =
    valuesOf(sort.index, universe) ??
    (!isTable && width <= WIDEST_LISTED_ADDRESS
      ? Array.from({ length: 2 ** width }, (_, address) => scalarValue(sort.index, address))
      : undefined);
  if (!all && !isTable) return [signal];
  const evaluate = evaluator(() => undefined, universe);
  const listed = (): Term[] => [...new Set(tables.flatMap(({ cells }) => [...cells.keys()]))].sort(byValue);
  const cells = (all ?? listed()).map((index) => ({
    name: `${name}<${showInfix(index)}>`,
    values: tables.map(({ cells, base }) => cells.get(index) ?? evaluate(select(base, index))),
  }));
  if (!all) cells.push({ name: `${name}<others>`, values: tables.map(({ base }) => base.args[0]) });
  return cells.flatMap((cell) => scalarsOf(cell, universe));
}

function byValue(first: Term, second: Term): number {
  return Math.sign(numberIn(first) - numberIn(second));
}

function numberIn(literal: Term): number {
  const { value } = literal as Literal;
  if (typeof value !== 'object') return Number(value);
  const { numerator, denominator }: Rational = value;
  return Number((numerator << 64n) / denominator) / 2 ** 64;
}

function waveOf(values: readonly Term[], universe: Universe): Wave {
  const { sort } = values[0];
  const vector = (type: Wave['type'], digits: string[], legend?: string): Wave => ({
    type,
    width: digits[0].length,
    changes: digits.map((one) => (one.length === 1 ? one : `b${one} `)),
    legend,
  });
  if (values.some(({ op }) => op !== 'literal')) {
    const known = [...new Set([...(valuesOf(sort, universe) ?? []), ...values])];
    const positions = new Map(known.map((value, position) => [value, position]));
    const width = (known.length - 1).toString(2).length;
    const digits = values.map((value) => positions.get(value)!.toString(2).padStart(width, '0'));
    return vector(
      'wire',
      digits,
      known.map((value, position) => `${position} = ${showInfix(value)}`).join(', '),
    );
  }
  if (sort.kind === 'real')
    return { type: 'real', width: 64, changes: values.map((one) => `r${numberIn(one)} `) };
  if (sort.kind !== 'int') return vector('wire', values.map(binaryDigits));
  const numbers = values.map((one) => (one as Literal).value as bigint);
  let width = INTEGER_BITS;
  while (numbers.some((number) => BigInt.asIntN(width, number) !== number)) width *= 2;
  return vector(
    'integer',
    numbers.map((number) => BigInt.asUintN(width, number).toString(2).padStart(width, '0')),
  );
}

/** Users' text must not end the comment. */
function comment(text: string): string {
  return `$comment ${text.replace(/[^ -~]|\$/gu, asAscii)} $end`;
}

function asAscii(character: string): string {
  const point = character.codePointAt(0) ?? 0;
  return point < 0x80 ? '_' : `_u${point.toString(16)}`;
}

function codeOf(position: number): string {
  const last = String.fromCharCode(FIRST_CODE + (position % CODES));
  return position < CODES ? last : codeOf(Math.floor(position / CODES)) + last;
}
