// Consecution on one finite instance, by SAT: one lemma and one action at a time.
import type { Sort } from '../../../logic/sort.js';
import type { Sym } from '../../../logic/term.js';
import type { Rule } from '../../../model/system.js';
import { CircuitSolver } from '../../../protocols/instance/solver.js';
import { LOW } from '../../../logic/aig/aig.js';
import type { Wire } from '../../../protocols/ground.js';
import type { Cell } from '../../../protocols/instance/circuit.js';
import type { Action, Instance } from '../../../protocols/instance/instance.js';
import type { State } from '../../../protocols/instance/layout.js';
import { Simulation } from '../../../protocols/instance/simulation.js';
import { takesElementsInOrder } from '../../../protocols/instance/symmetry.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';

/** A counterexample to induction: all lemmas hold in `state`, and a step to `next` breaks `lemma`. */
export interface Failure {
  readonly instance: Instance;
  readonly lemma: Lemma;
  readonly rule: Rule;
  readonly state: State;
  readonly next: State;
  /** Wires of inputs that are high in `state`, and suffice for the step to break the lemma. */
  readonly reasons: ReadonlySet<Wire>;
}

/** That an action keeps a lemma. */
interface Obligation {
  readonly action: Action;
  /** The lemmas that its proof assumed, once there is one. */
  support?: readonly Lemma[];
}

export class FiniteInduction {
  private readonly solver: CircuitSolver;

  private readonly actions: readonly Action[];
  private readonly images = new Map<Action, Map<number, Wire>>();
  private readonly switches = new Map<Lemma, number>();
  private readonly lemmaOfSwitch = new Map<number, Lemma>();
  private readonly obligations = new Map<Lemma, Obligation[]>();

  /** A query that takes more than `mostConflicts` counts as passed. */
  constructor(
    readonly instance: Instance,
    private readonly mostConflicts: number,
  ) {
    this.solver = new CircuitSolver(instance);
    this.actions = instance.actions.flat();
  }

  /** Checks what is not yet proved from lemmas that are still among the `assumed`. */
  check(lemma: Lemma, assumed: ReadonlySet<Lemma>): Failure | undefined {
    for (const obligation of this.obligationsOf(lemma)) {
      if (obligation.support?.every((used) => assumed.has(used))) continue;
      obligation.support = undefined;
      const failure = this.discharge(lemma, obligation, assumed);
      if (failure) return failure;
    }
    return undefined;
  }

  /** The lemmas that the proof of a checked lemma assumed, for one rule or for all. */
  supportOf(lemma: Lemma, rule?: Rule): Lemma[] {
    return this.obligationsOf(lemma).flatMap(({ action, support }) =>
      rule && action.rule !== rule ? [] : (support ?? []),
    );
  }

  forget(lemma: Lemma): void {
    const literal = this.switches.get(lemma);
    if (literal !== undefined) this.solver.sat.add([literal ^ 1]);
    this.switches.delete(lemma);
    this.obligations.delete(lemma);
  }

  private obligationsOf(lemma: Lemma): Obligation[] {
    let obligations = this.obligations.get(lemma);
    if (!obligations) {
      const read: ReadonlySet<Sym> = this.instance.definitions.symbolsBehind(lemma.formula);
      const touches = ({ updates }: Action): boolean =>
        [...updates.keys()].some(({ symbol }) => read.has(symbol));
      obligations = this.actions.filter(touches).map((action) => ({ action }));
      this.obligations.set(lemma, obligations);
    }
    return obligations;
  }

  private discharge(lemma: Lemma, obligation: Obligation, assumed: ReadonlySet<Lemma>): Failure | undefined {
    const { solver } = this;
    const { action } = obligation;
    const breaches = this.breachesAfter(lemma, action);
    if (breaches.length === 0) {
      obligation.support = [];
      return undefined;
    }
    const assumptions = [action.guard, this.instance.circuit.any(breaches)].map((wire) =>
      solver.literalOf(wire),
    );
    assumptions.push(this.switchOf(lemma));
    for (const other of assumed) if (other !== lemma) assumptions.push(this.switchOf(other));
    const satisfiable = solver.sat.solve(assumptions, undefined, this.mostConflicts);
    if (satisfiable) return this.failure(lemma, action, breaches);
    const core = satisfiable === false ? solver.sat.core : [];
    obligation.support = core
      .flatMap((literal) => this.lemmaOfSwitch.get(literal) ?? [])
      .filter((used) => used !== lemma);
    return undefined;
  }

  /** The lemma's violations in the next state that the action has a part in, up to symmetry. */
  private breachesAfter(lemma: Lemma, action: Action): Wire[] {
    const { circuit } = this.instance;
    if (!this.images.has(action)) this.images.set(action, new Map());
    const images = this.images.get(action)!;
    const wiresOf = (cell: Cell): readonly Wire[] | undefined => action.updates.get(cell);
    const taken = new Map<Sort, number>();
    takesElementsInOrder(action.parameters, action.positions, taken);
    const breaches: Wire[] = [];
    for (const { positions, wires } of lemma.violationsIn(this.instance)) {
      if (!takesElementsInOrder(lemma.variables, positions, new Map(taken))) continue;
      const after = wires.map((wire) => circuit.substitute(wire, wiresOf, 'all', images));
      if (after.includes(LOW) || after.every((wire, i) => wire === wires[i])) continue;
      breaches.push(circuit.all(after));
    }
    return breaches;
  }

  private switchOf(lemma: Lemma): number {
    let literal = this.switches.get(lemma);
    if (literal === undefined) {
      const { solver } = this;
      literal = solver.sat.newLiteral();
      for (const cube of lemma.cubesIn(this.instance))
        solver.sat.add([literal ^ 1, ...solver.clauseAgainst(cube)]);
      this.switches.set(lemma, literal);
      this.lemmaOfSwitch.set(literal, lemma);
    }
    return literal;
  }

  private failure(lemma: Lemma, action: Action, breaches: readonly Wire[]): Failure {
    const { instance, solver } = this;
    const state = solver.state(() => 0);
    const simulation = new Simulation(instance.circuit, [
      action.guard,
      ...breaches,
      ...[...action.updates.values()].flat(),
    ]);
    simulation.run((cell) => solver.positionOf(cell) ?? 0);
    const next = state.slice();
    for (const [cell, wires] of action.updates)
      next[cell.offset!] = wires.findIndex((wire) => simulation.isHigh(wire));
    const reasons = simulation.reasonsFor([action.guard, breaches.find((wire) => simulation.isHigh(wire))!]);
    return { instance, lemma, rule: action.rule, state, next, reasons };
  }
}
