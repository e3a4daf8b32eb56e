// Writes BTOR2, in the order that Btor2Tools' parser asks for: a state comes after its reset value.
import { binaryDigits, bitCount, scalarValue } from '../../logic/aig/layout.js';
import type { Operator } from '../../logic/operator.js';
import { BOOL, describeSort, type ArraySort, type Sort } from '../../logic/sort.js';
import { apply, isOperation, type Operation, type Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { UniqueNames } from '../../support/unique-names.js';
import { reduceTerm } from '../../logic/walk.js';
import { machineOfSystem } from '../circuit/from-system.js';
import type { Machine } from '../circuit/machine.js';
import type { Writer } from '../format.js';
import { notesOf } from '../notes.js';
import { inexpressible } from '../refusal.js';
import { systemFor } from '../system-for.js';
import type { TransitionSystem } from '../../model/system.js';
import type { Btor2Symbols } from './read-witness.js';
import { WIDEST_COPIED_ADDRESS, withFlatArrays } from './flat-arrays.js';

/** Where the keyword is not the operator's name without `bv`. */
const KEYWORDS: Partial<Record<Operator, string>> = {
  '=': 'eq',
  '=>': 'implies',
  select: 'read',
  store: 'write',
  bvshl: 'sll',
  bvlshr: 'srl',
  bvashr: 'sra',
  bvule: 'ulte',
  bvsle: 'slte',
  extract: 'slice',
  zero_extend: 'uext',
  sign_extend: 'sext',
};

export const write: Writer = (model) => layOut(systemFor(model, 'BTOR2')).text;

/** The file, and what its witnesses speak of. */
export function layOut(system: TransitionSystem): Btor2Symbols & { text: string } {
  const machine = withFlatArrays(machineOfSystem(system, 'BTOR2'));
  const { lines, states } = new Btor2Text(machine);
  const text = [...notesOf(system).map((note) => `; ${note}`), ...lines, ''].join('\n');
  return { text, inputs: machine.inputs, states };
}

function spelled(name: string): string {
  return name.replace(/[\s;]|^$/g, '_');
}

function isSpelledOut({ index }: ArraySort): boolean {
  return index.kind !== 'array' && bitCount(index) <= WIDEST_COPIED_ADDRESS;
}

/** btormc takes only a constant for all cells, so any other element is written to each cell where that is feasible. */
function isResetByElement({ op, sort, hasSymbol }: Term): boolean {
  return op === 'const-array' && !(hasSymbol && isSpelledOut(sort as ArraySort));
}

class Btor2Text {
  readonly lines: string[] = [];
  readonly states: (Sym | undefined)[] = [];
  private readonly shared = new Map<string, number>();
  private readonly nodes = new Map<Term, number>();
  private readonly names = new UniqueNames();

  constructor(machine: Machine) {
    this.sort(BOOL);
    for (const input of machine.inputs) this.nodes.set(apply(input), this.declare('input', input));
    for (const { symbol, init } of machine.registers) {
      // Reset values mention only states that have none, so this is the first use of a state that has one.
      const value = init && this.node(isResetByElement(init) ? init.args[0] : init);
      const state = this.node(apply(symbol));
      if (value) this.line(`init ${this.sort(symbol.sort)} ${state} ${value}`);
    }
    for (const { symbol, next } of machine.registers) {
      if (next) this.line(`next ${this.sort(symbol.sort)} ${this.node(apply(symbol))} ${this.node(next)}`);
    }
    for (const constraint of machine.constraints) this.line(`constraint ${this.node(constraint)}`);
    for (const { condition, name } of machine.bad) this.line(`bad ${this.node(condition)} ${spelled(name)}`);
    for (const { conditions, name } of machine.justice) {
      const ids = conditions.map((condition) => this.node(condition));
      this.line(['justice', ids.length, ...ids, spelled(name)].join(' '));
    }
  }

  /** Gives the line's id. */
  private line(text: string): number {
    const id = this.lines.length + 1;
    this.lines.push(`${id} ${text}`);
    return id;
  }

  private sharedLine(...words: (string | number)[]): number {
    const text = words.join(' ');
    return cached(this.shared, text, () => this.line(text));
  }

  private sort(sort: Sort): number {
    if (sort.kind !== 'array') return this.sharedLine('sort bitvec', bitCount(sort));
    return this.sharedLine('sort array', this.sort(sort.index), this.sort(sort.element));
  }

  private declare(keyword: 'input' | 'state', symbol: Sym): number {
    const { name, sort } = symbol;
    if (keyword === 'state') this.states.push(symbol);
    return this.line(`${keyword} ${this.sort(sort)} ${this.names.take(spelled(name))}`);
  }

  private node(root: Term): number {
    const combine = (term: Term, args: number[]): number => {
      if (isOperation(term)) return this.operation(term, args);
      if (term.op === 'apply') return this.declare('state', term.symbol);
      return this.sharedLine('const', this.sort(term.sort), binaryDigits(term));
    };
    return reduceTerm(root, combine, undefined, this.nodes);
  }

  private operation(term: Operation, args: readonly number[]): number {
    const sort = this.sort(term.sort);
    const chain = (keyword: string, ids: readonly number[]): number =>
      ids.reduce((left, right) => this.sharedLine(keyword, sort, left, right));
    if (term.op === 'and' || term.op === 'or') return chain(term.op, args);
    if (term.op === 'const-array') return this.filledArray(term, args[0]);
    if (term.op === 'distinct') {
      const pairs = args.flatMap((b, i) => args.slice(0, i).map((a) => this.sharedLine('neq', sort, a, b)));
      return chain('and', pairs);
    }
    // Booleans and one-bit words are the same here, so conversions between them vanish.
    const isBit = (position: number, digit: string): boolean =>
      term.args[position].op === 'literal' && binaryDigits(term.args[position]) === digit;
    if (term.op === '=' ? isBit(1, '1') : term.op === 'ite' && isBit(1, '1') && isBit(2, '0')) return args[0];
    return this.sharedLine(KEYWORDS[term.op] ?? term.op.replace(/^bv/, ''), sort, ...args, ...term.indices);
  }

  /** BTOR2 has constant arrays only as reset values, so this takes a state that never changes. */
  private filledArray(term: Term, element: number): number {
    const { index } = term.sort as ArraySort;
    const sort = this.sort(term.sort);
    let array = this.line(`state ${sort}`);
    this.states.push(undefined);
    this.line(`next ${sort} ${array} ${array}`);
    if (!term.hasSymbol) {
      this.line(`init ${sort} ${array} ${element}`);
      return array;
    }
    if (!isSpelledOut(term.sort as ArraySort)) {
      const construct = `a constant ${describeSort(term.sort)} of a varying element`;
      throw inexpressible('BTOR2', construct);
    }
    for (let cell = 0; cell < 2 ** bitCount(index); cell++) {
      array = this.sharedLine('write', sort, array, this.node(scalarValue(index, cell)), element);
    }
    return array;
  }
}
