// AIGER witnesses: the latches' first values, then the inputs of each step.
import { binaryDigits } from '../../logic/aig/layout.js';
import type { Sym } from '../../logic/term.js';
import type { TraceStep } from '../../model/evidence.js';
import type { Machine } from '../circuit/machine.js';
import { witnessWriter } from '../circuit/witness.js';
import type { WitnessWriter } from '../format.js';

export function aigerWitness(machine: Machine): WitnessWriter {
  const latches = machine.registers.map(({ symbol }) => symbol);
  const row = (symbols: readonly Sym[], { values }: TraceStep): string =>
    symbols.map((symbol) => binaryDigits(values.get(symbol)!)).join('');
  return witnessWriter(machine, (label, trace) => {
    if (!trace) return ['0', label, '.'];
    const { steps } = trace;
    return ['1', label, row(latches, steps[0]), ...steps.map((step) => row(machine.inputs, step)), '.'];
  });
}
