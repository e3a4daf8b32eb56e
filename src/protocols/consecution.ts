// Consecution on one finite instance: does a step from where some lemmas hold keep another?
import { LOW } from '../logic/aig/aig.js';
import type { Sort } from '../logic/sort.js';
import type { Term } from '../logic/term.js';
import { evaluator } from '../logic/values.js';
import type { Rule } from '../model/system.js';
import { assert } from '../support/assert.js';
import { cached } from '../support/cached.js';
import { Unsupported } from '../support/unsupported.js';
import type { Wire } from './ground.js';
import type { Action, Instance } from './instance/instance.js';
import type { ExactState } from './instance/layout.js';
import { LazyEvaluator } from './instance/lazy-evaluator.js';
import { InstanceSolver } from './instance/solver.js';
import { atomAfter } from './instance/symbolic-updates.js';
import { takesElementsInOrder } from './instance/symmetry.js';
import type { Lemma } from './lemmas/lemma.js';

/** A counterexample to induction (CTI): the assumptions hold in `state`, and a step to `next` breaks `lemma`. */
export interface InstanceCti {
  readonly instance: Instance;
  readonly lemma: Lemma;
  readonly rule: Rule;
  readonly state: ExactState;
  readonly next: ExactState;
  /** Wires of leaves that are high in the step, and suffice for it to break the lemma. */
  readonly reasons: ReadonlySet<Wire>;
}

/** An action, and the wires of the ways in which it may break a lemma. */
export interface Threat {
  readonly action: Action;
  readonly violations: readonly Wire[];
  /** The action is taken, and breaks the lemma. */
  readonly wire: Wire;
}

const VALUE_OPERATORS: readonly Term['op'][] = ['literal', 'construct', 'const-array', 'store'];

export class Consecution implements Disposable {
  readonly solver: InstanceSolver;
  private readonly images = new Map<Action, Map<number, Wire>>();
  private readonly activations = new Map<Lemma, Wire>();
  private evaluator: LazyEvaluator | undefined;

  constructor(readonly instance: Instance) {
    this.solver = new InstanceSolver(instance);
  }

  /** Assuming this wire assumes the lemma. */
  activationOf(lemma: Lemma): Wire {
    return cached(this.activations, lemma, () => {
      const activation = this.instance.circuit.addSwitch();
      for (const cube of lemma.cubesIn(this.instance)) this.solver.forbid([activation, ...cube]);
      return activation;
    });
  }

  forget(lemma: Lemma): void {
    const activation = this.activations.get(lemma);
    if (activation !== undefined) this.solver.forbid([activation]);
    this.activations.delete(lemma);
  }

  /** The actions that may change what the lemma reads. */
  actionsTouching(lemma: Lemma): Action[] {
    const { definitions, actions, layout } = this.instance;
    const read = definitions.symbolsBehind(lemma.formula);
    return actions
      .flat()
      .filter(
        ({ updates, symbolicUpdates }) =>
          [...updates.keys()].some(({ symbol }) => read.has(symbol)) ||
          [...symbolicUpdates.keys()].some((constant) =>
            read.has(layout.symbolicCells.get(constant)!.symbol),
          ),
      );
  }

  /** The lemma must hold before the step. Assumptions that are symmetric need only one violation of each orbit. */
  threatOf(action: Action, lemma: Lemma, isSymmetric: boolean = true): Threat {
    const { circuit } = this.instance;
    const images = cached(this.images, action, () => new Map<number, Wire>());
    const after = (wire: Wire): Wire =>
      circuit.substitute(
        wire,
        (cell) => action.updates.get(cell),
        'all',
        images,
        (atom) => atomAfter(circuit, atom, action.symbolicUpdates),
      );
    const taken = new Map<Sort, number>();
    takesElementsInOrder(action.parameters, action.positions, taken);
    const violations: Wire[] = [];
    for (const { positions, wires } of lemma.violationsIn(this.instance)) {
      if (isSymmetric && !takesElementsInOrder(lemma.variables, positions, new Map(taken))) continue;
      const next = wires.map(after);
      if (!next.includes(LOW) && next.some((wire, i) => wire !== wires[i]))
        violations.push(circuit.all(next));
    }
    return { action, violations, wire: circuit.and(action.guard, circuit.any(violations)) };
  }

  /** After a satisfiable query in which one of the threats is real. */
  ctiOf(lemma: Lemma, threats: readonly Threat[]): InstanceCti {
    const { instance, solver } = this;
    const step = (this.evaluator ??= new LazyEvaluator(instance.circuit));
    const state = solver.state();
    const isHigh = instance.leavesIn(state);
    step.reset((leaf) => {
      const input = instance.circuit.inputs[leaf];
      return input ? solver.positionOf(input.cell) === input.position : isHigh(leaf);
    });
    const threat = threats.find(({ wire }) => threats.length === 1 || step.isHigh(wire));
    assert(threat, 'a solution has a step that breaks the lemma');
    const { action, violations } = threat;
    const reasons = step.reasonsFor([action.guard, violations.find((wire) => step.isHigh(wire))!]);
    return { instance, lemma, rule: action.rule, state, next: successorOf(state, action, step), reasons };
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }
}

function successorOf(
  state: ExactState,
  { updates, symbolicUpdates }: Action,
  step: LazyEvaluator,
): ExactState {
  const positions = state.positions.slice();
  for (const [cell, wires] of updates) positions[cell.offset!] = wires.findIndex((wire) => step.isHigh(wire));
  const constants = new Map(state.constants);
  const evaluate = evaluator((symbol) => state.constants.get(symbol));
  for (const [constant, cases] of symbolicUpdates) {
    const value = evaluate([...cases].find(([, when]) => step.isHigh(when))![0]);
    if (!VALUE_OPERATORS.includes(value.op))
      throw new Unsupported('an update has no definite value in some state');
    constants.set(constant, value);
  }
  return { positions, constants };
}
