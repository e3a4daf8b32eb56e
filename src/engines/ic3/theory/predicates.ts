// Candidate lemmas from the model's own comparisons and from its hints. They start at level 0, where
// anything holds, and propagation carries on those that deserve it.
import { eq, le, lt } from '../../../logic/build.js';
import { negation, normalForm } from '../../../logic/normal-form.js';
import { apply, int, type Term } from '../../../logic/term.js';
import { atomsIn, conjuncts, disjuncts, subterms } from '../../../logic/walk.js';
import type { Hints } from '../../../model/system.js';
import {
  expressibleAt,
  specialiser,
  type ControlFlowGraph,
  type ControlLocation,
} from '../../../transforms/control-flow/index.js';
import { asBounds } from '../../../logic/inequalities.js';
import { boundOf, tidyCube, type TheoryCube } from './cubes.js';
import type { Shared } from './queries.js';
import { MOST_PREDICATES } from './tuning.js';

export function candidateCubes(
  { graph, quantities }: Shared,
  location: ControlLocation,
  hints: Hints = {},
): TheoryCube[] {
  const isExpressible = expressibleAt(graph, location);
  const isUsable = (term: Term): boolean => term.hasSymbol && !term.hasBinder && isExpressible(term);
  const specialise = specialiser(location);
  const guards = graph.edges
    .filter(({ from, to }) => from === location || to === location)
    .map(({ guard }) => guard);
  const startingValues = graph.edges
    .filter(({ from, to }) => to === location && from !== location)
    .flatMap(({ updates }) => [...updates].map(([symbol, value]) => normalForm(eq(apply(symbol), value))));
  const predicates = atomsIn([
    ...(hints.predicates ?? []).map(specialise),
    ...startingValues,
    ...remainderRanges(graph, location),
    ...guards,
  ])
    .filter((atom) => isUsable(atom) && quantities.areCompared(atom))
    .flatMap(asBounds)
    .filter(boundOf);
  const literals = [...new Set(predicates)]
    .slice(0, MOST_PREDICATES)
    .flatMap((atom) => [atom, negation(normalForm(atom))]);
  const claims = (hints.candidates ?? []).flatMap((claim) => conjuncts(specialise(claim))).filter(isUsable);
  return [
    ...[...new Set(literals)].map((literal) => [literal]),
    ...claims.map((claim) => tidyCube(disjuncts(claim).map(negation))),
  ];
}

/** A variable that is assigned a remainder probably stays within the remainder's range. */
function remainderRanges(graph: ControlFlowGraph, location: ControlLocation): Term[] {
  const updates = graph.edges.filter(({ to }) => to === location).flatMap((edge) => [...edge.updates]);
  return updates.flatMap(([symbol, value]) =>
    subterms(value, ({ op }) => op === 'ite')
      .filter(({ op, sort, args }) => op === 'mod' && sort === symbol.sort && args[1].op === 'literal')
      .flatMap(({ args }) => [le(int(0), apply(symbol)), lt(apply(symbol), args[1])].map(normalForm)),
  );
}
