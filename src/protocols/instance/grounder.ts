// Turns terms into wires, with quantifiers expanded over a finite instance.
import { eq, fold } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import type { Rational } from '../../logic/rational.js';
import { make } from '../../logic/signature.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import {
  FALSE,
  TRUE,
  isBinder,
  numberOf,
  type Application,
  type Binder,
  type Sym,
  type Term,
  type Variable,
} from '../../logic/term.js';
import { evaluator, isGround } from '../../logic/values.js';
import { Unsupported } from '../../support/unsupported.js';
import { HIGH, LOW } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';
import type { Cell, Circuit } from './circuit.js';
import type { Definitions } from '../definitions.js';
import type { Layout } from './layout.js';
import { LARGEST_CIRCUIT, SMALLEST_REMEMBERED } from '../tuning.js';

/** For each value that a term can have, when it has it. A symbolic value is a term over the cells' constants. */
export type Cases = ReadonlyMap<Term, Wire>;

/** A wire for a formula, and cases for any other term. */
type Value = Wire | Cases;

/** One way to read an equality: the open cell has the value whose wire is high. */
export interface Equation {
  readonly cell: Cell;
  readonly wires: readonly Wire[];
  /** Whether the value is among the cell's: a number may fall outside the instance's range. */
  readonly fits: Wire;
}

/** What the grounders of one instance share. */
interface Parts {
  readonly circuit: Circuit;
  readonly layout: Layout;
  readonly definitions: Definitions;
  readonly deadline: Deadline;
}

const DEEPEST = 600;
const STEPS_BETWEEN_CHECKS = 4096;

export class Grounder {
  readonly equations = new Map<Wire, Equation[]>();
  /** The sides of the equalities of symbolic values. */
  readonly symbolicEquations = new Map<Wire, readonly [Cases, Cases]>();
  private readonly positions = new Map<Variable, number>();
  private readonly known = new Map<Term, Map<number, Value>>();
  private readonly casesOfCell = new Map<Cell, Cases>();
  private readonly cellOfCases = new Map<Cases, Cell>();
  private readonly constants = new Map<Term, Cases>();
  private readonly circuit: Circuit;
  private readonly layout: Layout;
  private depth = 0;
  private steps = 0;

  /** `resolve` gives the symbol whose cells stand for a symbol. */
  constructor(
    private readonly parts: Parts,
    private readonly resolve: (symbol: Sym) => Sym = (symbol) => symbol,
  ) {
    this.circuit = parts.circuit;
    this.layout = parts.layout;
  }

  /** The formula, with its free variables at these positions of their sorts. */
  wireOf(formula: Term, variables: readonly Variable[] = [], positions: readonly number[] = []): Wire {
    this.depth = 0;
    variables.forEach((variable, i) => this.positions.set(variable, positions[i]));
    return this.wire(formula);
  }

  private wire(formula: Term): Wire {
    return this.value(formula) as Wire;
  }

  private cases(term: Term): Cases {
    const value = this.value(term);
    if (typeof value !== 'number') return value;
    const cases = new Map<Term, Wire>();
    if (value !== HIGH) cases.set(FALSE, value ^ 1);
    if (value !== LOW) cases.set(TRUE, value);
    return cases;
  }

  private constant(value: Term): Value {
    if (value.sort === BOOL) return value === TRUE ? HIGH : LOW;
    let cases = this.constants.get(value);
    if (!cases) this.constants.set(value, (cases = new Map([[value, HIGH]])));
    return cases;
  }

  private value(term: Term): Value {
    if (term.op === 'variable')
      return this.constant(this.layout.valuesOf(term.sort)[this.positions.get(term)!]);
    if (term.op === 'literal') return this.constant(term);
    if (++this.steps % STEPS_BETWEEN_CHECKS === 0) {
      this.parts.deadline.check();
      if (this.circuit.size > LARGEST_CIRCUIT) throw new Unsupported('the finite instance is too large');
    }
    if (term.size < SMALLEST_REMEMBERED) return this.compute(term);
    let key = 0;
    for (const free of term.freeVariables)
      key = key * this.layout.valuesOf(free.sort).length + this.positions.get(free)!;
    if (key > Number.MAX_SAFE_INTEGER) throw new Unsupported('too many variables are bound at once');
    let values = this.known.get(term);
    if (!values) this.known.set(term, (values = new Map()));
    let value = values.get(key);
    if (value === undefined) {
      if (++this.depth > DEEPEST) throw new Unsupported('a formula is nested too deeply');
      values.set(key, (value = this.compute(term)));
      this.depth--;
    }
    return value;
  }

  private compute(term: Term): Value {
    const { circuit } = this;
    const [a, b] = term.args;
    switch (term.op) {
      case 'not':
        return this.wire(a) ^ 1;
      case 'and':
      case 'or': {
        const flip = term.op === 'or' ? 1 : 0;
        let all = HIGH;
        for (let i = 0; i < term.args.length && all !== LOW; i++)
          all = circuit.and(all, this.wire(term.args[i]) ^ flip);
        return all ^ flip;
      }
      case '=>': {
        const premise = this.wire(a);
        return premise === LOW ? HIGH : circuit.or(premise ^ 1, this.wire(b));
      }
      case 'xor':
        return this.equal(a, b) ^ 1;
      case '=':
        return this.equal(a, b);
      case 'distinct':
        return circuit.all(
          term.args.flatMap((x, i) => term.args.slice(0, i).map((y) => this.equal(x, y) ^ 1)),
        );
      case '<':
      case '<=':
        return this.layout.isSymbolic(a.sort) ? this.operation(term) : this.compare(a, b, term.op === '<');
      case 'ite':
        return this.choose(term);
      case 'forall':
      case 'exists':
        return this.expand(term);
      case 'apply':
        return this.application(term);
      default:
        // Partial sums have few values, where the tuples of all summands would be many.
        if (term.op === '+' && term.args.length > 2)
          return this.value(make('+', [a, make('+', term.args.slice(1))]));
        return this.operation(term);
    }
  }

  private operation(term: Term): Value {
    const { layout } = this;
    const isSymbolic = layout.isSymbolic(term.sort);
    if (isBinder(term) || (term.sort.kind === 'array' && !isSymbolic))
      throw new Unsupported('arrays have no finite instance');
    return this.overArguments(term.args, term.sort, (values) => {
      const result = fold(term, values);
      if (isSymbolic || result.op === 'literal' || (result.op === 'construct' && result.args.length === 0))
        return this.constant(result);
      if (!term.args.some(({ sort }) => layout.isSymbolic(sort)) || term.sort.kind === 'uninterpreted')
        throw new Unsupported(`${term.op} has no fixed value for some arguments`);
      if (term.sort === BOOL) return this.atom(result);
      return new Map(layout.valuesOf(term.sort).map((value) => [value, this.atom(eq(result, value))]));
    });
  }

  /** Folding leaves comparisons of arrays and of datatypes, and as a free atom a ground one could go either way. */
  private atom(formula: Term): Wire {
    const isComputable = formula.op !== 'literal' && isGround(formula);
    return this.circuit.atom(
      isComputable ? evaluator(() => undefined, this.layout.universe)(formula) : formula,
    );
  }

  private choose(term: Term): Value {
    const condition = this.wire(term.args[0]);
    if (condition === HIGH || condition === LOW) return this.value(term.args[condition === HIGH ? 1 : 2]);
    const [then, otherwise] = [this.value(term.args[1]), this.value(term.args[2])];
    if (typeof then === 'number') return this.circuit.ite(condition, then, otherwise as Wire);
    const other = otherwise as Cases;
    const cases = new Map<Term, Wire>();
    for (const value of new Set([...then.keys(), ...other.keys()]))
      cases.set(value, this.circuit.ite(condition, then.get(value) ?? LOW, other.get(value) ?? LOW));
    return cases;
  }

  /** In as many gates as the sides have values, not as they have pairs of values. */
  private compare(left: Term, right: Term, isStrict: boolean): Wire {
    const { circuit } = this;
    const ascending = (term: Term): [Rational, Wire][] =>
      [...this.cases(term)]
        .map(([value, wire]): [Rational, Wire] => [numberOf(value)!, wire])
        .sort((a, b) => a[0].compare(b[0]));
    const smaller = ascending(left);
    let isBelow = LOW;
    let holds = LOW;
    for (const [bound, wire] of ascending(right)) {
      while (smaller.length > 0 && smaller[0][0].compare(bound) < (isStrict ? 0 : 1))
        isBelow = circuit.or(isBelow, smaller.shift()![1]);
      holds = circuit.or(holds, circuit.and(wire, isBelow));
    }
    return holds;
  }

  private expand(quantifier: Binder): Wire {
    const { bound } = quantifier;
    bound.forEach(({ sort }) => this.layout.sizeOf(sort));
    const flip = quantifier.op === 'exists' ? 1 : 0;
    let all = HIGH;
    this.layout.someAssignment(bound, (positions) => {
      all = this.circuit.and(all, (this.valueWith(quantifier.args[0], bound, positions) as Wire) ^ flip);
      return all === LOW;
    });
    return all ^ flip;
  }

  private valueWith(term: Term, variables: readonly Variable[], positions: readonly number[]): Value {
    const outer = variables.map((variable) => this.positions.get(variable) ?? 0);
    variables.forEach((variable, i) => this.positions.set(variable, positions[i]));
    const value = this.value(term);
    variables.forEach((variable, i) => this.positions.set(variable, outer[i]));
    return value;
  }

  /** Splits into one case for each tuple of the arguments' values. */
  private overArguments(
    args: readonly Term[],
    sort: Sort,
    valueAt: (values: readonly Term[]) => Value,
  ): Value {
    const { circuit } = this;
    let tuples = [{ values: [] as Term[], when: HIGH }];
    for (const argument of args) {
      const cases = [...this.cases(argument)];
      if (tuples.length * cases.length > LARGEST_CIRCUIT / 100)
        throw new Unsupported('a term has too many cases');
      tuples = tuples.flatMap(({ values, when }) =>
        cases.map(([value, wire]) => ({ values: [...values, value], when: circuit.and(when, wire) })),
      );
    }
    if (tuples.length === 1) return valueAt(tuples[0].values);
    if (sort === BOOL)
      return circuit.any(tuples.map(({ values, when }) => circuit.and(when, valueAt(values) as Wire)));
    const merged = new Map<Term, Wire>();
    for (const { values, when } of tuples)
      for (const [value, wire] of valueAt(values) as Cases)
        merged.set(value, circuit.or(merged.get(value) ?? LOW, circuit.and(when, wire)));
    return merged;
  }

  private application({ symbol, args }: Application): Value {
    const { layout } = this;
    if (args.every((arg) => arg.op === 'variable'))
      return this.read(
        symbol,
        args.map((arg) => this.positions.get(arg)!),
      );
    for (const { sort } of args) if (layout.isSymbolic(sort)) layout.sizeOf(sort);
    return this.overArguments(args, symbol.sort, (values) =>
      this.read(
        symbol,
        values.map((value) => layout.valuesOf(value.sort).indexOf(value)),
      ),
    );
  }

  private read(symbol: Sym, positions: readonly number[]): Value {
    const definition = this.parts.definitions.of(symbol);
    if (definition) return this.valueWith(definition.body, definition.parameters, positions);
    const index = symbol.parameters.reduce(
      (sum, sort, i) => sum * this.layout.sizeOf(sort) + positions[i],
      0,
    );
    const cell = this.layout.cellsOf(this.resolve(symbol))[index];
    if (symbol.sort === BOOL) return cell.wires[1];
    let cases = this.casesOfCell.get(cell);
    if (!cases) {
      cases = new Map(cell.values.map((value, position) => [value, cell.wires[position]]));
      this.casesOfCell.set(cell, cases);
      this.cellOfCases.set(cases, cell);
    }
    return cases;
  }

  private equal(a: Term, b: Term): Wire {
    const { circuit } = this;
    const [left, right] = [this.value(a), this.value(b)];
    if (left === right) return HIGH;
    if (this.layout.isSymbolic(a.sort)) {
      const wire = this.overArguments([a, b], BOOL, ([x, y]) => this.atom(eq(x, y))) as Wire;
      this.symbolicEquations.set(wire, [left as Cases, right as Cases]);
      return wire;
    }
    let equality = LOW;
    if (typeof left === 'number') equality = circuit.ite(left, right as Wire, (right as Wire) ^ 1);
    else
      for (const [value, wire] of left)
        equality = circuit.or(equality, circuit.and(wire, (right as Cases).get(value) ?? LOW));
    if (circuit.isOpen(equality) && !this.equations.has(equality))
      this.equations.set(equality, [...this.equationFor(left, right), ...this.equationFor(right, left)]);
    return equality;
  }

  private equationFor(side: Value, other: Value): Equation[] {
    const cell = typeof side === 'number' ? this.circuit.inputs[side >> 1]?.cell : this.cellOfCases.get(side);
    if (!cell || cell.offset !== undefined) return [];
    if (typeof other === 'number') {
      if (cell.wires.length > 2) return [];
      return [{ cell, wires: cell.wires.map((wire) => (wire === side ? other : other ^ 1)), fits: HIGH }];
    }
    const outside = [...other].filter(([value]) => !cell.values.includes(value)).map(([, wire]) => wire);
    const wires = cell.values.map((value) => other.get(value) ?? LOW);
    return [{ cell, wires, fits: this.circuit.any(outside) ^ 1 }];
  }
}
