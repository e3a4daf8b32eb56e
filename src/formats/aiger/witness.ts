// AIGER witnesses. A run is the latches' first values, then the inputs of each step. A proof is a circuit.
import { binaryDigits } from '../../logic/aig/layout.js';
import type { Sym } from '../../logic/term.js';
import type { Invariant, TraceStep } from '../../model/evidence.js';
import type { Machine } from '../circuit/machine.js';
import { witnessWriter } from '../circuit/witness.js';
import type { Decided, WitnessWriter } from '../format.js';
import { witnessCircuit } from './witness-circuit.js';

export function aigerWitness(machine: Machine): WitnessWriter {
  const latches = machine.registers.map(({ symbol }) => symbol);
  const row = (symbols: readonly Sym[], { values }: TraceStep): string =>
    symbols.map((symbol) => binaryDigits(values.get(symbol)!)).join('');
  const plain = witnessWriter(machine, (label, trace) => {
    if (!trace) return ['0', label, '.'];
    const { steps } = trace;
    return ['1', label, row(latches, steps[0]), ...steps.map((step) => row(machine.inputs, step)), '.'];
  });
  const circuitOf = ({ property, evidence }: Decided, binary: boolean): string | Uint8Array | undefined =>
    hasCircuit(property, evidence)
      ? witnessCircuit(machine, evidence, `b${property.index}`, binary)
      : undefined;
  return {
    extension: ({ property, evidence }) => (hasCircuit(property, evidence) ? '.aag' : '.wit'),
    write: (decided, all) => (circuitOf(decided, false) as string | undefined) ?? plain.write(decided, all),
    writeAs: (path, decided) => {
      if (/\.(wit|aiw)(\.gz)?$/i.test(path)) return plain.write(decided, []) ?? undefined;
      return /\.aig(\.gz)?$/i.test(path) ? circuitOf(decided, true) : undefined;
    },
  };
}

function hasCircuit({ kind }: Decided['property'], evidence: Decided['evidence']): evidence is Invariant {
  return (
    kind === 'invariant' &&
    evidence.kind === 'invariant' &&
    !evidence.lemmas.some(({ hasBinder }) => hasBinder)
  );
}
