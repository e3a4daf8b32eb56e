// A finite instance of a system as a circuit: its cells, and each rule as guarded updates.
import { all, symbolsAgree } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { substitute } from '../../logic/substitute.js';
import { TRUE, fresh, type Sym, type Term, type Variable } from '../../logic/term.js';
import { evaluator, type Universe } from '../../logic/values.js';
import { primer, unchangedBut, type Rule, type TransitionSystem } from '../../model/system.js';
import { HIGH, LOW } from '../../logic/aig/aig.js';
import type { Ground, Wire } from '../ground.js';
import type { Protocol } from '../protocol.js';
import type { Cases } from './cases.js';
import { Circuit, type Cell } from './circuit.js';
import type { Definitions } from '../definitions.js';
import { Grounder } from './grounder.js';
import { Layout, constantOf, type ExactState } from './layout.js';
import { openRule } from '../parameters.js';
import { solve } from './solve.js';
import { Symmetry, takesElementsInOrder } from './symmetry.js';
import { solveSymbolic, type SymbolicUpdates } from './symbolic-updates.js';
import { cached } from '../../support/cached.js';
import { Unsupported } from '../../support/unsupported.js';
import { MOST_TUPLES_OF_A_RULE } from '../tuning.js';

/** A rule at one tuple of parameters, which stands for all of its shape. Its wires are over the current state and the choices. */
export interface Action {
  readonly rule: Rule;
  readonly parameters: readonly Variable[];
  readonly positions: readonly number[];
  /** The inputs that parameters stand for. */
  readonly inputs: ReadonlyMap<Variable, Sym>;
  readonly guard: Wire;
  /** The next value of each cell that may change. */
  readonly updates: ReadonlyMap<Cell, readonly Wire[]>;
  readonly symbolicUpdates: SymbolicUpdates;
  readonly choices: readonly Cell[];
}

/** Only the system's rules may mention inputs; see `promoteInputs`. What cannot be grounded throws `Unsupported`. */
export class Instance implements Ground {
  readonly circuit = new Circuit();
  readonly system: TransitionSystem;
  readonly definitions: Definitions;
  readonly layout: Layout;
  readonly symmetry: Symmetry;
  readonly constraints: Wire;
  readonly init: Wire;
  /** By rule, without those that are never enabled. */
  readonly actions: readonly (readonly Action[])[];
  /** Over the current state. */
  private readonly grounder: Grounder;
  private readonly nextOf: ReadonlyMap<Sym, Sym>;
  private readonly inputs: ReadonlySet<Sym>;
  private readonly conditionsAfter: (rule: Rule) => Term[];
  private readonly unreduced = new Map<Rule, Action[]>();

  constructor(
    { system, definitions }: Protocol,
    readonly universe: Universe,
    readonly deadline: Deadline,
    readonly largestNumber: number,
  ) {
    this.system = system;
    this.definitions = definitions;
    this.nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
    this.inputs = new Set(system.inputs);
    this.layout = new Layout(this.circuit, system, universe, definitions.stored, largestNumber);
    this.symmetry = new Symmetry(this.layout);
    this.grounder = new Grounder(this);
    this.constraints = this.grounder.wireOf(all(this.definitions.otherConstraints));
    this.init = this.grounder.wireOf(system.init);
    this.conditionsAfter = this.conditionsAfterRules();
    this.actions = system.rules.map((rule) => this.actionsOf(rule, takesElementsInOrder));
  }

  wireOf(formula: Term, variables?: readonly Variable[], positions?: readonly number[]): Wire {
    return this.grounder.wireOf(formula, variables, positions);
  }

  /** The rule at every tuple of parameters, for a state that is given with no regard to symmetry. */
  allActionsOf(rule: Rule): readonly Action[] {
    return cached(this.unreduced, rule, () => this.actionsOf(rule, () => true));
  }

  /** Gives the circuit's leaves their values in a state. */
  leavesIn({ positions, constants }: ExactState): (leaf: number) => boolean {
    const { inputs, atoms } = this.circuit;
    const evaluate = evaluator((symbol) => constants.get(symbol));
    return (leaf) => {
      const input = inputs[leaf];
      if (input) return positions[input.cell.offset!] === input.position;
      const value = evaluate(atoms.get(leaf)!);
      if (value.op !== 'literal') throw new Unsupported('a formula has no definite value in some state');
      return value === TRUE;
    };
  }

  /** What a rule's step must meet besides its formula: constraints, and frames of derived symbols. */
  private conditionsAfterRules(): (rule: Rule) => Term[] {
    const { definitions, system } = this;
    const prime = primer(system);
    const constraints = definitions.otherConstraints.map((constraint) => ({
      reads: [...definitions.symbolsBehind(constraint)],
      after: prime(constraint),
    }));
    const derived = system.state.filter(({ current }) => definitions.of(current));
    return ({ owned }) => [
      ...constraints
        .filter(({ reads }) => !owned || reads.some((s) => owned.has(s)))
        .map(({ after }) => after),
      ...derived
        .filter(({ current }) => owned && !owned.has(current))
        .map(({ current, next }) => symbolsAgree(next, current)),
    ];
  }

  private actionsOf(
    rule: Rule,
    isWanted: (parameters: readonly Variable[], positions: readonly number[]) => boolean,
  ): Action[] {
    const { layout } = this;
    const unchanged = unchangedBut(this.system.state, rule.owned);
    const grounder = new Grounder(this, (symbol) => unchanged(symbol) ?? symbol);
    const written = [...(rule.owned ?? this.nextOf.keys())].filter((symbol) => !this.definitions.of(symbol));
    const open = openRule(rule, (symbol) => this.inputs.has(symbol));
    const { parameters, chosen } = this.splitParameters(open.parameters);
    const formula = all([substitute(open.body, chosen), ...this.conditionsAfter(rule)]);
    const pairs = written.flatMap((current) => {
      const nextCells = layout.cellsOf(this.nextOf.get(current)!);
      return layout.cellsOf(current).map((cell, i) => ({ cell, next: nextCells[i] }));
    });
    const symbolic = pairs.filter(({ cell }) => layout.isSymbolic(cell.symbol.sort));
    const nextConstants = new Set(symbolic.map(({ next }) => constantOf(next)));
    const actions: Action[] = [];
    layout.someAssignment(parameters, (positions) => {
      if (!isWanted(parameters, positions)) return false;
      this.deadline.check();
      const ground = grounder.wireOf(formula, parameters, positions);
      const { rest, solved } = solveSymbolic(this.circuit, ground, grounder.symbolicEquations, nextConstants);
      const { guard, wires } = solve(this.circuit, rest, grounder.equations);
      if (guard === LOW) return false;
      const updates = new Map<Cell, readonly Wire[]>();
      for (const { cell, next } of pairs) {
        const after = wires.get(next) ?? next.wires;
        if (after.some((wire, position) => wire !== cell.wires[position])) updates.set(cell, after);
      }
      const symbolicUpdates = new Map<Sym, Cases>();
      for (const { cell, next } of symbolic) {
        const after = solved.get(constantOf(next)) ?? new Map([[next.values[0], HIGH]]);
        if (after.size > 1 || !after.has(cell.values[0])) symbolicUpdates.set(constantOf(cell), after);
      }
      const choices = [...this.circuit.openCellsOf([guard, ...[...updates.values()].flat()])];
      if (updates.size + symbolicUpdates.size > 0)
        actions.push({
          rule,
          parameters,
          positions: [...positions],
          inputs: open.inputs,
          guard,
          updates,
          symbolicUpdates,
          choices,
        });
      return false;
    });
    return actions;
  }

  /** Parameters that are not worth an action for each value become open cells. */
  private splitParameters(variables: readonly Variable[]): {
    parameters: Variable[];
    chosen: Map<Term, Term>;
  } {
    const parameters: Variable[] = [];
    const chosen = new Map<Term, Term>();
    let count = 1;
    for (const variable of variables) {
      const size = this.universe.get(variable.sort) ?? Infinity;
      if (count * size > MOST_TUPLES_OF_A_RULE) chosen.set(variable, fresh(variable.name, variable.sort));
      else {
        parameters.push(variable);
        count *= size;
      }
    }
    return { parameters, chosen };
  }
}
