// The cube that a counterexample to induction asks to have blocked: what in its first state makes the step possible.
import { eq, le, not } from '../../../logic/build.js';
import { BOOL, isNumeric } from '../../../logic/sort.js';
import { substitute } from '../../../logic/substitute.js';
import { apply, variable, type Sym, type Term } from '../../../logic/term.js';
import { evaluator } from '../../../logic/values.js';
import { project } from '../../../logic/mbp/index.js';
import type { Element, ElementLiteral } from '../../../protocols/lemmas/atom.js';
import type { AtomVocabulary } from '../../../protocols/lemmas/vocabulary.js';
import type { InstanceCti } from '../../../protocols/consecution.js';
import type { Cell } from '../../../protocols/instance/circuit.js';
import type { Instance } from '../../../protocols/instance/instance.js';
import { symbolsIn } from '../../../logic/walk.js';
import { cached } from '../../../support/cached.js';
import { THEORY_SURCHARGE } from './tuning.js';

/** For each variable of a formula, a position in its sort. */
type Positions = Map<Term, number>;

export class Causes {
  /** By cell and code. */
  private readonly tests = new Map<Cell, ElementLiteral[]>();

  constructor(
    private readonly instance: Instance,
    private readonly vocabulary: AtomVocabulary,
    private readonly elements: readonly Element[],
  ) {}

  /** Every state with these literals has a step that breaks the lemma. Choices go by model-based projection (MBP). */
  of({ state, reasons }: InstanceCti): ElementLiteral[] {
    const { circuit, layout } = this.instance;
    const finite: ElementLiteral[] = [];
    const atoms: Term[] = [];
    for (const wire of reasons) {
      const atom = circuit.atoms.get(wire >> 1);
      const cell = circuit.inputs[wire >> 1]?.cell;
      if (atom) atoms.push(wire & 1 ? not(atom) : atom);
      else if (cell?.offset !== undefined) finite.push(this.valueTest(cell, state.positions[cell.offset]));
    }
    const valueOf = (constant: Sym): Term => state.constants.get(constant)!;
    const isChoice = (leaf: Term): boolean =>
      leaf.op === 'apply' && layout.symbolicCells.get(leaf.symbol)?.offset === undefined;
    const bounds = project(atoms, isChoice, { valueOf, evaluate: evaluator(valueOf) }).flatMap(asBounds);
    return [...new Set(finite), ...bounds.map((bound) => this.theoryLiteral(bound))];
  }

  /** The literal that says that a finite cell has this value. */
  private valueTest(cell: Cell, code: number): ElementLiteral {
    const tests = cached(this.tests, cell, (): ElementLiteral[] => []);
    if (!tests[code]) {
      const positions: Positions = new Map();
      const reading = this.readingOf(cell, positions);
      const { sort } = reading;
      const value = sort.kind === 'uninterpreted' ? variable('#value', sort) : cell.values[code];
      positions.set(value, code);
      tests[code] = this.literalFor(
        sort === BOOL ? reading : eq(reading, value),
        sort === BOOL && code === 0,
        positions,
      );
    }
    return tests[code];
  }

  private theoryLiteral(literal: Term): ElementLiteral {
    const read = [...symbolsIn(literal)].map((constant) => this.instance.layout.symbolicCells.get(constant)!);
    const positions: Positions = new Map();
    const readings = new Map(read.map((cell) => [cell.values[0], this.readingOf(cell, positions)]));
    const negated = literal.op === 'not';
    const found = this.literalFor(
      substitute(negated ? literal.args[0] : literal, readings),
      negated,
      positions,
    );
    return { ...found, cost: found.cost + THEORY_SURCHARGE };
  }

  /** The cell as a term of the protocol. New variables stand for its elements, and go into `positions`. */
  private readingOf(cell: Cell, positions: Positions): Term {
    const { layout } = this.instance;
    const place = layout.argumentsOf(cell);
    const indices = cell.symbol.parameters.map((sort, dimension) => {
      if (sort.kind !== 'uninterpreted') return layout.valuesOf(sort)[place[dimension]];
      const name = variable(`#${positions.size}`, sort);
      positions.set(name, place[dimension]);
      return name;
    });
    return apply(cell.symbol, indices);
  }

  private literalFor(formula: Term, negated: boolean, positions: Positions): ElementLiteral {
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
