// A proof as a witness circuit, which Certifaiger checks and HWMCC requires (Yu, Biere and Heljanko, CAV 2021). It is
// the model with the invariant as its property. Inputs and latches keep their positions, so it needs no mapping.
import { all, and, eq, implies, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, constant, copyOf, type Term } from '../../logic/term.js';
import type { Invariant } from '../../model/evidence.js';
import type { Machine, Register } from '../circuit/machine.js';
import { blastMachine } from './blast.js';
import { encode } from './write.js';

export function witnessCircuit(
  machine: Machine,
  { lemmas, depth }: Invariant,
  name: string,
  binary: boolean,
): string | Uint8Array {
  const { added, property } = withHistory(machine, all(lemmas), depth);
  const registers = [...machine.registers, ...added];
  const bad = [{ name, condition: not(property) }];
  const { inputs, latches, ...gates } = blastMachine({ ...machine, registers, bad, justice: [] }, true);
  const circuit = {
    ...gates,
    inputs: inputs.map((input, i) => ({ ...input, name: `i${i}` })),
    latches: latches.map((latch, i) => ({ ...latch, name: `l${i}` })),
  };
  return encode(circuit, [`WITNESS ${name}`], binary);
}

/**
 * Makes an invariant of depth k inductive in one step, by latches for the last k - 1 states and inputs. The new
 * property says that these are a run within the invariant, and that a run with fewer states began in an initial one.
 */
function withHistory(
  machine: Machine,
  invariant: Term,
  depth: number,
): { added: Register[]; property: Term } {
  const { inputs, registers, constraints } = machine;
  const symbols = [...inputs, ...registers.map(({ symbol }) => symbol)];
  const isInitial = all(registers.flatMap(({ symbol, init }) => (init ? [eq(apply(symbol), init)] : [])));
  const added: Register[] = [];
  const parts = [invariant];
  let later = (term: Term): Term => term;
  let laterExists = TRUE;
  for (let age = 1; age < depth; age++) {
    const copies = new Map(symbols.map((symbol) => [symbol, copyOf(symbol, symbol.name)]));
    const earlier = symbolSubstitution((symbol) => copies.get(symbol));
    const exists = apply(constant('exists', BOOL));
    added.push({ symbol: exists.symbol, init: FALSE, next: laterExists });
    for (const [symbol, copy] of copies)
      added.push({ symbol: copy, init: FALSE, next: later(apply(symbol)) });
    const step = registers.map(({ symbol, next }) => eq(later(apply(symbol)), earlier(next!)));
    parts.push(
      implies(exists, all([laterExists, ...[invariant, ...constraints].map(earlier), ...step])),
      implies(and(laterExists, not(exists)), later(isInitial)),
    );
    [later, laterExists] = [earlier, exists];
  }
  return { added, property: all(parts) };
}
