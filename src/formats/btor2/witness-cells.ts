// Which cells of an array a witness lists. The line `[*]`, for all other cells, stops btorsim on an input and
// misleads Yosys, so a large array is given by the cells that the run reads.
import { binaryDigits, bitCount } from '../../logic/aig/layout.js';
import type { ArraySort, Sort } from '../../logic/sort.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { evaluator } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import { termsOfMachine, type Machine } from '../circuit/machine.js';
import { memoryOf } from '../circuit/memory.js';

/** All cells are listed up to this many address bits. */
const WIDEST_SPELLED_OUT = 8;
/** The same for an input that is compared as a whole, where each cell counts. */
const WIDEST_COMPARED_INPUT = 16;

/** Gives the lines `[address] value` of an array in one step. */
export function cellLister(
  machine: Machine,
  trace: Trace,
): (symbol: Sym, value: Term, isNamed: boolean) => string[] {
  const overwritten = new Map<Sym, ReadonlySet<string>>();
  const uses = new Map<Sort, { isCompared: boolean; addresses: string[] }>();
  const usesOf = (sort: Sort): { isCompared: boolean; addresses: string[] } => {
    const users = subterms(termsOfMachine(machine)).filter(({ args }) => args[0]?.sort === sort);
    const indices = users.filter(({ op }) => op === 'select').map(({ args }) => args[1]);
    const read = trace.steps.flatMap(({ values }) => indices.map(evaluator((symbol) => values.get(symbol))));
    return {
      isCompared: users.some(({ op }) => op === '=') || read.some(({ op }) => op !== 'literal'),
      addresses: [...new Set(read)].filter(({ op }) => op === 'literal').map(binaryDigits),
    };
  };
  return (symbol, value, isNamed) => {
    const { cells, elsewhere } = memoryOf(symbol.name, value);
    const width = bitCount((symbol.sort as ArraySort).index);
    const lines = (addresses: readonly string[]): string[] =>
      addresses.map((address) => `[${address}] ${cells.get(address) ?? elsewhere}`);
    const everyCell = (): string[] =>
      lines(Array.from({ length: 2 ** width }, (_, cell) => cell.toString(2).padStart(width, '0')));
    if (isNamed && width <= WIDEST_SPELLED_OUT) return everyCell();
    const { isCompared, addresses } = cached(uses, symbol.sort, () => usesOf(symbol.sort));
    if (!isNamed && !isCompared) {
      // Yosys starts a ROM by writes to an array without a name, and stops at any line for that array.
      const hidden = cached(overwritten, symbol, () => overwrittenCells(machine, symbol));
      return lines(
        addresses.filter((at) => !hidden.has(at) && (cells.get(at) ?? elsewhere).includes('1')).sort(),
      );
    }
    const listed = lines([...new Set([...cells.keys(), ...addresses])].sort());
    // Simulators take the other cells for zero.
    if (!isCompared || !elsewhere.includes('1')) return listed;
    const isSpelledOut =
      width <= (machine.inputs.includes(symbol) ? WIDEST_COMPARED_INPUT : WIDEST_SPELLED_OUT);
    return isSpelledOut ? everyCell() : [`[*] ${elsewhere}`, ...listed];
  };
}

/** The addresses that are written before anything else uses the array. */
function overwrittenCells(machine: Machine, symbol: Sym): Set<string> {
  const users = new Map<Term, Term[]>();
  for (const term of subterms(termsOfMachine(machine)))
    for (const arg of term.args) if (arg.sort === symbol.sort) addToGroup(users, arg, term);
  const stored = new Set(
    machine.registers.flatMap((one) => (one.symbol === symbol ? [] : [one.init, one.next])),
  );
  const addresses = new Set<string>();
  for (let array: Term = apply(symbol); !stored.has(array);) {
    const [user, other]: readonly Term[] = users.get(array) ?? [];
    if (other || user?.op !== 'store' || user.args[1].op !== 'literal') break;
    addresses.add(binaryDigits(user.args[1]));
    array = user;
  }
  return addresses;
}
