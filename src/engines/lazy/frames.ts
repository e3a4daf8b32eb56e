// An outer loop's assertion holds all through an inner loop that assigns none of its variables.
import { all, fold } from '../../logic/build.js';
import { rewriteQuantifiers } from '../../logic/skolemise.js';
import { instantiate, substitute } from '../../logic/substitute.js';
import { variable, type Sym, type Term, type Variable } from '../../logic/term.js';
import { tuplesOf } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import type { HornClause } from '../../model/horn.js';
import { solutionOf } from '../../model/solution.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { ProgramGraph } from './parts.js';
import { MOST_FRAME_INSTANCES } from './tuning.js';
import { assertionsAt } from './verifier.js';

/** For each of the inner cut points that has one way in: the quantified assertions from there that its loop leaves alone. */
export function framesOf(inner: Iterable<Sym>, graph: ProgramGraph, assertions: Solution): Solution {
  return solutionOf(inner, (predicate, parameters) => {
    const clauses = graph.clausesInto(predicate);
    const steps = clauses.filter(({ body }) => body[0]?.symbol === predicate);
    const entries = clauses.filter((clause) => !steps.includes(clause));
    if (entries.length !== 1) return all([]);
    const [{ body, head }] = entries;
    const isKept = (position: number): boolean =>
      steps.every((step) => step.head!.args[position] === step.body[0].args[position]);
    const kept = new Map<Term, Term>(
      head!.args.flatMap((argument, i) =>
        argument.op === 'variable' && isKept(i) ? [[argument, parameters[i]]] : [],
      ),
    );
    return all(
      body
        .flatMap((atom) => assertionsAt(atom, assertions))
        .filter(({ op, freeVariables }) => op === 'forall' && freeVariables.every((free) => kept.has(free)))
        .map((frame) => substitute(frame, kept)),
    );
  });
}

/** The query with what the frames say of the cells that it names. A generator does badly with quantified assumptions. */
export function withFrameInstances(query: HornClause, frames: Solution): HornClause {
  const assumed = query.body.flatMap((atom) => assertionsAt(atom, frames));
  if (!assumed.some(({ op }) => op === 'forall')) return query;
  const names = new UniqueNames(query.variables.map(({ name }) => name));
  const variables: Variable[] = [...query.variables];
  const constraint = rewriteQuantifiers(query.constraint, (binder, isUniversal) => {
    if (isUniversal) return binder;
    const witnesses = binder.bound.map(({ name, sort }) => variable(names.take(name), sort));
    variables.push(...witnesses);
    return instantiate(binder, witnesses, fold);
  });
  const accesses = subterms(constraint, ({ op }) => op !== 'forall' && op !== 'exists').filter(
    ({ op }) => op === 'select' || op === 'store',
  );
  const indices = [...new Set(accesses.map(({ args }) => args[1]))];
  const instances = assumed.flatMap((frame) => {
    if (frame.op !== 'forall' || indices.length ** frame.bound.length > MOST_FRAME_INSTANCES) return [];
    const tuples = tuplesOf(frame.bound.map(({ sort }) => indices.filter((index) => index.sort === sort)));
    return [...tuples].map((tuple) => instantiate(frame, tuple, fold));
  });
  return { ...query, variables, constraint: all([...instances, constraint]) };
}
