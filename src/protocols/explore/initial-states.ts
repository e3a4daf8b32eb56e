// Initial states, with the rigid symbols that go with them, from the SAT solver.
import { cached } from '../../support/cached.js';
import type { Random } from '../../support/random.js';
import { BOOL, isNumeric } from '../../logic/sort.js';
import type { Sym } from '../../logic/term.js';
import { InstanceSolver } from '../instance/solver.js';
import type { Wire } from '../ground.js';
import type { Cell } from '../instance/circuit.js';
import type { Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';
import { DENSITIES, MOST_REFUSALS } from '../tuning.js';

export class InitialStates {
  private readonly solver: InstanceSolver;
  private readonly free: readonly Cell[];

  constructor(
    private readonly instance: Instance,
    private readonly random: Random,
  ) {
    this.solver = new InstanceSolver(instance);
    this.solver.assert(instance.init);
    const facts = new Set(instance.circuit.conjuncts(instance.init));
    this.free = instance.layout.cells.filter(({ wires }) => !wires.some((wire) => facts.has(wire)));
  }

  /** A random one where all the wires of some cube are high, if there is any. */
  find(cubes: readonly (readonly Wire[])[] = [[]]): State | undefined {
    const { solver } = this;
    const { circuit } = this.instance;
    const wanted = circuit.any(cubes.map((cube) => circuit.all(cube)));
    if (!solver.solve([wanted])) return undefined;
    let wishes = this.wishes();
    for (let refusals = 1; !solver.solve([wanted, ...wishes]); refusals++) {
      const refused = wishes.findLastIndex(solver.core());
      wishes = refusals < MOST_REFUSALS ? wishes.toSpliced(refused, 1) : wishes.slice(0, refused);
    }
    return solver.state().positions;
  }

  private wishes(): Wire[] {
    const { random } = this;
    const densities = new Map<Sym, number>();
    return random.shuffled(this.free).map(({ symbol, wires }) => {
      // Small numbers come first, and leave a run the most room.
      if (isNumeric(symbol.sort)) return wires[Math.floor(wires.length * random.next() ** 3)];
      if (symbol.sort !== BOOL) return random.pick(wires);
      const density = cached(densities, symbol, () => random.pick(DENSITIES));
      return wires[random.next() < density ? 1 : 0];
    });
  }
}
