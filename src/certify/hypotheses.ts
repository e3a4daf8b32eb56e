// Equivalent forms of an obligation that a solver finds much easier when there are quantifiers.
import { any, lambda, not, variablesFor } from '../logic/build.js';
import { cached } from '../support/cached.js';
import { definitionsBy } from '../logic/definitions.js';
import { smallestConjuncts } from '../logic/smallest-conjuncts.js';
import { instantiate, symbolSubstitution } from '../logic/substitute.js';
import { fresh, type Sym, type Term, type Variable } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';

/** Substitutes away the symbols that hypotheses of the form `forall x. d(x) = body` define. */
export class Unfolding {
  /** The hypotheses that define nothing, unfolded. */
  readonly rest: readonly Term[];
  private readonly bodies = new Map<Sym, Term>();

  /** `fixed` are symbols that other hypotheses mention, and that must therefore stay. */
  constructor(hypotheses: readonly Term[], fixed: ReadonlySet<Sym> = new Set()) {
    const others: Term[] = [];
    for (const part of hypotheses.flatMap((one) => (one.hasBinder ? smallestConjuncts(one) : [one]))) {
      const found = readingsOf(part).find(
        ({ symbol, body }) =>
          !fixed.has(symbol) && !this.bodies.has(symbol) && !this.symbolsBehind(body).has(symbol),
      );
      if (found) this.bodies.set(found.symbol, found.body);
      else others.push(part);
    }
    this.rest = others.map(this.unfold);
  }

  readonly unfold: (term: Term) => Term = symbolSubstitution((symbol) => {
    const body = this.bodies.get(symbol);
    return body && this.unfold(body);
  });

  private symbolsBehind(term: Term): Set<Sym> {
    const symbols = symbolsIn(term);
    for (const symbol of symbols)
      for (const behind of symbolsIn(this.bodies.get(symbol) ?? [])) symbols.add(behind);
    return symbols;
  }
}

function readingsOf(constraint: Term): { symbol: Sym; body: Term }[] {
  // A free variable in the body could be captured where the symbol is used.
  if (!constraint.hasBinder || constraint.freeVariables.length > 0) return [];
  return definitionsBy(constraint).map(({ symbol, parameters, body }) => ({
    symbol,
    body: lambda(parameters, body),
  }));
}

/**
 * Satisfiable just when one of the goals can be false. Universal goals share the new constants that
 * witness it, which leaves far fewer terms to try.
 */
export function violationOf(goals: readonly Term[]): Term {
  const witnesses = new Map<Variable, Term>();
  const witnessFor = (place: Variable): Term => cached(witnesses, place, () => fresh(place.name, place.sort));
  const opened = (goal: Term): Term =>
    goal.op === 'forall'
      ? instantiate(goal, variablesFor(goal.bound.map(({ sort }) => sort)).map(witnessFor))
      : goal;
  return any(goals.map((goal) => not(opened(goal))));
}
