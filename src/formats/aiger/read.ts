// Reads AIGER 1.9 (Biere, Heljanko and Wieringa, 2011).
import { not } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, apply, constant, type Sym, type Term } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { modelOfSystem } from '../../model/model.js';
import { systemOfMachine, type Machine } from '../circuit/machine.js';
import type { Reader } from '../format.js';
import { parseAiger, type AigerFile, type AigerEntry, type Gate } from './parse.js';
import { aigerWitness } from './witness.js';

export const read: Reader = (source) => {
  const names = new UniqueNames();
  const machine = machineOf(parseAiger(source), names);
  return { model: modelOfSystem(systemOfMachine(machine, names)), witness: aigerWitness(machine) };
};

function machineOf(file: AigerFile, names: UniqueNames): Machine {
  const nameOf = (key: string): string => file.symbols.get(key) || key;
  const declare = (kind: string) => (_: AigerEntry, position: number) =>
    constant(names.take(nameOf(kind + position)), BOOL);
  const [inputs, latches] = [file.inputs.map(declare('i')), file.latches.map(declare('l'))];
  const termOf = resolver(file, [...inputs, ...latches]);
  // Before the sections for properties existed, outputs served as bad states.
  const [bad, kind] = file.bad.length + file.justice.length > 0 ? [file.bad, 'b'] : [file.outputs, 'o'];
  return {
    inputs,
    registers: file.latches.map(({ literal, next, reset, line }, position) => ({
      symbol: latches[position],
      init: reset === literal ? undefined : termOf({ literal: reset, line }),
      next: termOf({ literal: next, line }),
    })),
    constraints: file.constraints.map(termOf),
    bad: bad.map((entry, position) => ({
      name: nameOf(kind + position),
      condition: termOf(entry),
      location: entry.line.location,
    })),
    justice: file.justice.map(({ conditions, line }, position) => ({
      name: nameOf(`j${position}`),
      conditions: [...conditions, ...file.fairness].map(termOf),
      location: line.location,
    })),
  };
}

function variableOf(literal: number): number {
  return Math.floor(literal / 2);
}

/** Builds every gate, in whatever order they come, and gives the term for a literal. */
function resolver(file: AigerFile, leaves: readonly Sym[]): (entry: AigerEntry) => Term {
  // By variable. For a million gates, arrays take a fraction of the memory of maps.
  const definitions: (AigerEntry | Gate | undefined)[] = [];
  const terms: (Term | undefined)[] = [FALSE];
  [...file.inputs, ...file.latches, ...file.gates].forEach((entry, position) => {
    const { literal, line } = entry;
    if (literal < 2 || literal & 1) throw line.error('syntax', `the literal ${literal} cannot be defined`);
    if (definitions[variableOf(literal)])
      throw line.error('duplicate-name', `the literal ${literal} is defined twice`);
    definitions[variableOf(literal)] = entry;
    if (position < leaves.length) terms[variableOf(literal)] = apply(leaves[position]);
  });
  const termOf = ({ literal, line }: AigerEntry): Term => {
    const term = terms[variableOf(literal)];
    if (!term) throw line.error('unknown-name', `the literal ${literal} is never defined`);
    return literal & 1 ? not(term) : term;
  };
  const isUnbuilt = (literal: number): boolean =>
    definitions[variableOf(literal)] !== undefined && !terms[variableOf(literal)];
  for (const root of file.gates) {
    const path = isUnbuilt(root.literal) ? [root] : [];
    while (path.length > 0) {
      const { literal, args, line } = path[path.length - 1];
      if (path.length > file.gates.length)
        throw line.error('syntax', `the gate ${literal} depends on itself`);
      const unbuilt = args.find(isUnbuilt);
      if (unbuilt !== undefined) path.push(definitions[variableOf(unbuilt)] as Gate);
      else {
        // Unfolded, since flattening the conjunctions would undo their sharing.
        const operands = args.map((arg) => termOf({ literal: arg, line }));
        terms[variableOf(path.pop()!.literal)] = make('and', operands);
      }
    }
  }
  return termOf;
}
