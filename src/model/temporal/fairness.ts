// Weak fairness of every component: none stays enabled for ever without taking a step.
import { all, and, any, exists, fold, implies, lambda, not, or } from '../../logic/build.js';
import { definitionsBy } from '../../logic/definitions.js';
import { solutionsOf } from '../../logic/solve.js';
import { weightedSum } from '../../logic/inequalities.js';
import { constraintOf, constraintTerm, type Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, INT, isNumeric } from '../../logic/sort.js';
import { instantiate, substitute, symbolSubstitution, variablesAvoiding } from '../../logic/substitute.js';
import {
  FALSE,
  TRUE,
  apply,
  copyOf,
  fresh,
  type Application,
  type Sym,
  type Term,
} from '../../logic/term.js';
import { boundVariablesIn, conjuncts, mentions, symbolsIn } from '../../logic/walk.js';
import { groupBy } from '../../support/groups.js';
import { InputError } from '../../support/source.js';
import { primerAfter } from '../ownership.js';
import { ruleRelation, type Rule, type TransitionSystem } from '../system.js';
import { infinitelyOften, isTemporal, temporalTerm } from './operators.js';

/** Up to this many Boolean choices are tried both ways, which spares the engines a quantifier. */
const MOST_EXPANDED_CHOICES = 6;

/** Each temporal property then speaks only of fair runs. Outside a composition, each rule is a component. */
export function assumingFairness(system: TransitionSystem): TransitionSystem {
  if (!system.properties.some(isTemporal)) return system;
  const components = groupBy(system.rules, (rule) => rule.component ?? rule);
  const isFair = all(
    [...components.values()].map((rules) => {
      const isEnabled = any(rules.map((rule) => enabled(system, rule)));
      return infinitelyOften(or(not(isEnabled), any(rules.map((rule) => ruleRelation(system, rule)))));
    }),
  );
  const properties = system.properties.map((property) => {
    if (!isTemporal(property)) return property;
    const { kind, formula } = property;
    const claim = kind === 'live' ? temporalTerm('ltl.F', temporalTerm('ltl.G', formula)) : formula;
    return { ...property, kind: 'ltl' as const, formula: implies(isFair, claim) };
  });
  return { ...system, properties };
}

/** That some values of the inputs and of the next state make a step by the rule, within the constraints. */
function enabled(system: TransitionSystem, rule: Rule): Term {
  const nextInputs = new Map(system.inputs.map((input) => [input, copyOf(input, input.name)]));
  const withNextInputs = symbolSubstitution((symbol) => nextInputs.get(symbol));
  const after = primerAfter(system, rule);
  const changed = system.constraints.flatMap((constraint) => {
    const later = withNextInputs(after(constraint));
    if (later === constraint) return [];
    return mentions(constraint, (symbol) => nextInputs.has(symbol)) ? [constraint, later] : [later];
  });
  const unknowns = new Set([
    ...system.state.map(({ next }) => next),
    ...system.inputs,
    ...nextInputs.values(),
  ]);
  return new Elimination(unknowns, rule).of(all([rule.formula, ...changed]));
}

/** Existential quantification of some symbols. Those that equations define leave no quantifier behind. */
class Elimination {
  constructor(
    private readonly unknowns: Set<Sym>,
    private readonly rule: Rule,
  ) {}

  of(formula: Term): Term {
    let parts = conjuncts(formula);
    for (let simpler = this.opened(parts); simpler; simpler = this.opened(parts)) parts = conjuncts(simpler);
    const choice = parts.find((part) => part.op === 'or' && mentions(part, (one) => this.isFunction(one)));
    const [only, ...others] = parts.filter((part) => this.isOpen(part));
    const split = choice ?? (only?.op === 'or' && others.length === 0 ? only : undefined);
    const rest = parts.filter((part) => part !== split);
    if (split) return any(split.args.map((alternative) => this.of(all([alternative, ...rest]))));
    const closed = parts.filter((part) => !this.isOpen(part));
    return and(all(closed), only ? this.quantified(all([only, ...others])) : TRUE);
  }

  private isFunction(symbol: Sym): boolean {
    return symbol.parameters.length > 0 && this.unknowns.has(symbol);
  }

  private isOpen(term: Term): boolean {
    return mentions(term, (symbol) => this.unknowns.has(symbol));
  }

  /** The conjunction with one existential quantifier or one defined unknown less, if it has any. */
  private opened(parts: readonly Term[]): Term | undefined {
    for (const part of parts) {
      const rest = (): Term => all(parts.filter((other) => other !== part));
      if (part.op === 'exists' && this.isOpen(part)) {
        const witnesses = part.bound.map(({ name, sort }) => fresh(name, sort));
        for (const { symbol } of witnesses) this.unknowns.add(symbol);
        return and(instantiate(part, witnesses), rest());
      }
      const found = this.definitionsIn(part).find(([symbol, value]) => !symbolsIn(value).has(symbol));
      if (found)
        return symbolSubstitution((symbol) => (symbol === found[0] ? found[1] : undefined), fold)(rest());
    }
    for (const symbol of symbolsIn(parts)) {
      const without = this.unknowns.has(symbol) && withoutBounded(parts, symbol);
      if (without) return without;
    }
    return undefined;
  }

  private definitionsIn(part: Term): [Sym, Term][] {
    if (part.op === 'forall') {
      const definitions = definitionsBy(part).filter(({ symbol }) => this.isFunction(symbol));
      return definitions.map(({ symbol, parameters, body }) => [symbol, lambda(parameters, body)]);
    }
    const isUnknown = (term: Term): boolean =>
      term.op === 'apply' && term.args.length === 0 && this.unknowns.has(term.symbol);
    return solutionsOf(part, isUnknown).map(({ unknown, value }) => [(unknown as Application).symbol, value]);
  }

  private quantified(formula: Term): Term {
    const open = [...symbolsIn(formula)].filter((symbol) => this.unknowns.has(symbol));
    const stubborn = open.find((symbol) => this.isFunction(symbol));
    if (stubborn) {
      const message = `--fair cannot tell when ${this.rule.name} is enabled, since no equation defines ${stubborn.name}`;
      throw new InputError('unsupported', message, this.rule.location);
    }
    const expanded = open.filter(({ sort }) => sort === BOOL).slice(0, MOST_EXPANDED_CHOICES);
    const body = expanded.reduce(
      (rest, flag) =>
        any([FALSE, TRUE].map((value) => substitute(rest, new Map([[apply(flag), value]]), fold))),
      formula,
    );
    const bound = variablesAvoiding(open, boundVariablesIn(body));
    return exists(bound, substitute(body, new Map(open.map((symbol, i) => [apply(symbol), bound[i]]))));
  }
}

/** Fourier-Motzkin elimination, where the conjuncts only bound the number, and in a way that keeps it exact. */
function withoutBounded(parts: readonly Term[], symbol: Sym): Term | undefined {
  if (!isNumeric(symbol.sort) || symbol.parameters.length > 0) return undefined;
  const atom = apply(symbol);
  const reads = (term: Term): boolean => mentions(term, (one) => one === symbol);
  const bounds: Constraint[] = [];
  for (const bound of parts.filter(reads).map(constraintOf)) {
    if (!bound || bound.relation === '=' || bound.form.without(atom).atoms.some(reads)) return undefined;
    const size = bound.form.coefficientOf(atom).abs();
    if (size.sign === 0 || (symbol.sort === INT && !(bound.form.isOverIntegers && size.equals(Rational.ONE))))
      return undefined;
    bounds.push({ ...bound, form: bound.form.scale(Rational.ONE.divide(size)) });
  }
  const [lower, upper] = [-1, 1].map((sign) =>
    bounds.filter(({ form }) => form.coefficientOf(atom).sign === sign),
  );
  const gaps = lower.flatMap((low) =>
    upper.map((high) => constraintTerm(weightedSum(low, high, Rational.ONE))),
  );
  return all([...parts.filter((part) => !reads(part)), ...gaps]);
}
