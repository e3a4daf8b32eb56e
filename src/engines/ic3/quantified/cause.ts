// The cube that a counterexample to induction asks to have blocked: what in its first state makes the step possible.
import { all, eq, le, select } from '../../../logic/build.js';
import { BOOL, isNumeric } from '../../../logic/sort.js';
import { substitute } from '../../../logic/substitute.js';
import { apply, variable, type Sym, type Term } from '../../../logic/term.js';
import { evaluator } from '../../../logic/values.js';
import { project } from '../../../logic/mbp/index.js';
import type { Element, Literal } from '../../../protocols/lemmas/atom.js';
import type { Vocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { Cell } from './cells.js';
import type { Breach } from './frames.js';
import type { ExactInstance } from './instance.js';

/** For each variable of a formula, a position in its sort. */
type Positions = Map<Term, number>;

/** A lemma about finite cells is less likely to start an endless family. */
const THEORY_SURCHARGE = 1;

export class Causes {
  /** By cell and code. */
  private readonly tests = new Map<Cell, Literal[]>();

  constructor(
    private readonly instance: ExactInstance,
    private readonly vocabulary: Vocabulary,
    private readonly elements: readonly Element[],
  ) {}

  /** Every state with these literals has a step into the target. */
  of({ step, target }: Breach): Literal[] {
    const { instance } = this;
    const { cells } = instance;
    const { guard, pullBack } = instance.moveIn(step);
    const valueOf = (symbol: Sym): Term => cells.valueIn(step, cells.get(symbol));
    const isChoice = (leaf: Term): boolean =>
      leaf.op === 'apply' && instance.isChoice(cells.get(leaf.symbol));
    const formulas = [guard, pullBack(all(target.map((wire) => instance.formulaOf(wire))))];
    const cause = project(formulas, isChoice, { valueOf, evaluate: evaluator(valueOf) }).flatMap(
      (literal) => {
        const read = cells.within(literal);
        if (read.every((cell) => cell.domain))
          return read.map((cell) => this.valueTest(cell, step[cell.index]));
        return asBounds(literal).map((bound) => this.theoryLiteral(bound, read));
      },
    );
    return [...new Set(cause)];
  }

  /** The literal that says that a finite cell has this value. */
  private valueTest(cell: Cell, code: number): Literal {
    if (!this.tests.has(cell)) this.tests.set(cell, []);
    const tests = this.tests.get(cell)!;
    if (!tests[code]) {
      const positions: Positions = new Map();
      const reading = this.readingOf(cell, positions);
      const { sort } = reading;
      const value = sort.kind === 'uninterpreted' ? variable('#value', sort) : cell.domain![code];
      positions.set(value, code);
      tests[code] = this.literalFor(
        sort === BOOL ? reading : eq(reading, value),
        sort === BOOL && code === 0,
        positions,
      );
    }
    return tests[code];
  }

  private theoryLiteral(literal: Term, read: readonly Cell[]): Literal {
    const positions: Positions = new Map();
    const readings = new Map(read.map((cell) => [apply(cell.symbol), this.readingOf(cell, positions)]));
    const negated = literal.op === 'not';
    const found = this.literalFor(
      substitute(negated ? literal.args[0] : literal, readings),
      negated,
      positions,
    );
    return { ...found, cost: found.cost + THEORY_SURCHARGE };
  }

  /** The cell as a term of the protocol. New variables stand for its elements, and go into `positions`. */
  private readingOf({ origin, dimensions, positions: place }: Cell, positions: Positions): Term {
    const indices = dimensions.map((sort, dimension) => {
      if (sort.kind !== 'uninterpreted') return this.instance.cells.domainOf(sort)![place[dimension]];
      const name = variable(`#${positions.size}`, sort);
      positions.set(name, place[dimension]);
      return name;
    });
    const count = origin.parameters.length;
    return indices.slice(count).reduce(select, apply(origin, indices.slice(0, count)));
  }

  private literalFor(formula: Term, negated: boolean, positions: Positions): Literal {
    const { atom, variables } = this.vocabulary.atomOf(formula);
    const elements = variables.map((name) =>
      this.elements.find(({ sort, position }) => sort === name.sort && position === positions.get(name))!,
    );
    return { atom, elements, negated, cost: atom.cost };
  }
}

/** Half of an equation often suffices. */
function asBounds(literal: Term): Term[] {
  const [left, right] = literal.args;
  return literal.op === '=' && isNumeric(left.sort) ? [le(left, right), le(right, left)] : [literal];
}
