// Carries solutions between a program's summarisation clauses and their inlined copy.
import { all, any, exists, forall, implies, lambda, not } from '../../logic/build.js';
import { solveEquations } from '../../logic/equations.js';
import { TRUE, apply, type Sym, type Term, type Variable } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Solution } from '../evidence.js';
import { meaningOf, reservedParametersOf } from '../solution.js';
import { entryAtom, type Inlining, type InlinedProcedure } from './inline.js';
import type { Point, Summarisation } from './summarise.js';

/** Those of a point's arguments that are its procedure's inputs. */
function inputsAmong(
  args: readonly Term[],
  { procedure, parameters }: Point,
  { inputs }: Summarisation,
): Term[] {
  return inputs.get(procedure)!.map((input) => args[parameters.indexOf(input)]);
}

/** A copy holds where its original does, and the original of each call that is under way. */
export function inlineSolution(
  solution: Solution,
  summarisation: Summarisation,
  { instances }: Inlining,
): Solution {
  const { points } = summarisation;
  const definitions = new Map<Sym, Term>();
  for (const instance of instances) {
    for (const [original, copy] of instance.predicates) {
      const parameters = reservedParametersOf(copy);
      let atom = apply(original, parameters.slice(instance.stack.length));
      const frames = [meaningOf(atom, solution)];
      for (let callee = instance; callee.caller; callee = instances[callee.caller.instance]) {
        const kept = parameters.slice(instances[callee.caller.instance].stack.length, callee.stack.length);
        atom = apply(callee.caller.site, [
          ...kept,
          ...inputsAmong(atom.args, points.get(atom.symbol)!, summarisation),
        ]);
        frames.push(meaningOf(atom, solution));
      }
      definitions.set(copy, lambda(parameters, all(frames)));
    }
  }
  return { kind: 'solution', definitions };
}

/**
 * A procedure is entered where some instance of it is. A point holds where all its copies do, whatever the
 * callers keep: an instance cannot change that, so one that could have been entered so would have got there too.
 */
export function outlineSolution(
  solution: Solution,
  summarisation: Summarisation,
  { instances }: Inlining,
): Solution {
  const { points } = summarisation;
  const hasEntry = new Set(
    [...points.values()].filter(({ kind }) => kind === 'entry').map(({ procedure }) => procedure),
  );
  const definitions = new Map<Sym, Term>();
  for (const [predicate, point] of points) {
    const parameters = reservedParametersOf(predicate);
    const inputs = inputsAmong(parameters, point, summarisation);
    const own = instances.filter(({ procedure }) => procedure === point.procedure);
    const entered = (instance: InlinedProcedure): Term => {
      const atom = entryAtom(instance, instances, inputs);
      return atom ? meaningOf(atom, solution) : TRUE;
    };
    const lemmas = own.flatMap((instance) => {
      const copy = instance.predicates.get(predicate);
      if (!copy) return [];
      const premise = entered(instance);
      const given = new Set(conjuncts(premise));
      return conjuncts(meaningOf(apply(copy, [...instance.stack, ...parameters]), solution))
        .filter((lemma) => !given.has(lemma))
        .map((lemma) => forEveryStack(instance.stack, premise, lemma));
    });
    const entry = hasEntry.has(point.procedure)
      ? any(own.map((instance) => forSomeStack(instance.stack, entered(instance))))
      : TRUE;
    definitions.set(predicate, lambda(parameters, all([entry, ...lemmas])));
  }
  return { kind: 'solution', definitions };
}

function forSomeStack(stack: readonly Variable[], formula: Term): Term {
  const { rest } = solveEquations(formula, stack, (unknown) => unknown);
  const parts = conjuncts(rest);
  const isOpen = (part: Term): boolean => part.freeVariables.some((free) => stack.includes(free));
  return all([...parts.filter((part) => !isOpen(part)), exists(stack, all(parts.filter(isOpen)))]);
}

function forEveryStack(stack: readonly Variable[], premise: Term, conclusion: Term): Term {
  if (!conclusion.freeVariables.some((free) => stack.includes(free)))
    return implies(forSomeStack(stack, premise), conclusion);
  return forall(
    stack,
    not(solveEquations(all([premise, not(conclusion)]), stack, (unknown) => unknown).rest),
  );
}
