// Which values of its quantified variables give a formula its truth value in a known state. No solver is needed.
import { add, not, simplify } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { solutionsOf } from '../../logic/solve.js';
import { isNumeric } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, numeral, type Binder, type Term, type Variable } from '../../logic/term.js';
import { defaultValue, finiteFold, valuesOf, type Universe } from '../../logic/values.js';
import { atomsIn, conjuncts, subterms } from '../../logic/walk.js';

/** An explanation is optional, so the search for it is short. */
const MOST_TRIES = 3000;
const DEEPEST = 12;

export type WitnessBinding = readonly [variable: Variable, value: Term];

export class Witnesses {
  private tries = 0;

  /** `evaluate` gives the symbols their values. */
  constructor(
    private readonly evaluate: (term: Term) => Term,
    private readonly universe: Universe,
  ) {}

  /** For a formula that holds, its outer existential variables. Undefined if it cannot be shown to hold. */
  of(
    formula: Term,
    known: readonly WitnessBinding[] = [],
    depth: number = 0,
  ): readonly WitnessBinding[] | undefined {
    const [positive, inner] = formula.op === 'not' ? [false, formula.args[0]] : [true, formula];
    const signed = (term: Term): Term => (positive ? term : not(term));
    if (formula.hasBinder && depth < DEEPEST) {
      if (inner.op === (positive ? 'exists' : 'forall')) {
        const chosen = this.choose(inner as Binder, signed(inner.args[0]), known);
        return chosen && (this.of(signed(inner.args[0]), chosen, depth + 1) ?? chosen);
      }
      const parts = inner.op === '=>' ? [not(inner.args[0]), inner.args[1]] : inner.args;
      const isChoice = positive ? inner.op === 'or' || inner.op === '=>' : inner.op === 'and';
      if (isChoice) return firstOf(parts, (part) => this.of(signed(part), known, depth + 1));
      if (inner.op === 'and' || inner.op === 'or' || inner.op === '=>') {
        const extend = (
          found: readonly WitnessBinding[] | undefined,
          part: Term,
        ): readonly WitnessBinding[] | undefined => found && this.of(signed(part), found, depth + 1);
        return parts.reduce(extend, known);
      }
    }
    return this.valueOf(formula, known) === TRUE ? known : undefined;
  }

  private valueOf(term: Term, known: readonly WitnessBinding[], hidden: readonly Variable[] = []): Term {
    const visible = known.filter(([variable]) => !hidden.includes(variable));
    return this.evaluate(substitute(term, new Map(visible)));
  }

  private choose(
    { bound }: Binder,
    body: Term,
    known: readonly WitnessBinding[],
  ): WitnessBinding[] | undefined {
    const fold = finiteFold(this.universe);
    const search = (rest: Term, position: number): WitnessBinding[] | undefined => {
      // What is left open has quantifiers of its own, over infinite sorts, which `of` goes on to.
      if (rest === FALSE || position === bound.length) return rest === FALSE ? undefined : [];
      const variable = bound[position];
      return firstOf(this.candidates(variable, rest), (value) => {
        if (++this.tries > MOST_TRIES) return undefined;
        const narrowed = substitute(rest, new Map([[variable, value]]), fold);
        const later = search(narrowed, position + 1);
        const isShown = position + 1 < bound.length || this.of(narrowed, [], DEEPEST - 1);
        return later && isShown ? [[variable, value] as const, ...later] : undefined;
      });
    };
    const chosen = search(this.valueOf(body, known, bound), 0);
    return chosen && [...known, ...chosen];
  }

  /** Of an infinite sort: what equations ask for, and the numbers in the formula with their neighbours. */
  private candidates(variable: Variable, formula: Term): Term[] {
    const { sort } = variable;
    const listed = valuesOf(sort, this.universe);
    if (listed) return listed;
    const solved = [...conjuncts(formula), ...atomsIn(formula)]
      .flatMap((atom) => solutionsOf(atom, (term) => term === variable))
      .map(({ value }) => simplify(value))
      .filter(({ freeVariables }) => freeVariables.length === 0);
    const literals = subterms(formula).filter((term) => term.op === 'literal' && term.sort === sort);
    const neighbours = isNumeric(sort)
      ? literals.flatMap((one) => [1n, -1n].map((by) => add(one, numeral(Rational.of(by), sort))))
      : [];
    return [...new Set([...solved, defaultValue(sort), ...literals, ...neighbours])];
  }
}

function firstOf<T, R>(items: readonly T[], attempt: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const result = attempt(item);
    if (result !== undefined) return result;
  }
  return undefined;
}
