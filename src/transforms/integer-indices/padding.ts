// A run over the integers names finitely many of them. So a finite instance has one that carries back if some elements
// stay idle: no step names them, and each stands for all the integers that are left, or for those at one end of an order.
import {
  all,
  any,
  exists,
  forall,
  le,
  implies,
  ite,
  lambda,
  neq,
  select,
  store,
  variablesFor,
} from '../../logic/build.js';
import type { IndexSort } from '../../logic/index-sorts.js';
import { constArray } from '../../logic/signature.js';
import { INT, type Sort } from '../../logic/sort.js';
import { TRUE, apply, fresh, int, type Application, type Sym, type Term } from '../../logic/term.js';
import { evaluator, valuesOf, type Universe, type Valuation } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import { symbolsOf, type TransitionSystem } from '../../model/system.js';
import { Unsupported } from '../../support/unsupported.js';
import type { IndexAbstraction } from './abstraction.js';

export class Padding {
  /** It has fewer runs than the abstraction, so its proofs say nothing. */
  readonly system: TransitionSystem;
  /** One element of an unordered sort, or the least and the greatest. */
  private readonly idle: ReadonlyMap<Sort, readonly Application[]>;

  /** `universe` has room for a bug of the abstraction. */
  constructor(
    private readonly abstraction: IndexAbstraction,
    universe: Universe,
  ) {
    const { system, sorts } = abstraction;
    const idleOf = ({ sort, order }: IndexSort): Application[] =>
      (order ? ['below', 'above'] : ['other']).map((name) => fresh(name, sort));
    this.idle = new Map(sorts.list.map((one) => [one.sort, idleOf(one)]));
    const ends = sorts.list.map(({ sort, order }) => {
      const [[below, above], [x]] = [this.idle.get(sort)!, variablesFor([sort])];
      return order ? forall([x], all([apply(order, [below, x]), apply(order, [x, above])])) : TRUE;
    });
    const scalars = symbolsOf(system).filter(({ parameters }) => parameters.length === 0);
    const constraints = [...ends, ...scalars.map((symbol) => this.isNamed(apply(symbol)))];
    this.system = {
      ...system,
      hints: {
        sortSizes: new Map(
          [...universe].map(([sort, size]) => [sort, size + (this.idle.get(sort)?.length ?? 0)]),
        ),
      },
      rigid: [...system.rigid, ...[...this.idle.values()].flat().map(({ symbol }) => symbol)],
      constraints: [...system.constraints, ...constraints.filter((constraint) => constraint !== TRUE)],
      rules: system.rules.map((rule) => ({ ...rule, formula: this.withNamedParameters(rule.formula) })),
    };
  }

  /** It has yet to be checked. Throws `Unsupported` where a value cannot be listed. */
  restoreTrace(trace: Trace): Trace {
    const { original, sorts } = this.abstraction;
    const evaluate = evaluator((symbol) => trace.rigid.get(symbol), trace.universe);
    const elementsOf = (sort: Sort): Term[] => {
      const elements = valuesOf(sort, trace.universe);
      if (!elements) throw new Unsupported('an array has too many cells');
      return elements;
    };
    const numbers = new Map(sorts.list.flatMap((one) => numbering(one, elementsOf(one.sort), evaluate)));
    const restored = (value: Term): Term => {
      const { sort } = value;
      if (sort.kind !== 'array' || sorts.restoreSort(sort) === sort) return numbers.get(value) ?? value;
      const at = (index: Term): Term => restored(evaluate(select(value, index)));
      const indices = elementsOf(sort.index);
      const [first, last = first] = this.idle.get(sort.index)?.map(evaluate) ?? [indices[0]];
      const [i] = variablesFor([INT]);
      const base =
        at(first) === at(last)
          ? constArray(sorts.restoreSort(sort.index), at(first))
          : lambda([i], ite(le(i, restored(first)), at(first), at(last)));
      const others = indices.filter((index) => index !== first && index !== last);
      return others.reduce((array, index) => store(array, restored(index), at(index)), base);
    };
    const originals = new Map<Sym, Sym>(
      symbolsOf(original).map((symbol) => [sorts.symbolFor(symbol), symbol]),
    );
    const valuation = (values: Valuation): Valuation =>
      new Map(
        [...values].flatMap(([symbol, value]) =>
          originals.has(symbol) ? [[originals.get(symbol)!, restored(value)]] : [],
        ),
      );
    return {
      kind: 'trace',
      universe: new Map([...trace.universe].filter(([sort]) => !this.idle.has(sort))),
      rigid: valuation(trace.rigid),
      steps: trace.steps.map(({ values }) => ({ values: valuation(values) })),
    };
  }

  private isNamed(term: Term): Term {
    return all((this.idle.get(term.sort) ?? []).map((idle) => neq(term, idle)));
  }

  private withNamedParameters(formula: Term): Term {
    if (!formula.hasBinder) return formula;
    const parts = (): Term[] => formula.args.map((arg) => this.withNamedParameters(arg));
    switch (formula.op) {
      case 'exists':
        return exists(formula.bound, all([...formula.bound.map((one) => this.isNamed(one)), ...parts()]));
      case 'and':
        return all(parts());
      case 'or':
        return any(parts());
      case '=>':
        return implies(formula.args[0], parts()[1]);
    }
    return formula;
  }
}

/** Consecutive integers for the elements, in their order, except that a literal's constant gets its value. */
function numbering(
  { order, constants }: IndexSort,
  elements: Term[],
  evaluate: (term: Term) => Term,
): [Term, Term][] {
  const literals = new Map([...constants].map(([value, constant]) => [evaluate(constant), value]));
  if (order) elements.sort((a, b) => (evaluate(apply(order, [a, b])) === TRUE ? -1 : 1));
  else elements = [...literals.keys(), ...elements.filter((element) => !literals.has(element))];
  const first = elements.findIndex((element) => literals.has(element));
  let previous = (first < 0 ? 0n : literals.get(elements[first])! - BigInt(first)) - 1n;
  return elements.map((element) => [element, int((previous = literals.get(element) ?? previous + 1n))]);
}
