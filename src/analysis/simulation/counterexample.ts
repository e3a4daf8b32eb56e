// A run that ends in a bad state, as a path with every value filled in.
import { fold } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import { edgeFormula, type Path, type PathStep } from '../../transforms/control-flow/index.js';
import { subtermsOf } from './graph.js';
import { compileFormula, isApproximated } from './compile.js';
import type { GraphMachine, MachineState } from './machine.js';
import { ifDetermined, termOf, valueSortOf } from './values.js';

const CONFIRMATION_BUDGET = { rlimit: 5_000_000 };

/** Undefined if the compiled code only approximates the graph and the solver does not confirm the run. */
export function pathOf(
  run: readonly MachineState[],
  machine: GraphMachine,
  deadline: Deadline,
): Path | undefined {
  const { graph, slots } = machine;
  const last = run.at(-1)!;
  const path = ifDetermined((): Path => {
    const exit = last.location.exits.find(({ guard }) => compileFormula(guard, slots)(last.values));
    const steps = run.map(({ edge, chosen }, step): PathStep => {
      if (step % 1024 === 0) deadline.check();
      const values = step > 0 ? machine.valuationOf(run[step - 1]) : new Map<Sym, Term>();
      edge!.locals.forEach((local, position) =>
        values.set(local, termOf(chosen![position], valueSortOf(local))),
      );
      return { edge: edge!.origin, values };
    });
    if (exit) steps.push({ edge: exit, values: machine.valuationOf(last) });
    const rigid = new Map([...steps[0].values].filter(([symbol]) => graph.origin.rigid.has(symbol)));
    return { steps, rigid, universe: new Map() };
  });
  const isExact =
    !subtermsOf(graph).some(isApproximated) && !graph.edges.some(({ guard }) => guard.hasBinder);
  return path && (isExact || isConfirmed(path, machine, deadline)) ? path : undefined;
}

function isConfirmed({ steps }: Path, { graph: { origin } }: GraphMachine, deadline: Deadline): boolean {
  const currentOf = new Map([...origin.nextOf].map(([current, next]) => [next, current]));
  using solver = new Solver({ deadline, name: 'guess-trace', kind: 'tactics' });
  steps.forEach(({ edge, values }, step) => {
    deadline.check();
    const valueOf = (symbol: Sym): Term | undefined =>
      values.get(symbol) ?? steps[step + 1]?.values.get(currentOf.get(symbol)!);
    const claims = [edgeFormula(origin, edge), ...(step === 0 ? origin.axioms : [])];
    for (const claim of claims) solver.assert(symbolSubstitution(valueOf, fold)(claim));
  });
  return solver.check([], CONFIRMATION_BUDGET) === 'sat';
}
