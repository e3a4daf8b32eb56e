// BTOR2 witnesses. States and inputs are numbered by their position in the file.
import { binaryDigits } from '../../logic/aig/layout.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Machine } from '../circuit/machine.js';
import { memoryOf } from '../circuit/memory.js';
import { witnessWriter } from '../circuit/vcd.js';
import type { WitnessWriter } from '../format.js';

/** All cells are listed up to this many address bits, since not every reader knows `[*]`. */
const WIDEST_SPELLED_OUT = 8;

export function btor2Witness(machine: Machine): WitnessWriter {
  return witnessWriter(machine, ({ index }, trace) => {
    if (!trace) return ['unsat', `b${index}`, '.'];
    const frames = trace.steps.flatMap(({ values }, step) => {
      const assign = (symbol: Sym, position: number, mark: string): string[] =>
        assignments(symbol, values.get(symbol)!).map(
          (text) => `${position} ${text} ${symbol.name}${mark}${step}`,
        );
      const states = machine.registers.flatMap(({ symbol, init, next }, position) =>
        (step === 0 ? init : next) ? [] : assign(symbol, position, '#'),
      );
      const inputs = machine.inputs.flatMap((symbol, position) => assign(symbol, position, '@'));
      return [...(step === 0 || states.length > 0 ? [`#${step}`] : []), ...states, `@${step}`, ...inputs];
    });
    return ['sat', `b${index}`, ...frames, '.'];
  });
}

function assignments({ name, sort }: Sym, value: Term): string[] {
  if (sort.kind !== 'array') return [binaryDigits(value)];
  const { cells, elsewhere } = memoryOf(name, value);
  if (sort.index.kind !== 'bitvec' || sort.index.width > WIDEST_SPELLED_OUT) {
    return [`[*] ${elsewhere}`, ...[...cells].map(([address, digits]) => `[${address}] ${digits}`)];
  }
  const { width } = sort.index;
  const addresses = Array.from({ length: 2 ** width }, (_, cell) => cell.toString(2).padStart(width, '0'));
  return addresses.map((address) => `[${address}] ${cells.get(address) ?? elsewhere}`);
}
