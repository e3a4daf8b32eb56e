// Turns terms into wires, with quantifiers expanded over a finite instance.
import { eq, fold } from '../../logic/build.js';
import { pairsOf } from '../../logic/cardinality.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { make } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import {
  TRUE,
  isBinder,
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
import { areEqual, asCases, chosen, isLess, overTuples, type Cases, type GroundValue } from './cases.js';
import type { Cell, Circuit } from './circuit.js';
import type { Definitions } from '../definitions.js';
import type { Layout } from './layout.js';
import { LARGEST_CIRCUIT, SMALLEST_REMEMBERED } from '../tuning.js';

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
  private readonly known = new Map<Term, Map<number, GroundValue>>();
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

  private readonly cases = (term: Term): Cases => asCases(this.value(term));

  private constant(value: Term): GroundValue {
    if (value.sort === BOOL) return value === TRUE ? HIGH : LOW;
    return cached(this.constants, value, () => new Map([[value, HIGH]]));
  }

  private value(term: Term): GroundValue {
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
    const values = cached(this.known, term, () => new Map());
    let value = values.get(key);
    if (value === undefined) {
      if (++this.depth > DEEPEST) throw new Unsupported('a formula is nested too deeply');
      values.set(key, (value = this.compute(term)));
      this.depth--;
    }
    return value;
  }

  private compute(term: Term): GroundValue {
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
        return circuit.all(pairsOf(term.args).map(([x, y]) => this.equal(y, x) ^ 1));
      case '<':
      case '<=':
        if (this.layout.isSymbolic(a.sort)) return this.operation(term);
        return isLess(circuit, this.cases(a), this.cases(b), term.op === '<');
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

  private operation(term: Term): GroundValue {
    const { layout } = this;
    const isSymbolic = layout.isSymbolic(term.sort);
    if (isBinder(term) || (term.sort.kind === 'array' && !isSymbolic))
      throw new Unsupported('arrays have no finite instance');
    return overTuples(this.circuit, term.args.map(this.cases), term.sort, (values) => {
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

  private choose(term: Term): GroundValue {
    const condition = this.wire(term.args[0]);
    if (condition === HIGH || condition === LOW) return this.value(term.args[condition === HIGH ? 1 : 2]);
    return chosen(this.circuit, condition, this.value(term.args[1]), this.value(term.args[2]));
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

  private valueWith(term: Term, variables: readonly Variable[], positions: readonly number[]): GroundValue {
    const outer = variables.map((variable) => this.positions.get(variable) ?? 0);
    variables.forEach((variable, i) => this.positions.set(variable, positions[i]));
    const value = this.value(term);
    variables.forEach((variable, i) => this.positions.set(variable, outer[i]));
    return value;
  }

  private application({ symbol, args }: Application): GroundValue {
    const { layout } = this;
    if (args.every((arg) => arg.op === 'variable'))
      return this.read(
        symbol,
        args.map((arg) => this.positions.get(arg)!),
      );
    for (const { sort } of args) if (layout.isSymbolic(sort)) layout.sizeOf(sort);
    return overTuples(this.circuit, args.map(this.cases), symbol.sort, (values) =>
      this.read(
        symbol,
        values.map((value) => layout.valuesOf(value.sort).indexOf(value)),
      ),
    );
  }

  private read(symbol: Sym, positions: readonly number[]): GroundValue {
    const definition = this.parts.definitions.of(symbol);
    if (definition) return this.valueWith(definition.body, definition.parameters, positions);
    const index = symbol.parameters.reduce(
      (sum, sort, i) => sum * this.layout.sizeOf(sort) + positions[i],
      0,
    );
    const cell = this.layout.cellsOf(this.resolve(symbol))[index];
    if (symbol.sort === BOOL) return cell.wires[1];
    return cached(this.casesOfCell, cell, () => {
      const cases = new Map(cell.values.map((value, position) => [value, cell.wires[position]]));
      this.cellOfCases.set(cases, cell);
      return cases;
    });
  }

  private equal(a: Term, b: Term): Wire {
    const { circuit } = this;
    const [left, right] = [this.value(a), this.value(b)];
    if (left === right) return HIGH;
    if (this.layout.isSymbolic(a.sort)) {
      const sides = [left as Cases, right as Cases] as const;
      const wire = overTuples(circuit, sides, BOOL, ([x, y]) => this.atom(eq(x, y))) as Wire;
      this.symbolicEquations.set(wire, sides);
      return wire;
    }
    const equality = areEqual(circuit, left, right);
    if (circuit.isOpen(equality) && !this.equations.has(equality))
      this.equations.set(equality, [...this.equationFor(left, right), ...this.equationFor(right, left)]);
    return equality;
  }

  private equationFor(side: GroundValue, other: GroundValue): Equation[] {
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
