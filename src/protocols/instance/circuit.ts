// An and-inverter graph whose inputs ask whether a cell has a value. In an exact instance, other leaves are
// atoms of a theory, over the constants of symbolic cells.
import { Aig, HIGH, LOW } from '../../logic/aig/aig.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import type { Wire } from '../ground.js';
import { cached } from '../../support/cached.js';

/** A symbol at one tuple of arguments. */
export interface Cell {
  readonly symbol: Sym;
  /** Its place in a state. An open cell, which is an input or belongs to the next state, has none. */
  readonly offset: number | undefined;
  /** A symbolic cell has one: a constant that stands for whatever it holds. */
  readonly values: readonly Term[];
  /** For each value, whether the cell has it. */
  readonly wires: readonly Wire[];
}

export interface CellInput {
  readonly cell: Cell;
  readonly position: number;
}

export class Circuit extends Aig {
  /** By node; undefined for gates. */
  readonly inputs: (CellInput | undefined)[] = [undefined];
  /** By node. */
  readonly atoms = new Map<number, Term>();
  private readonly wiresOfAtoms = new Map<Term, Wire>();
  private readonly open: boolean[] = [false];
  private readonly marks: number[] = [0];
  private mark = 0;

  addCell(symbol: Sym, values: readonly Term[], offset: number | undefined): Cell {
    const wires: Wire[] = [];
    const cell = { symbol, offset, values, wires };
    const input = (position: number): Wire => {
      this.describeNode(offset === undefined, { cell, position });
      return this.leaf();
    };
    if (values.length > 2) wires.push(...values.map((_, position) => input(position)));
    else if (values.length === 1) wires.push(HIGH);
    else {
      const second = input(1);
      wires.push(second ^ 1, second);
    }
    return cell;
  }

  /** A leaf that no formula mentions. */
  addSwitch(): Wire {
    this.describeNode(false, undefined);
    return this.leaf();
  }

  /** The wire of a formula over the constants of symbolic cells. */
  atom(formula: Term): Wire {
    if (formula.op === 'literal') return formula === TRUE ? HIGH : LOW;
    if (formula.op === 'not') return this.atom(formula.args[0]) ^ 1;
    return cached(this.wiresOfAtoms, formula, () => {
      const wire = this.addSwitch();
      this.atoms.set(wire >> 1, formula);
      return wire;
    });
  }

  /** Whether it depends on an open cell that is not symbolic. */
  isOpen(wire: Wire): boolean {
    return this.open[wire >> 1];
  }

  override and(a: Wire, b: Wire): Wire {
    const wire = super.and(a, b);
    if (this.open.length < this.size) this.describeNode(this.isOpen(a) || this.isOpen(b), undefined);
    return wire;
  }

  /** As a conjunction, which `solve` can take apart. */
  override ite(condition: Wire, then: Wire, otherwise: Wire): Wire {
    if (then === otherwise) return then;
    if (then === HIGH) return this.or(condition, otherwise);
    if (otherwise === HIGH) return this.or(condition ^ 1, then);
    if (then === LOW) return this.and(condition ^ 1, otherwise);
    if (otherwise === LOW) return this.and(condition, then);
    return this.and(this.or(condition ^ 1, then), this.or(condition, otherwise));
  }

  /** The nodes below the wires, arguments first, without those that `skip` accepts and what only they reach. */
  nodesBelow(wires: readonly Wire[], skip?: (node: number) => boolean): number[] {
    const { marks, left, right } = this;
    const mark = ++this.mark;
    const nodes: number[] = [];
    for (const stack = wires.map((wire) => wire >> 1); stack.length > 0;) {
      const node = stack.pop()!;
      if (node < 0) nodes.push(-node);
      else if (node !== 0 && marks[node] !== mark && !skip?.(node)) {
        marks[node] = mark;
        if (this.isGate(node)) stack.push(-node, left[node] >> 1, right[node] >> 1);
        else nodes.push(node);
      }
    }
    return nodes;
  }

  openCellsOf(wires: readonly Wire[]): Set<Cell> {
    const cells = new Set<Cell>();
    for (const node of this.nodesBelow(wires, (below) => !this.open[below])) {
      const input = this.inputs[node];
      if (input) cells.add(input.cell);
    }
    return cells;
  }

  /** Replaces the wires of cells, all at once. `done` remembers the work, by node, from call to call. */
  substitute(
    wire: Wire,
    wiresOf: (cell: Cell) => readonly Wire[] | undefined,
    scope: 'open' | 'all',
    done: Map<number, Wire> = new Map(),
    imageOfAtom: (atom: Term) => Wire = (atom) => this.atom(atom),
  ): Wire {
    const image = (of: Wire): Wire => (done.get(of >> 1) ?? of & ~1) ^ (of & 1);
    if (done.has(wire >> 1)) return image(wire);
    for (const node of this.nodesBelow(
      [wire],
      (below) => done.has(below) || (scope === 'open' && !this.open[below]),
    )) {
      const input = this.inputs[node];
      if (input) done.set(node, wiresOf(input.cell)?.[input.position] ?? 2 * node);
      else if (!this.isGate(node)) done.set(node, imageOfAtom(this.atoms.get(node)!));
      else done.set(node, this.and(image(this.left[node]), image(this.right[node])));
    }
    return image(wire);
  }

  private describeNode(open: boolean, input: CellInput | undefined): void {
    this.inputs.push(input);
    this.open.push(open);
    this.marks.push(0);
  }
}
