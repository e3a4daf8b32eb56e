// Lemmas as the cubes that they exclude, and back.
import type { StateCube } from '../../../analysis/rule-simulation/simulator.js';
import { all, any, forall, implies, not, variablesFor } from '../../../logic/build.js';
import { normaliseLiteral } from '../../../logic/linear.js';
import { normalForm } from '../../../logic/normal-form.js';
import { smallestConjuncts } from '../../../logic/smallest-conjuncts.js';
import { substitute } from '../../../logic/substitute.js';
import type { Term, Variable } from '../../../logic/term.js';
import { conjuncts } from '../../../logic/walk.js';

/** Lemmas that together say what the formula says. */
export function lemmasIn(formula: Term): Term[] {
  return conjuncts(formula).flatMap((part) => (part.op === 'exists' ? [part] : smallestConjuncts(part)));
}

export function cubeOver(literals: readonly Term[]): StateCube {
  return { variables: [...new Set(literals.flatMap(({ freeVariables }) => freeVariables))], literals };
}

/** The states in which the lemma is false. */
export function violationOf(lemma: Term): StateCube {
  let body = lemma;
  while (body.op === 'forall') body = body.args[0];
  return cubeOver(conjuncts(normalForm(not(body))));
}

/** The lemma that excludes the cube, as an implication. Cubes that differ in their order and names mostly give one term. */
export function lemmaAgainst({ literals }: StateCube): Term {
  const keyOf = (term: Term): number =>
    term.op === 'apply' ? term.symbol.id : Math.min(...term.args.map(keyOf));
  const ordered = literals.toSorted((a, b) => keyOf(a) - keyOf(b) || a.size - b.size || 0);
  const placesIn = (term: Term): Term[] =>
    term.op === 'variable' ? [term] : term.freeVariables.length > 0 ? term.args.flatMap(placesIn) : [];
  const free = new Set<Term>(cubeOver(literals).variables);
  const places = [...new Set(ordered.flatMap(placesIn))].filter((place): place is Variable =>
    free.has(place),
  );
  const named = variablesFor(places.map(({ sort }) => sort));
  const renaming = new Map(places.map((place, i) => [place, named[i]]));
  const renamed = ordered.map((literal) => substitute(literal, renaming));
  const negated = renamed.filter(({ op }) => op === 'not');
  const concluded = negated.length > 0 ? negated : renamed.slice(-1);
  const premises = renamed.filter((literal) => !concluded.includes(literal));
  return forall(
    named,
    implies(all(premises), any(concluded.map((literal) => normaliseLiteral(not(literal))))),
  );
}
