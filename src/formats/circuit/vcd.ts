// A trace as a value change dump (IEEE 1364), for waveform viewers. One step takes one unit of time.
import { binaryDigits } from '../../logic/aig/layout.js';
import type { Sym } from '../../logic/term.js';
import { provesSafety, type Trace } from '../../model/evidence.js';
import type { PropertyName } from '../../model/system.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { WitnessWriter } from '../format.js';
import type { Machine } from './machine.js';
import { memoryOf } from './memory.js';

/** Identifier codes are made of the printable ASCII characters. */
const FIRST_CODE = 33;
const CODES = 94;

interface Signal {
  readonly name: string;
  /** Binary digits, for each step. */
  readonly values: readonly string[];
}

/** Writes the format's own witness (`trace` is undefined if the property holds), or VCD where the path asks for it. */
export function witnessWriter(
  machine: Machine,
  native: (property: PropertyName, trace: Trace | undefined) => string[],
): WitnessWriter {
  return {
    extension: () => '.wit',
    write: ({ property, evidence }, _all, path) => {
      const trace = provesSafety(evidence) ? undefined : (evidence as Trace);
      const lines = /\.vcd$/i.test(path) ? trace && dump(machine, property, trace) : native(property, trace);
      return lines ? `${lines.join('\n')}\n` : null;
    },
  };
}

function dump(machine: Machine, property: PropertyName, trace: Trace): string[] {
  const symbols = [...machine.inputs, ...machine.registers.map(({ symbol }) => symbol)];
  const signals = symbols.flatMap((symbol) => signalsOf(symbol, trace));
  const references = new UniqueNames();
  const declarations = signals.map(({ name, values }, position) => {
    const reference = references.take(name.replace(/[^!-~]|^\$/gu, asAscii));
    return `$var wire ${values[0].length} ${codeOf(position)} ${reference} $end`;
  });
  const changes = trace.steps.flatMap((_, step) => [
    `#${step}`,
    ...signals.flatMap(({ values }, position) => {
      const digits = values[step];
      if (digits === values[step - 1]) return [];
      return [digits.length === 1 ? `${digits}${codeOf(position)}` : `b${digits} ${codeOf(position)}`];
    }),
  ]);
  return [
    `$comment The last step breaks property ${property.index}. $end`,
    '$timescale 1 ns $end',
    '$scope module top $end',
    ...declarations,
    '$upscope $end',
    '$enddefinitions $end',
    ...changes,
    `#${trace.steps.length}`,
  ];
}

/** An array has a signal for each cell that some step lists. */
function signalsOf(symbol: Sym, trace: Trace): Signal[] {
  const values = trace.steps.map((step) => step.values.get(symbol)!);
  if (symbol.sort.kind !== 'array') return [{ name: symbol.name, values: values.map(binaryDigits) }];
  const memories = values.map((value) => memoryOf(symbol.name, value));
  const addresses = new Set(memories.flatMap(({ cells }) => [...cells.keys()]));
  return [
    ...[...addresses].sort().map((address) => ({
      name: `${symbol.name}<${BigInt(`0b${address}`)}>`,
      values: memories.map(({ cells, elsewhere }) => cells.get(address) ?? elsewhere),
    })),
    { name: `${symbol.name}<others>`, values: memories.map(({ elsewhere }) => elsewhere) },
  ];
}

/** A reference is made of printable ASCII characters. */
function asAscii(character: string): string {
  const point = character.codePointAt(0)!;
  return point < 0x80 ? '_' : `_u${point.toString(16)}`;
}

function codeOf(position: number): string {
  const last = String.fromCharCode(FIRST_CODE + (position % CODES));
  return position < CODES ? last : codeOf(Math.floor(position / CODES)) + last;
}
