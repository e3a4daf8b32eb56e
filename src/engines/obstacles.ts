// What stops an engine under its default options. Slicing or another option may get round it, so the engine still tries.
import { skolemise } from '../logic/skolemise.js';
import { isBinder, type Term } from '../logic/term.js';
import { conjuncts, mentions, subterms, symbolsIn } from '../logic/walk.js';
import { featuresOf, featuresOfModel, isProtocol } from '../model/features.js';
import type { Model } from '../model/model.js';
import { sortsIn } from '../model/system.js';
import { hasFewValues } from '../protocols/instance/layout.js';
import { problemsOf } from '../transforms/horn/problem.js';
import { needsInstances } from './about.js';
import { clauseViewFor } from './clause-views.js';

function hasWideQuantifier(formula: Term): boolean {
  const isWide = (term: Term): boolean =>
    isBinder(term) && !term.bound.every(({ sort }) => hasFewValues(sort));
  return formula.hasBinder && subterms(formula).some(isWide);
}

/** A finite instance expands the quantifiers of the properties, and the universal ones over what those read. */
export function wideQuantifier({ system }: Model): string | null {
  if (!system || !isProtocol(featuresOf(system))) return null;
  const properties = system.properties.map(({ formula }) => formula);
  const read = symbolsIn(properties);
  for (const { current, next } of system.state) if (read.has(current)) read.add(next);
  const isStopped =
    (properties.length > 0 && properties.every(hasWideQuantifier)) ||
    [system.init, ...system.rules.map(({ formula }) => formula)]
      .filter(hasWideQuantifier)
      .flatMap((formula) => conjuncts(skolemise(formula)))
      .some((part) => hasWideQuantifier(part) && mentions(part, (symbol) => read.has(symbol)));
  return isStopped ? 'a quantifier ranges over values that a finite instance cannot list' : null;
}

/** Every abstraction keeps the variables of the properties, and goes to `ic3` and `guess`. */
export function innerObstacle(model: Model): string | null {
  const properties = model.system?.properties.map(({ formula }) => formula) ?? [];
  const isOfProtocol = sortsIn(symbolsIn(properties), properties).some(
    ({ kind }) => kind === 'uninterpreted',
  );
  const reason = isOfProtocol && (needsInstances(model) ?? wideQuantifier(model));
  return reason ? `${reason}, so it needs another --inner` : null;
}

export function quantifiedClause(model: Model): string | null {
  if (!featuresOfModel(model).quantifiers) return null;
  const isStopped = problemsOf(clauseViewFor('spacer', 'auto', model)?.model ?? model).every(({ clauses }) =>
    [...clauses.values()].some(
      ({ body, constraint }) => body.length > 0 && hasWideQuantifier(skolemise(constraint)),
    ),
  );
  return isStopped ? 'Spacer has no universal quantifier or lambda in a step' : null;
}
