// A machine as the gates and latches of AIGER.
import { Aig, HIGH, LOW } from '../../logic/aig/aig.js';
import { bitBlaster, freshBits } from '../../logic/aig/blast.js';
import { bitCount } from '../../logic/aig/layout.js';
import type { Bits } from '../../logic/aig/words.js';
import type { Sort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Machine } from '../circuit/machine.js';

const MOST_GATES = 20_000_000;

export interface Signal {
  readonly literal: number;
  readonly name: string;
}
export interface Latch extends Signal {
  readonly next: number;
  /** A constant, or the latch's own literal. */
  readonly reset: number;
}

export interface AigerCircuit {
  readonly aig: Aig;
  readonly inputs: readonly Signal[];
  readonly latches: readonly Latch[];
  readonly constraints: readonly number[];
  readonly bad: readonly Signal[];
  readonly justice: readonly { readonly name: string; readonly literals: readonly number[] }[];
}

/** Throws `CircuitTooLarge`. A witness circuit may be of any size, and its reset values may be any literals. */
export function blastMachine(machine: Machine, isWitness: boolean = false): AigerCircuit {
  const aig = new Aig(isWitness ? undefined : MOST_GATES);
  const symbols = [...machine.inputs, ...machine.registers.map(({ symbol }) => symbol)];
  const leaves = new Map(symbols.map((symbol) => [symbol, freshBits(aig, symbol.sort)]));
  const bitsOf = bitBlaster(aig, (symbol) => leaves.get(symbol)!);
  const literalOf = (formula: Term): number => bitsOf(formula)[0];
  const signals = ({ name, sort }: Sym, bits: Bits, suffix: string = ''): Signal[] =>
    bits.map((literal, position) => ({ literal, name: name + subscripts(sort, position) + suffix }));

  const inputs = machine.inputs.map((symbol) => signals(symbol, leaves.get(symbol)!));
  /** For each latch whose reset value is no constant, the literal that says it has that value. */
  const resets: number[] = [];
  const latches = machine.registers.flatMap(({ symbol, init, next }): Latch[] => {
    const nextBits = next ? bitsOf(next) : freshBits(aig, symbol.sort);
    if (!next) inputs.push(signals(symbol, nextBits, '.next'));
    return signals(symbol, leaves.get(symbol)!).map(({ literal, name }, position) => {
      const wanted = init ? bitsOf(init)[position] : literal;
      const reset = wanted > HIGH && !isWitness ? literal : wanted;
      if (reset !== wanted) resets.push(aig.xor(literal, wanted) ^ 1);
      return { literal, name, next: nextBits[position], reset };
    });
  });
  const constraints = machine.constraints.map(literalOf);
  if (resets.length > 0) {
    const started = aig.leaf();
    latches.push({ literal: started, name: 'has_started', next: HIGH, reset: LOW });
    constraints.push(aig.or(started, aig.all(resets)));
  }
  return {
    aig,
    inputs: inputs.flat(),
    latches,
    constraints,
    bad: machine.bad.map(({ name, condition }) => ({ name, literal: literalOf(condition) })),
    justice: machine.justice.map(({ name, conditions }) => ({ name, literals: conditions.map(literalOf) })),
  };
}

/** `[cell][bit]`, as far as the sort has them. */
function subscripts(sort: Sort, position: number): string {
  if (sort.kind !== 'array') return sort.kind === 'bitvec' ? `[${position}]` : '';
  const width = bitCount(sort.element);
  return `[${Math.floor(position / width)}]${subscripts(sort.element, position % width)}`;
}
