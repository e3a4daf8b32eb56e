// Makes a query ground. A quantified formula becomes a Boolean constant, which implies its instances over the query's
// terms, or the instance for a new witness. So `unsat` is right, and `sat` comes quickly and with a small model.
import { all, fold, implies, not } from '../../../logic/build.js';
import { BOOL, type Sort } from '../../../logic/sort.js';
import { instantiate, substitute } from '../../../logic/substitute.js';
import { fresh, type Binder, type Term } from '../../../logic/term.js';
import { defaultValue, tuplesOf, valuesOf } from '../../../logic/values.js';
import { reduceTerm, subterms } from '../../../logic/walk.js';
import { cached } from '../../../support/cached.js';
import { addToGroup } from '../../../support/groups.js';
import { MOST_INSTANCES, MOST_SECOND_ROUND_TERMS } from '../tuning.js';

/** A formula without quantifiers, and the literals in it, of the polarity in which they occur, that stand for them. */
interface Abstracted {
  readonly formula: Term;
  readonly proxies: readonly Term[];
}

/** What queries share: the constant and the witnesses of each quantified formula, and the instances made so far. */
export class Proxies {
  private readonly proxies = new Map<Term, Term>();
  private readonly quantified = new Map<Term, Binder>();
  private readonly abstracted = new Map<Term, Abstracted>();
  private readonly instances = new Map<string, Abstracted>();
  private readonly constants = new Map<unknown, Term>();

  abstract(formula: Term): Abstracted {
    if (!formula.hasBinder) return { formula, proxies: [] };
    return cached(this.abstracted, formula, () => {
      const ground = reduceTerm(formula, fold, (term) => (term.hasBinder ? this.proxyFor(term) : term));
      const seen = new Set<Term>();
      const proxies: Term[] = [];
      const visit = (term: Term, isPositive: boolean): void => {
        if (term.op === 'not') return visit(term.args[0], !isPositive);
        const signed = isPositive || term.sort !== BOOL ? term : not(term);
        if (seen.has(signed)) return;
        seen.add(signed);
        const { op, args } = term;
        if (this.quantified.has(term)) proxies.push(signed);
        else if (op === 'and' || op === 'or' || op === '=>')
          args.forEach((arg, i) => visit(arg, op === '=>' && i === 0 ? !isPositive : isPositive));
        else for (const arg of args) for (const polarity of [true, false]) visit(arg, polarity);
      };
      visit(ground, true);
      return { formula: ground, proxies };
    });
  }

  /** The quantified formula that a literal stands for, if it does, and whether that is universal in the literal's polarity. */
  meaningOf(literal: Term): { binder: Binder; isNegated: boolean; isUniversal: boolean } | undefined {
    const isNegated = literal.op === 'not';
    const binder = this.quantified.get(isNegated ? literal.args[0] : literal);
    return binder && { binder, isNegated, isUniversal: (binder.op === 'forall') !== isNegated };
  }

  /** What a literal that stands for a quantified formula implies. */
  consequenceOf(literal: Term, termsOf: (sort: Sort) => readonly Term[]): Abstracted {
    const { binder, isNegated, isUniversal } = this.meaningOf(literal)!;
    const domains = binder.bound.map(({ name, sort }, i) =>
      isUniversal ? termsOf(sort) : [this.constantFor(`${binder.id} ${i}`, name, sort)],
    );
    const key = `${literal.id}:${domains.map((domain) => domain.map(({ id }) => id).join()).join(':')}`;
    return cached(this.instances, key, () => {
      while (domains.reduce((count, { length }) => count * length, 1) > MOST_INSTANCES) {
        const widest = domains.findLastIndex(({ length }) =>
          domains.every((other) => other.length <= length),
        );
        domains[widest] = domains[widest].slice(0, -1);
      }
      const bodies = tuplesOf(domains).map((values) => instantiate(binder, values, fold));
      return this.abstract(all(isNegated ? bodies.map(not) : bodies));
    });
  }

  constantFor(key: unknown, name: string, sort: Sort): Term {
    return cached(this.constants, key, () => fresh(name, sort));
  }

  /** The literals with these constants for their free variables. */
  opened(literals: readonly Term[]): Term {
    const whole = all(literals);
    return substitute(
      whole,
      new Map(whole.freeVariables.map((place) => [place, this.constantFor(place, place.name, place.sort)])),
    );
  }

  private proxyFor(term: Term): Term | undefined {
    if (term.op !== 'forall' && term.op !== 'exists') return term.op === 'lambda' ? term : undefined;
    const proxy = cached(this.proxies, term, () => fresh('quantified', BOOL));
    this.quantified.set(proxy, term);
    return proxy;
  }
}

/** One ground query: a step, and hypotheses about the state before it. */
export class GroundQuery {
  readonly step: Term;
  /** For each hypothesis. */
  readonly hypotheses: readonly Term[];
  /** What each literal that stands for a quantified formula implies. */
  readonly consequences: Map<Term, Term> = new Map();
  private terms = new Map<Sort, Term[]>();

  constructor(
    private readonly proxies: Proxies,
    step: Term,
    hypotheses: readonly Term[],
  ) {
    const [first, ...rest] = [step, ...hypotheses].map((formula) => proxies.abstract(formula));
    this.step = first.formula;
    this.hypotheses = rest.map(({ formula }) => formula);
    const literals = [first, ...rest].flatMap((one) => one.proxies);
    if (literals.length === 0) return;
    this.expand(first.proxies, false);
    this.terms = indexTerms([this.step, ...this.consequences.values()]);
    this.expand(literals, true);
    const more = indexTerms([this.step, ...this.hypotheses, ...this.consequences.values()]);
    const grown = [...more].filter(
      ([sort, { length }]) => length > this.termsOf(sort).length && length <= MOST_SECOND_ROUND_TERMS,
    );
    for (const [sort, terms] of grown) this.terms.set(sort, terms);
    if (grown.length > 0) this.expand(literals, true);
  }

  axioms(): Term[] {
    return [...this.consequences].map(([literal, consequence]) => implies(literal, consequence));
  }

  private expand(literals: readonly Term[], withUniversals: boolean): void {
    const pending = new Set(literals);
    for (const literal of pending) {
      if (!withUniversals && this.proxies.meaningOf(literal)?.isUniversal) continue;
      const { formula, proxies } = this.proxies.consequenceOf(literal, this.termsOf);
      this.consequences.set(literal, formula);
      for (const inner of proxies) pending.add(inner);
    }
  }

  private readonly termsOf = (sort: Sort): readonly Term[] =>
    valuesOf(sort, new Map()) ??
    this.terms.get(sort) ?? [
      sort.kind === 'uninterpreted' ? this.proxies.constantFor(sort, 'some', sort) : defaultValue(sort),
    ];
}

/** The terms worth putting for bound variables, smallest first: those of uninterpreted sorts, and other arguments of functions. */
export function indexTerms(formulas: readonly Term[]): Map<Sort, Term[]> {
  const found = subterms(formulas, (term) => term.op !== 'lambda').flatMap((term) =>
    term.op !== 'apply' ? [] : term.sort.kind === 'uninterpreted' ? [term, ...term.args] : term.args,
  );
  const terms = new Map<Sort, Term[]>();
  for (const term of [...new Set(found)].sort((a, b) => a.size - b.size || a.id - b.id))
    if (term.op !== 'ite' && term.freeVariables.length === 0) addToGroup(terms, term.sort, term);
  return terms;
}
