// Compiles an action to JavaScript, once for all its renamings. The code is made of numbers alone.
import { HIGH, LOW } from '../../logic/aig/aig.js';
import type { Wire } from '../ground.js';
import type { Cell, Circuit, CellInput } from '../instance/circuit.js';
import type { Action, Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';
import type { LazyEvaluator } from '../instance/lazy-evaluator.js';
import type { Renaming } from '../instance/symmetry.js';

/** The position of each of an action's choices. */
export type Choices = Uint8Array;

export type Guard = (state: State, choices: Choices, renaming: Renaming) => boolean;

/** `next` must start as a copy of `state`. */
export type Update = (state: State, choices: Choices, renaming: Renaming, next: State) => void;

const DEEPEST_EXPRESSION = 40;
const LARGEST_COMPILED = 100;

/**
 * The conjuncts are tested one by one, the smallest first, so that a disabled action costs little. Large ones
 * are interpreted, which visits few of their gates.
 */
export function compileGuard(instance: Instance, action: Action, evaluator: LazyEvaluator): Guard {
  const { circuit, symmetry } = instance;
  const sized = circuit
    .conjuncts(action.guard)
    .map((wire) => ({ wire, size: circuit.nodesBelow([wire]).length }));
  sized.sort((a, b) => a.size - b.size);
  const small = sized.filter(({ size }) => size <= LARGEST_COMPILED).map(({ wire }) => wire);
  const large = sized.slice(small.length).map(({ wire }) => wire);
  const code = new Code(instance, action.choices, small);
  for (const conjunct of small) code.add(`if (${code.expression(conjunct ^ 1)}) return false;`);
  code.add('return true;');
  const compiled = code.compile() as Guard;
  if (large.length === 0) return compiled;
  return (state, choices, renaming) => {
    if (!compiled(state, choices, renaming)) return false;
    evaluator.reset((leaf) => {
      const { cell, position } = circuit.inputs[leaf]!;
      return cell.offset === undefined
        ? choices[action.choices.indexOf(cell)] === position
        : state[renaming.offsets[cell.offset]] === symmetry.renamed(renaming, cell.symbol.sort, position);
    });
    return large.every((wire) => evaluator.isHigh(wire));
  };
}

export function compileUpdate(instance: Instance, action: Action): Update {
  const code = new Code(instance, action.choices, [...action.updates.values()].flat());
  for (const [cell, wires] of action.updates) {
    const [first = 0, ...others] = [...wires.keys()].filter((position) => wires[position] !== LOW);
    const tests = others.map(
      (position) => `${code.expression(wires[position])} ? ${code.position(cell, position)} : `,
    );
    code.add(`t[o[${cell.offset}]] = ${tests.join('')}${code.position(cell, first)};`);
  }
  return code.compile() as Update;
}

/** Gates with one use are written in place, where `&&` can skip them. The others get a variable. */
class Code {
  private readonly circuit: Circuit;
  private readonly lines = ['const o = r.offsets, p = r.positions;'];
  private readonly uses = new Map<number, number>();
  private readonly written = new Map<number, { text: string; depth: number }>();
  private readonly choiceNumbers: ReadonlyMap<Cell, number>;

  constructor(
    private readonly instance: Instance,
    choices: readonly Cell[],
    roots: readonly Wire[],
  ) {
    const circuit = (this.circuit = instance.circuit);
    this.choiceNumbers = new Map(choices.map((cell, number) => [cell, number]));
    const below = circuit
      .nodesBelow(roots)
      .filter((node) => circuit.isGate(node))
      .flatMap((node) => [circuit.left[node], circuit.right[node]]);
    for (const wire of [...roots, ...below]) this.uses.set(wire >> 1, (this.uses.get(wire >> 1) ?? 0) + 1);
  }

  add(line: string): void {
    this.lines.push(line);
  }

  /** A function of the state, the choices, the renaming and the next state. */
  compile(): unknown {
    return new Function('s', 'c', 'r', 't', this.lines.join('\n'));
  }

  expression(wire: Wire): string {
    if (wire === LOW || wire === HIGH) return String(wire === HIGH);
    for (const node of this.circuit.nodesBelow([wire], (below) => this.written.has(below))) this.write(node);
    return this.operand(wire);
  }

  /** Of a value of the cell, renamed. */
  position(cell: Cell, position: number): string {
    const index = this.instance.symmetry.elementIndex(cell.symbol.sort, position);
    return index === undefined ? `${position}` : `p[${index}]`;
  }

  private operand(wire: Wire): string {
    return (wire & 1 ? '!' : '') + this.written.get(wire >> 1)!.text;
  }

  private test({ cell, position }: CellInput): string {
    return cell.offset === undefined
      ? `(c[${this.choiceNumbers.get(cell)}] === ${position})`
      : `(s[o[${cell.offset}]] === ${this.position(cell, position)})`;
  }

  private write(node: number): void {
    const input = this.circuit.inputs[node];
    if (input) {
      this.written.set(node, { text: this.test(input), depth: 0 });
      return;
    }
    const sides = [this.circuit.left[node], this.circuit.right[node]];
    const text = `(${sides.map((side) => this.operand(side)).join(' && ')})`;
    const depth = 1 + Math.max(...sides.map((side) => this.written.get(side >> 1)!.depth));
    if (this.uses.get(node) === 1 && depth < DEEPEST_EXPRESSION) this.written.set(node, { text, depth });
    else {
      this.add(`const g${node} = ${text};`);
      this.written.set(node, { text: `g${node}`, depth: 0 });
    }
  }
}
