// The slicing abstraction C̃^V of Redondi, Cimatti and Griggio (Section IV). It departs from the paper
// in two ways: the fresh inputs of an update are functions of its indices, since constants would force
// all indices to agree, and formulas of any shape are taken, by the polarity of each atom.
import { all, and, any, exists, fold, forall, not, or } from '../logic/build.js';
import { BOOL } from '../logic/sort.js';
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import { FALSE, TRUE, Sym, apply, symbolOver, type Term } from '../logic/term.js';
import { UniqueNames } from '../support/unique-names.js';
import { isConnective, mentionTest, reduceTerm, symbolsIn } from '../logic/walk.js';
import { symbolsOf, type Rule, type TransitionSystem } from '../model/system.js';

/** A formula between two that mention no hidden symbol: `under` implies it, and it implies `over`. */
interface Bounds {
  readonly under: Term;
  readonly over: Term;
}

/** The state variables that the system's properties mention. */
export function propertyVariables(system: TransitionSystem): Set<Sym> {
  const mentioned = symbolsIn(system.properties.map(({ formula }) => formula));
  const variables = system.state.filter(({ current, next }) => mentioned.has(current) || mentioned.has(next));
  return new Set(variables.map(({ current }) => current));
}

/** A system over `kept` and the properties' variables that simulates the given one. Its invariants hold for that one too. */
export function slice(system: TransitionSystem, kept: ReadonlySet<Sym>): TransitionSystem {
  const slicer = new Slicer(system, new Set([...kept, ...propertyVariables(system)]));
  const init = slicer.weaken(system.init);
  const constraints = system.constraints.map((constraint) => slicer.weaken(constraint));
  const rules = system.rules.map((rule) => slicer.rule(rule));
  const used = symbolsIn([
    init,
    ...constraints,
    ...rules.map((rule) => rule.formula),
    ...system.properties.map((p) => p.formula),
  ]);
  const isVisible = (term: Term): boolean =>
    [...symbolsIn(term)].every((symbol) => slicer.visible.has(symbol) || used.has(symbol));
  return {
    state: system.state.filter(({ current }) => slicer.visible.has(current)),
    inputs: [...system.inputs, ...slicer.freshInputs].filter((input) => used.has(input)),
    rigid: system.rigid.filter((symbol) => used.has(symbol)),
    init,
    constraints: constraints.filter((constraint) => constraint !== TRUE),
    rules,
    properties: system.properties,
    hints: {
      sortSizes: system.hints?.sortSizes,
      notes: system.hints?.notes,
      predicates: system.hints?.predicates?.filter(isVisible),
      candidates: system.hints?.candidates?.filter(isVisible),
    },
  };
}

export class Slicer {
  readonly freshInputs: Sym[] = [];
  private readonly hidden = new Set<Sym>();
  private readonly visibleNext = new Set<Sym>();
  private readonly touchesHidden = mentionTest((symbol) => this.hidden.has(symbol));
  private readonly stateBounds = new Map<Term, Bounds>();
  private readonly stepBounds = new Map<Term, Bounds>();
  private readonly withInputs = new Map<Term, Term>();
  private names: UniqueNames | undefined;

  constructor(
    private readonly system: TransitionSystem,
    readonly visible: ReadonlySet<Sym>,
  ) {
    for (const { current, next } of system.state) {
      if (visible.has(current)) this.visibleNext.add(next);
      else this.hidden.add(current).add(next);
    }
  }

  /** A consequence of a state formula. It has no fresh inputs, which could end up in an invariant. */
  weaken(formula: Term): Term {
    return this.bounds(formula, this.stateBounds, () => undefined).over;
  }

  rule(rule: Rule): Rule {
    const formula = this.bounds(rule.formula, this.stepBounds, (term) => this.update(term)).over;
    return {
      ...rule,
      formula,
      owned: rule.owned && new Set([...rule.owned].filter((symbol) => this.visible.has(symbol))),
    };
  }

  private bounds(root: Term, cache: Map<Term, Bounds>, exactly: (term: Term) => Term | undefined): Bounds {
    const before = (term: Term): Bounds | undefined => {
      const exact = this.touchesHidden(term) ? exactly(term) : term;
      if (exact) return { under: exact, over: exact };
      const isHiddenUpdate =
        term.op === '=' && term.args.some((side) => side.op === 'apply' && this.hidden.has(side.symbol));
      const hasParts =
        term.op === 'forall' || term.op === 'exists' || (isConnective(term) && !isHiddenUpdate);
      return hasParts ? undefined : { under: FALSE, over: TRUE };
    };
    return reduceTerm(root, combineBounds, before, cache);
  }

  /** `v'(j) = F` for a visible v, with inputs for the cases and values of F that are hidden. */
  private update(term: Term): Term | undefined {
    if (term.op !== '=') return undefined;
    const isTarget = (side: Term): boolean =>
      side.op === 'apply' && this.visibleNext.has(side.symbol) && !this.touchesHidden(side);
    return term.args.some(isTarget) ? fold(term, term.args.map(this.replaceHidden, this)) : undefined;
  }

  private replaceHidden(root: Term): Term {
    const before = (term: Term): Term | undefined => {
      if (!this.touchesHidden(term)) return term;
      const hasCases = term.op === 'ite' || term.op === 'store' || term.op === 'lambda' || isConnective(term);
      return hasCases ? undefined : this.inputFor(term);
    };
    return reduceTerm(root, fold, before, this.withInputs);
  }

  private inputFor({ sort, freeVariables }: Term): Term {
    this.names ??= new UniqueNames(symbolsOf(this.system).map(({ name }) => name));
    const name = this.names.take(`${sort === BOOL ? 'b' : 'e'}.${this.freshInputs.length}`);
    const input = symbolOver(name, freeVariables, sort);
    this.freshInputs.push(input);
    return apply(input, freeVariables);
  }
}

function combineBounds(term: Term, args: Bounds[]): Bounds {
  const negation = ({ under, over }: Bounds): Bounds => ({ under: not(over), over: not(under) });
  const monotone = (parts: readonly Bounds[], join: (terms: Term[]) => Term): Bounds => ({
    under: join(parts.map(({ under }) => under)),
    over: join(parts.map(({ over }) => over)),
  });
  // A condition has both polarities, so it is split.
  const choice = (condition: Bounds, then: Bounds, otherwise: Bounds): Bounds =>
    monotone([condition, then, negation(condition), otherwise], ([c, t, n, e]) => or(and(c, t), and(n, e)));
  const [first, second, third] = args;
  switch (term.op) {
    case 'not':
      return negation(first);
    case 'and':
      return monotone(args, all);
    case 'or':
      return monotone(args, any);
    case '=>':
      return monotone([negation(first), second], any);
    case 'forall':
      return monotone(args, ([body]) => forall(term.bound, body));
    case 'exists':
      return monotone(args, ([body]) => exists(term.bound, body));
    case 'ite':
      return choice(first, second, third);
    case '=':
      return choice(first, second, negation(second));
    default:
      // `xor` or `distinct`: no three Booleans all differ.
      return args.length === 2 ? choice(first, negation(second), second) : { under: FALSE, over: FALSE };
  }
}

/** The state variables with these names, as a user gives them. */
export function variablesNamed(system: TransitionSystem, names: readonly string[]): Set<Sym> {
  const variables = new Map(system.state.map(({ current }) => [current.name, current]));
  const missing = names.find((name) => !variables.has(name));
  if (missing !== undefined)
    throw new InputError(
      'usage',
      `there is no state variable ${missing}${didYouMean(missing, variables.keys())}`,
    );
  return new Set(names.map((name) => variables.get(name)!));
}
