// Perfect interpolants: those that are inductive not only along their trace, but for its whole path program.
import { all, any } from '../../logic/build.js';
import { TRUE } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { groupBy } from '../../support/groups.js';
import type { ControlLocation } from '../../transforms/control-flow/index.js';
import type { Assertion, SolverChecker, Triple } from './triples.js';

/** A triple for each edge of the path program, if the interpolants at each location, taken together, are inductive. */
export function ofPathProgram(triples: readonly Triple[], checker: SolverChecker): Triple[] | undefined {
  const assertions = new Map<ControlLocation, Assertion>([[triples[0].edge.from, triples[0].pre]]);
  const revisited = new Set<ControlLocation>();
  for (const [location, arrivals] of groupBy(triples, ({ edge }) => edge.to)) {
    const formulas = new Set(arrivals.map(({ post }) => all(post)));
    if (formulas.size > 1) revisited.add(location);
    assertions.set(
      location,
      conjuncts(any(formulas)).filter((part) => part !== TRUE),
    );
  }
  const edges = [...new Set(triples.map(({ edge }) => edge))];
  const merged = edges.map((edge) => ({
    pre: assertions.get(edge.from)!,
    edge,
    post: assertions.get(edge.to)!,
  }));
  return merged.every((triple) => !revisited.has(triple.edge.from) || checker.isValid(triple))
    ? merged
    : undefined;
}
