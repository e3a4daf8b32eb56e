// Reads a BTOR2 witness as a trace. What it leaves out, and the cells of arrays, are left to certification.
import { bitCount, scalarValue } from '../../logic/aig/layout.js';
import type { Sym, Term } from '../../logic/term.js';
import type { Trace } from '../../model/evidence.js';
import { InputError } from '../../support/source.js';

/** By position in the file. A state that only the writer needed has no symbol. */
export interface Btor2Symbols {
  readonly inputs: readonly Sym[];
  readonly states: readonly (Sym | undefined)[];
}

/** Undefined where the text has no witness. */
export function readWitness(
  text: string,
  { inputs, states }: Btor2Symbols,
  rigid: ReadonlySet<Sym>,
): Trace | undefined {
  const lines = text.split('\n').map((line) => line.trim());
  const start = lines.findIndex((line) => /^[#@]0$/.test(line));
  if (start < 0) return undefined;
  const steps: Map<Sym, Term>[] = [];
  const rigidValues = new Map<Sym, Term>();
  let symbols = states;
  for (const line of lines.slice(start)) {
    if (line === '.')
      return {
        kind: 'trace',
        universe: new Map(),
        rigid: rigidValues,
        steps: steps.map((values) => ({ values })),
      };
    if (line === '' || line.startsWith(';')) continue;
    const [, mark, step] = /^([#@])(\d+)$/.exec(line) ?? [];
    if (mark) {
      if (Number(step) === steps.length) steps.push(new Map());
      if (Number(step) !== steps.length - 1)
        throw new InputError('syntax', `the frame ${line} is out of order`);
      symbols = mark === '#' ? states : inputs;
      continue;
    }
    const [, position, address, digits] = /^(\d+)\s+(\[[01*]+\]\s+)?([01x]+)(?:\s|$)/.exec(line) ?? [];
    if (!digits || Number(position) >= symbols.length)
      throw new InputError('syntax', `${JSON.stringify(line.slice(0, 40))} assigns to no state or input`);
    const symbol = symbols[Number(position)];
    if (!symbol || address || digits.includes('x')) continue;
    if (digits.length !== bitCount(symbol.sort))
      throw new InputError('sort', `the value of ${symbol.name} has the wrong width`);
    (rigid.has(symbol) ? rigidValues : steps.at(-1)!).set(
      symbol,
      scalarValue(symbol.sort, BigInt(`0b${digits}`)),
    );
  }
  throw new InputError('syntax', 'the witness has no final `.`');
}
