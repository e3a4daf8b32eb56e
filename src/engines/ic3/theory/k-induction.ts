// Property-directed k-induction (Jovanović and Dutertre, FMCAD 2016), with the frames as its reachability checker.
// Starting from the property, it collects lemmas of the last frame until they are k-inductive together.
//
// Departure: the frames still grow by one edge at a time, so a round that fails leaves only the lemmas it has learnt.
import { GraphUnrolling, type Visit } from '../../../analysis/control-flow/graph-unrolling.js';
import { isQuantified } from '../../../analysis/index-variables.js';
import { all, and, any, implies, not } from '../../../logic/build.js';
import { negation } from '../../../logic/normal-form.js';
import { Assignment, project } from '../../../logic/mbp/index.js';
import { BOOL } from '../../../logic/sort.js';
import { symbolSubstitution } from '../../../logic/substitute.js';
import { Sym, fresh, type Term } from '../../../logic/term.js';
import { Solver, type SolverModel } from '../../../solvers/smt/index.js';
import { afterEdge, isLocal } from '../../../transforms/control-flow/index.js';
import type { Blocker } from './blocking.js';
import { contains, cubeOf } from './cubes.js';
import { FOREVER, type FrameLemma } from './frames.js';
import type { ProofObligation } from './obligations.js';
import type { Shared } from './queries.js';
import { CTIS_PER_FRAME } from './tuning.js';

/** Lemmas that exclude the error and are k-inductive, if the last frame can be made to have them. */
export function kInductiveLemmas(shared: Shared, blocker: Blocker, k: number): FrameLemma[] | undefined {
  const { graph, frames, frontier, deadline, parameters } = shared;
  using solver = new Solver({ deadline, name: 'ic3-k-induction', parameters });
  const step = new DeepStep(shared, solver, k);
  const invariants = frames.all().filter(({ level }) => level === FOREVER);
  for (const lemma of invariants) solver.assert(step.assumed(lemma));
  const [dropped, active] = [new Set<FrameLemma>(), new Map<FrameLemma, Term>()];
  const excluding = ({ location, cube }: ProofObligation): FrameLemma | undefined =>
    [...frames.at(location)].find(
      (lemma) =>
        lemma.level >= frontier &&
        contains(lemma.cube, cube) &&
        !isQuantified(lemma.clause) &&
        !dropped.has(lemma),
    );
  const activate = (lemma: FrameLemma): void => {
    active.set(lemma, fresh('lemma', BOOL));
    solver.assert(implies(active.get(lemma)!, step.assumed(lemma)));
  };
  activate(excluding({ location: graph.error, cube: [] })!);
  for (let ctis = 0; ctis < CTIS_PER_FRAME * frontier; ctis++) {
    const answer = solver.check([
      ...active.values(),
      any([...active.keys()].map((lemma) => step.broken(lemma))),
    ]);
    shared.counts.queries++;
    if (answer !== 'sat')
      return answer === 'unsat'
        ? [...active.keys(), ...frames.all().filter(({ level }) => level === FOREVER)]
        : undefined;
    const model = solver.model();
    const broken = [...active.keys()].findLast((lemma) => model.holds(step.broken(lemma)))!;
    const cti = step.startOf(broken, model);
    if (!excluding(cti)) blocker.tryToBlock(cti, frontier);
    const lemma = excluding(cti);
    if (lemma && !active.has(lemma)) activate(lemma);
    else if (broken.location === graph.error) break;
    else {
      dropped.add(broken);
      active.delete(broken);
    }
  }
  return undefined;
}

/** Runs of k edges from any state of any location. */
class DeepStep {
  private readonly earlier: Visit[] = [];
  private last: Visit[];

  constructor(
    private readonly shared: Shared,
    solver: Solver,
    k: number,
  ) {
    const unrolling = new GraphUnrolling(shared.graph, solver);
    this.last = shared.graph.locations.map((location) => unrolling.start(location));
    for (let taken = 0; taken < k; taken++) {
      const going = this.last.filter(({ location }) => location !== shared.graph.error);
      this.earlier.push(...going);
      this.last = unrolling.step(going);
    }
    for (const { location, reached, at } of this.earlier)
      solver.assert(implies(reached, at(all(shared.pool.at(location)))));
  }

  assumed({ location, clause }: FrameLemma): Term {
    const visits = this.earlier.filter((visit) => visit.location === location);
    return all(visits.map(({ reached, at }) => implies(reached, at(clause))));
  }

  broken({ location, clause }: FrameLemma): Term {
    const visits = this.last.filter((visit) => visit.location === location);
    return any(visits.map(({ reached, at }) => and(reached, not(at(clause)))));
  }

  /** States from which the model's path breaks the lemma. */
  startOf(lemma: FrameLemma, model: SolverModel): ProofObligation {
    const { graph, quantities } = this.shared;
    let visit = this.last.find(({ location }) => location === lemma.location)!;
    let cube: readonly Term[] = [negation(lemma.clause)];
    while (visit.arrivals.length > 0) {
      const { edge, source, symbols } = visit.arrivals.find(({ taken }) => model.holds(taken))!;
      const unrolled = symbolSubstitution((symbol) => symbols.get(symbol));
      const values = new Assignment({
        evaluate: (term) => model.evaluate(unrolled(term)),
        valueOf(symbol) {
          const copy = symbols.get(symbol) ?? symbol;
          return copy instanceof Sym ? model.valueOf(copy) : model.evaluate(copy);
        },
      });
      const step = [edge.guard, ...cube.map(afterEdge(graph, edge))];
      cube = cubeOf(
        project(step, (leaf) => isLocal(graph, leaf), values),
        values,
        quantities,
      );
      visit = source;
    }
    return { location: visit.location, cube };
  }
}
