// A protocol on a finite universe, with its numbers and other theories exact: ground formulas over numbered cells.
import { all, any, and, eq, fold, ite, not } from '../../../logic/build.js';
import type { Deadline } from '../../../support/deadline.js';
import { enumSort } from '../../../logic/sort.js';
import { symbolSubstitution } from '../../../logic/substitute.js';
import { FALSE, apply, constant, type Sym, type Term, type Variable } from '../../../logic/term.js';
import { evaluator, type Universe, type Valuation } from '../../../logic/values.js';
import { mentions, symbolsIn } from '../../../logic/walk.js';
import type { Trace } from '../../../model/evidence.js';
import type { Rule } from '../../../model/system.js';
import { Grounding } from '../../../transforms/grounding.js';
import { owns } from '../../../model/ownership.js';
import type { Ground, Wire } from '../../../protocols/ground.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { Unsupported } from '../../../support/unsupported.js';
import type { Action } from './actions.js';
import { Cells, type Cell, type Codes } from './cells.js';
import { Circuit } from './circuit.js';
import { solveForNext } from './updates.js';

/** A rule as a function of the state and of choices. The next-state cells stand for free choices here. */
interface Move {
  readonly rule: Rule;
  readonly guard: Term;
  /** The new values of the current cells that it changes. */
  readonly updates: ReadonlyMap<Cell, Term>;
  /** Moves a ground formula about the new state back to the old one. */
  readonly pullBack: (term: Term) => Term;
}

const VALUE_OPERATORS: readonly Term['op'][] = ['literal', 'construct', 'const-array', 'store'];

export class ExactInstance implements Ground {
  readonly cells: Cells;
  readonly circuit: Circuit;
  /** The rigid cells and the current ones. They come first; all other cells are choices. */
  readonly stateCells: readonly Cell[];
  readonly init: Wire;
  readonly constraints: readonly Wire[];
  /** The guard of the selected move holds. */
  readonly enabled: Wire;
  private readonly moves: readonly Move[];
  /** The choice whose code is the position of the move taken. */
  private readonly selector: Cell;
  /** Like a move's `pullBack`, for the selected move. */
  private readonly pullBack: (term: Term) => Term;
  private readonly grounding: Grounding;
  /** By formula, and then by the positions of its free variables. */
  private readonly wires = new Map<Term, Map<number, Wire>>();
  /** By node, for the results of `wireOf`. */
  private readonly formulas = new Map<number, Term>([[0, FALSE]]);

  constructor(
    readonly protocol: Protocol,
    actions: readonly Action[],
    readonly universe: Universe,
    readonly deadline: Deadline,
  ) {
    const { system, definitions } = protocol;
    this.grounding = new Grounding(universe, deadline);
    const cells = (this.cells = new Cells(this.grounding));
    this.stateCells = definitions.stored.flatMap((symbol) => cells.of(symbol));
    for (const { current, next } of system.state) if (!definitions.of(current)) cells.of(next);
    for (const input of symbolsIn(actions.map(({ formula }) => formula))) cells.of(input);
    const names = Array.from({ length: Math.max(1, actions.length) }, (_, position) => `move ${position}`);
    [this.selector] = cells.of(constant('move', enumSort('move', names)));
    const circuit = (this.circuit = new Circuit(cells));
    const constraints = definitions.otherConstraints.map((constraint) => this.ground(constraint));
    this.init = this.wireOf(system.init);
    this.constraints = constraints.map((constraint) => circuit.literalOf(constraint));
    this.moves = actions.map((action) => this.moveFor(action, constraints));
    const selected = this.selector.domain!.map((value) => eq(apply(this.selector.symbol), value));
    this.enabled = circuit.literalOf(
      any(this.moves.map(({ guard }, position) => and(selected[position], guard))),
    );
    const successors = new Map<Sym, Term>();
    this.moves.forEach(({ updates }, position) => {
      for (const [{ symbol }, value] of updates)
        successors.set(symbol, ite(selected[position], value, successors.get(symbol) ?? apply(symbol)));
    });
    this.pullBack = symbolSubstitution((symbol) => successors.get(symbol), fold);
  }

  wireOf(formula: Term, variables: readonly Variable[] = [], positions: readonly number[] = []): Wire {
    const positionOf = (free: Variable): number => positions[variables.indexOf(free)];
    const { freeVariables } = formula;
    const key = freeVariables.reduce(
      (sum, free) => sum * this.universe.get(free.sort)! + positionOf(free),
      0,
    );
    if (!this.wires.has(formula)) this.wires.set(formula, new Map());
    const wires = this.wires.get(formula)!;
    if (!wires.has(key)) {
      const values = new Map(
        freeVariables.map((free) => [free, this.cells.domainOf(free.sort)![positionOf(free)]]),
      );
      const ground = this.ground(formula, values);
      const wire = this.circuit.literalOf(ground);
      wires.set(key, wire);
      if (!this.formulas.has(wire >> 1)) this.formulas.set(wire >> 1, wire & 1 ? not(ground) : ground);
    }
    return wires.get(key)!;
  }

  /** The ground formula behind a result of `wireOf`. */
  formulaOf(wire: Wire): Term {
    const formula = this.formulas.get(wire >> 1)!;
    return wire & 1 ? not(formula) : formula;
  }

  /** What a result of `wireOf` says of the state after a step. */
  afterStep(wire: Wire): Wire {
    return this.circuit.literalOf(this.pullBack(this.formulaOf(wire)));
  }

  moveIn(step: Codes): Move {
    return this.moves[step[this.selector.index]];
  }

  /** The state in which the step ends. */
  successorIn(step: Codes): Codes {
    const { cells } = this;
    const evaluate = evaluator((symbol) => cells.valueIn(step, cells.get(symbol)));
    const next = step.slice(0, this.stateCells.length);
    for (const [{ index }, update] of this.moveIn(step).updates) {
      const value = evaluate(update);
      if (!VALUE_OPERATORS.includes(value.op))
        throw new Unsupported('an update has no definite value in some state');
      next[index] = cells.encode(value);
    }
    return next;
  }

  isChoice(cell: Cell): boolean {
    return cell.index >= this.stateCells.length;
  }

  /** A run of this state alone. Inputs and derived symbols are left for certification to fill in. */
  traceOf(state: Codes): Trace {
    const { system, definitions } = this.protocol;
    const valueOf = (cell: Sym): Term => this.cells.valueIn(state, this.cells.get(cell));
    const valuation = (symbols: readonly Sym[]): Valuation =>
      new Map(
        symbols
          .filter((symbol) => !definitions.of(symbol))
          .map((symbol) => [symbol, this.grounding.restoreValueOf(symbol, valueOf)!]),
      );
    const steps = [{ values: valuation(system.state.map(({ current }) => current)) }];
    return { kind: 'trace', universe: this.universe, rigid: valuation(system.rigid), steps };
  }

  private ground(term: Term, values?: ReadonlyMap<Term, Term>): Term {
    return this.grounding.ground(this.protocol.definitions.inline(term), values);
  }

  private moveFor({ rule, formula }: Action, constraints: readonly Term[]): Move {
    const { system, definitions } = this.protocol;
    this.deadline.check();
    const currentOf = new Map<Sym, Cell>();
    for (const { current, next } of system.state) {
      if (!owns(rule, current) || definitions.of(current)) continue;
      const cells = this.cells.of(current);
      this.cells.of(next).forEach(({ symbol }, offset) => currentOf.set(symbol, cells[offset]));
    }
    const solved = solveForNext(this.ground(formula), (symbol) => currentOf.has(symbol));
    const valueOf = (next: Sym): Term => solved.updates.get(apply(next)) ?? apply(next);
    const updates = new Map<Cell, Term>();
    for (const [next, cell] of currentOf)
      if (valueOf(next) !== apply(cell.symbol)) updates.set(cell, valueOf(next));
    const newValueOf = (symbol: Sym): Term | undefined => updates.get(this.cells.get(symbol));
    const pullBack = symbolSubstitution(newValueOf, fold);
    const settle = symbolSubstitution(
      (symbol) => (currentOf.has(symbol) ? valueOf(symbol) : undefined),
      fold,
    );
    const atRisk = constraints.filter((term) => mentions(term, (symbol) => !!newValueOf(symbol)));
    return { rule, guard: all([settle(solved.condition), ...atRisk.map(pullBack)]), updates, pullBack };
  }
}
