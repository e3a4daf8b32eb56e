// Writes AIGER 1.9, ASCII or binary.
import { CircuitTooLarge, LOW, mapped } from '../../logic/aig/aig.js';
import { InputError } from '../../support/source.js';
import { machineOfSystem } from '../circuit/from-system.js';
import type { Writer } from '../format.js';
import { notesOf } from '../notes.js';
import { systemFor } from '../system-for.js';
import { blastMachine, type AigerCircuit } from './blast.js';

export const write: Writer = (model, { binary = false }) => {
  const system = systemFor(model, 'AIGER');
  try {
    return encode(blastMachine(machineOfSystem(system, 'AIGER')), notesOf(system), binary);
  } catch (error) {
    if (!(error instanceof CircuitTooLarge)) throw error;
    throw new InputError(
      'inexpressible',
      `the model is too large to bit-blast for AIGER: it takes ${error.message}`,
    );
  }
};

export function encode(
  circuit: AigerCircuit,
  notes: readonly string[],
  binary: boolean,
): string | Uint8Array {
  const { inputs, latches, bad, constraints, justice } = circuit;
  const checked = [...bad.map(({ literal }) => literal), ...constraints];
  const recurring = justice.flatMap(({ literals }) => literals);
  const { image, gates } = renumber(circuit, [...latches.map(({ next }) => next), ...checked, ...recurring]);
  const row = (...literals: number[]): string => literals.map((literal) => mapped(image, literal)).join(' ');
  const counts = [
    inputs.length,
    latches.length,
    0,
    gates.length,
    bad.length,
    constraints.length,
    justice.length,
  ];
  while (counts.length > 4 && counts.at(-1) === 0) counts.pop();

  const before = [
    [binary ? 'aig' : 'aag', inputs.length + latches.length + gates.length, ...counts].join(' '),
    ...(binary ? [] : inputs.map(({ literal }) => row(literal))),
    ...latches.map(({ literal, next, reset }) =>
      row(...(binary ? [] : [literal]), next, ...(reset === LOW ? [] : [reset])),
    ),
    ...checked.map((literal) => row(literal)),
    ...justice.map(({ literals }) => String(literals.length)),
    ...recurring.map((literal) => row(literal)),
  ];
  const after = [
    ...Object.entries({ i: inputs, l: latches, b: bad, j: justice }).flatMap(([kind, named]) =>
      named.map(({ name }, position) => `${kind}${position} ${name.replace(/[\r\n]|^$/g, '_')}`),
    ),
    ...(notes.length > 0 ? ['c', ...notes] : []),
  ];
  const text = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
  if (!binary) return text([...before, ...gates.map((gate) => gate.join(' ')), ...after]);
  return Buffer.concat([Buffer.from(text(before)), deltas(gates), Buffer.from(text(after))]);
}

/** Numbers inputs, latches and the gates that the roots need, in that order. A gate's literals descend. */
function renumber(
  { aig, inputs, latches }: AigerCircuit,
  roots: readonly number[],
): { image: Int32Array; gates: number[][] } {
  const image = new Int32Array(aig.size);
  let variables = 0;
  for (const { literal } of [...inputs, ...latches]) image[literal >> 1] = 2 * ++variables;
  const gates: number[][] = [];
  aig.cone(roots).forEach((isNeeded, node) => {
    if (!isNeeded || !aig.isGate(node)) return;
    const [a, b] = [mapped(image, aig.left[node]), mapped(image, aig.right[node])];
    image[node] = 2 * ++variables;
    gates.push([image[node], Math.max(a, b), Math.min(a, b)]);
  });
  return { image, gates };
}

function deltas(gates: readonly number[][]): Uint8Array {
  const bytes: number[] = [];
  for (const [output, left, right] of gates) {
    for (let delta of [output - left, left - right]) {
      for (; delta >= 128; delta >>= 7) bytes.push(128 | (delta & 127));
      bytes.push(delta);
    }
  }
  return Uint8Array.from(bytes);
}
