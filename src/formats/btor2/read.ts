// Reads BTOR2 (Niemetz, Preiner, Wolf and Biere, CAV 2018).
import { LIMITS } from '../../support/limits.js';
import { SortError, constArray } from '../../logic/signature.js';
import { BOOL, arraySort, bitVecSort, describeSort, type Sort } from '../../logic/sort.js';
import type { Source } from '../../support/source.js';
import { apply, bitVec, constant, type Sym, type Term } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { modelOfSystem } from '../../model/model.js';
import { Line } from '../circuit/line.js';
import { systemOfMachine, type Bad, type Justice, type Machine } from '../circuit/machine.js';
import type { Reader } from '../format.js';
import { OPERATORS, asBoolean, asWord, extend, invert, slice } from './operators.js';
import { btor2Witness } from './witness.js';

const BIT = bitVecSort(1);
const FIXED_CONSTANTS = new Map([
  ['zero', 0n],
  ['one', 1n],
  ['ones', -1n],
]);
const NUMERALS = new Map([
  ['const', { form: /^[01]+$/, prefix: '0b', expected: 'binary digits' }],
  ['constd', { form: /^-?\d+$/, prefix: '', expected: 'a decimal number' }],
  ['consth', { form: /^[\da-f]+$/i, prefix: '0x', expected: 'hexadecimal digits' }],
]);
const INDEXED = new Set(['slice', 'uext', 'sext']);

export const read: Reader = (source) => {
  const nodes = new Nodes();
  for (const line of linesOf(source)) {
    try {
      nodes.add(line);
    } catch (error) {
      throw error instanceof SortError ? line.error('sort', error.message) : error;
    }
  }
  const machine = nodes.machine();
  return {
    model: modelOfSystem(systemOfMachine(machine, nodes.names)),
    witness: btor2Witness(machine, nodes.labels),
  };
};

/** Without comments and empty lines. */
function* linesOf(source: Source): Generator<Line> {
  for (const { 0: text, index } of source.text.matchAll(/[^\n]+/g)) {
    const line = new Line(source, index, text.split(';', 1)[0]);
    if (!line.isDone) yield line;
  }
}

class Nodes {
  readonly names = new UniqueNames();
  readonly labels = new Map<Sym, string>();
  private readonly ids = new Set<number>();
  private readonly sorts = new Map<number, { sort: Sort; size: number }>();
  private readonly terms = new Map<number, Term>();
  private readonly registers = new Map<number, { symbol: Sym; init?: Term; next?: Term }>();
  private readonly inputs: Sym[] = [];
  private readonly constraints: Term[] = [];
  private readonly fairness: Term[] = [];
  private readonly bad: Bad[] = [];
  private readonly justice: Justice[] = [];

  machine(): Machine {
    const { inputs, constraints, bad, fairness } = this;
    const justice = this.justice.map((each) => ({ ...each, conditions: [...each.conditions, ...fairness] }));
    return { inputs, registers: [...this.registers.values()], constraints, bad, justice };
  }

  add(line: Line): void {
    const id = Number(line.match(/^0*[1-9]\d{0,14}$/, 'a positive id'));
    if (this.ids.has(id)) throw line.error('duplicate-name', `the id ${id} is used twice`);
    this.ids.add(id);
    const keyword = line.word('a keyword');
    if (keyword === 'sort') this.declareSort(id, line);
    else if (keyword === 'input' || keyword === 'state') this.declare(id, keyword, line);
    else if (keyword === 'init' || keyword === 'next') this.assign(keyword, line);
    else if (keyword === 'constraint') this.constraints.push(this.condition(line));
    else if (keyword === 'fair') this.fairness.push(this.condition(line));
    else if (keyword === 'output') this.operand(line);
    else if (keyword === 'bad') {
      const condition = this.condition(line);
      this.bad.push({ condition, name: line.rest() || `b${this.bad.length}`, location: line.location });
    } else if (keyword === 'justice') {
      const conditions: Term[] = [];
      for (let left = line.number('a count'); left > 0; left--) conditions.push(this.condition(line));
      this.justice.push({
        conditions,
        name: line.rest() || `j${this.justice.length}`,
        location: line.location,
      });
    } else this.terms.set(id, this.expression(keyword, line));
  }

  private declareSort(id: number, line: Line): void {
    if (line.match(/^(bitvec|array)$/, 'bitvec or array') === 'bitvec') {
      const width = this.bitCount(line, 'a width');
      if (width === 0) throw line.error('sort', 'a bit-vector has at least one bit');
      this.sorts.set(id, { sort: bitVecSort(width), size: 1 });
      return;
    }
    const [index, element] = [this.sortEntry(line), this.sortEntry(line)];
    const size = index.size + element.size;
    if (size > LIMITS.binderNesting) throw line.error('limit', 'the array sort is nested too deeply');
    this.sorts.set(id, { sort: arraySort(index.sort, element.sort), size });
  }

  private declare(id: number, keyword: 'input' | 'state', line: Line): void {
    const { sort } = this.sortEntry(line);
    const label = line.rest();
    const symbol = constant(this.names.take(label || `${keyword}${id}`), sort === BIT ? BOOL : sort);
    if (label) this.labels.set(symbol, label.split(/\s/)[0]);
    if (keyword === 'input') this.inputs.push(symbol);
    else this.registers.set(id, { symbol });
    this.terms.set(id, apply(symbol));
  }

  private assign(keyword: 'init' | 'next', line: Line): void {
    const { sort } = this.sortEntry(line);
    const id = line.number('the id of a state');
    const register = this.registers.get(id);
    if (!register) throw line.error('unknown-name', `${id} is no state`);
    if (register[keyword]) throw line.error('duplicate-name', `the state ${id} has a second ${keyword}`);
    expectSort(apply(register.symbol), sort);
    let value = this.operand(line);
    if (keyword === 'init' && sort.kind === 'array' && value.sort !== sort) {
      value = constArray(sort.index, asWord(expectSort(value, sort.element)));
    }
    register[keyword] = sort === BIT ? asBoolean(value) : expectSort(value, sort);
  }

  private expression(keyword: string, line: Line): Term {
    const operator = OPERATORS.get(keyword);
    const isConstant = FIXED_CONSTANTS.has(keyword) || NUMERALS.has(keyword);
    if (!operator && !isConstant && !INDEXED.has(keyword)) throw line.error('syntax', 'unknown operator');
    const { sort } = this.sortEntry(line);
    if (isConstant) return this.literal(keyword, sort, line);
    const args = Array.from({ length: operator?.arity ?? 1 }, () => this.operand(line));
    if (operator) return expectSort(operator.meaning(...args), sort);
    const term =
      keyword === 'slice'
        ? slice(args[0], this.bitCount(line, 'the upper bit'), this.bitCount(line, 'the lower bit'))
        : extend(keyword === 'uext' ? 'zero_extend' : 'sign_extend', args[0], this.bitCount(line, 'a width'));
    return expectSort(term, sort);
  }

  private literal(keyword: string, sort: Sort, line: Line): Term {
    if (sort.kind !== 'bitvec') throw line.error('sort', 'a constant is a bit-vector');
    const numeral = NUMERALS.get(keyword);
    if (!numeral) return bitVec(FIXED_CONSTANTS.get(keyword)!, sort.width);
    const digits = line.match(numeral.form, numeral.expected);
    if (digits.length > LIMITS.numeralLength) throw line.error('limit', 'the number has too many digits');
    const value = BigInt(numeral.prefix + digits);
    const fits =
      keyword === 'const'
        ? digits.length === sort.width
        : value === BigInt.asUintN(sort.width, value) || value === BigInt.asIntN(sort.width, value);
    if (!fits) throw line.error('sort', `the constant is no bit-vector of width ${sort.width}`);
    return bitVec(value, sort.width);
  }

  private bitCount(line: Line, expected: string): number {
    const count = line.number(expected);
    if (count > LIMITS.bitWidth)
      throw line.error('limit', `a bit-vector has at most ${LIMITS.bitWidth} bits`);
    return count;
  }

  private sortEntry(line: Line): { sort: Sort; size: number } {
    const id = line.number('the id of a sort');
    const entry = this.sorts.get(id);
    if (!entry) throw line.error('unknown-name', `no earlier line declares the sort ${id}`);
    return entry;
  }

  private operand(line: Line): Term {
    const id = Number(line.match(/^-?\d{1,15}$/, 'the id of a node'));
    const term = this.terms.get(Math.abs(id));
    if (!term) throw line.error('unknown-name', `no earlier line gives the node ${Math.abs(id)} a value`);
    return id < 0 ? invert(term) : term;
  }

  private condition(line: Line): Term {
    return asBoolean(this.operand(line));
  }
}

function expectSort(term: Term, sort: Sort): Term {
  const actual = term.sort === BOOL ? BIT : term.sort;
  if (actual !== sort)
    throw new SortError(`expected ${describeSort(sort)}, but found ${describeSort(actual)}`);
  return term;
}
