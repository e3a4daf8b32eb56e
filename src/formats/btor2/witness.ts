// BTOR2 witnesses. States and inputs are numbered by their position in the file.
import { binaryDigits } from '../../logic/aig/layout.js';
import type { Sym } from '../../logic/term.js';
import type { Machine } from '../circuit/machine.js';
import { witnessWriter } from '../circuit/witness.js';
import type { WitnessWriter } from '../format.js';
import { cellLister } from './witness-cells.js';

/** `labels` has the symbols that the file gives. */
export function btor2Witness(machine: Machine, labels: ReadonlyMap<Sym, string>): WitnessWriter {
  return witnessWriter(machine, (label, trace) => {
    if (!trace) return ['unsat', label, '.'];
    const cellsOf = cellLister(machine, trace);
    const frames = trace.steps.flatMap(({ values }, step) => {
      const assign = (symbol: Sym, position: number, mark: string): string[] => {
        const [value, isArray] = [values.get(symbol)!, symbol.sort.kind === 'array'];
        const texts = isArray ? cellsOf(symbol, value, labels.has(symbol)) : [binaryDigits(value)];
        return texts.map((text) => `${position} ${text} ${labels.get(symbol) ?? symbol.name}${mark}${step}`);
      };
      const states = machine.registers.flatMap(({ symbol, init, next }, position) =>
        (step === 0 ? init : next) ? [] : assign(symbol, position, '#'),
      );
      const inputs = machine.inputs.flatMap((symbol, position) => assign(symbol, position, '@'));
      return [...(step === 0 || states.length > 0 ? [`#${step}`] : []), ...states, `@${step}`, ...inputs];
    });
    return ['sat', label, ...frames, '.'];
  });
}
