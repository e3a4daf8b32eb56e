// The transition system: the one model in the middle of all formats and engines.
import { all, any, symbolsAgree } from '../logic/build.js';
import { sortsWithin, type Sort } from '../logic/sort.js';
import { cached } from '../support/cached.js';
import type { Location } from '../support/source.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { copyOf, isBinder, type Sym, type Term } from '../logic/term.js';
import { mentions, subterms, symbolsIn } from '../logic/walk.js';
import { FrameTree } from './frames.js';

export interface StateVariable {
  readonly current: Sym;
  readonly next: Sym;
}

/** One alternative of the transition relation. */
export interface Rule {
  readonly name: string;
  /** Over current, next, input and rigid symbols. */
  readonly formula: Term;
  /**
   * The current symbols of the state variables that `formula` governs. All others are unchanged, and
   * `formula` does not mention their next symbols. Absent: it governs all. See `ruleRelation`.
   */
  readonly owned?: ReadonlySet<Sym>;
  /** The file that it comes from, in a composition. */
  readonly component?: string;
  readonly location?: Location;
}

export interface PropertyName {
  readonly index: number;
  readonly name: string;
  /** A live property says that its formula holds from some point on, in every infinite run. */
  readonly kind: 'invariant' | 'live' | 'ltl' | 'foreign';
  /** What a `foreign` property is annotated with, such as `:ltlf-property`. We do not know its meaning, so it stays unknown. */
  readonly annotation?: string;
  /** Why a `foreign` property is not checked, where its reader can say more than the annotation does. */
  readonly reason?: string;
  /**
   * The user claims that some run breaks the formula, as CTL's `EF p` does of ¬p. So a trace makes the verdict
   * safe, and a proof unsafe. Where one of these does not settle the claim, the reason stands here.
   */
  readonly negates?: { readonly unlessRefuted?: string; readonly unlessProved?: string };
  readonly location?: Location;
  /** The user asked whether the formula's negation can be reached, and reports answer in those words. */
  readonly isReachability?: boolean;
  /** It stands for a check inside a step, which may well follow from the step's own guards. */
  readonly isAssertion?: boolean;
}

export interface Property extends PropertyName {
  /** Over current, input and rigid symbols. LTL operators are applications of symbols named `ltl.G` and so on. */
  readonly formula: Term;
}

/**
 * A run is a sequence of states, each with its own values of the inputs. The first satisfies `init`,
 * each satisfies the constraints, and each step satisfies some rule. A state needs no successor.
 */
export interface TransitionSystem {
  readonly state: readonly StateVariable[];
  readonly inputs: readonly Sym[];
  readonly rigid: readonly Sym[];
  /** Over current, input and rigid symbols. */
  readonly init: Term;
  /** Over current, input and rigid symbols. */
  readonly constraints: readonly Term[];
  readonly rules: readonly Rule[];
  readonly properties: readonly Property[];
  readonly hints?: Hints;
}

/** Advice that has no part in the meaning. */
export interface Hints {
  readonly sortSizes?: ReadonlyMap<Sort, number>;
  readonly predicates?: readonly Term[];
  /** Formulas that the author claims are invariant. They must be proved before use. */
  readonly candidates?: readonly Term[];
  readonly given?: GivenHints;
  /** The state variable that holds the control location. Rules compare it with, and set it to, literals. */
  readonly locationVariable?: Sym;
  /** The names that the input gave to closed terms. */
  readonly labels?: ReadonlyMap<Term, string>;
  /** Where the initial conditions and the constraints stand, for messages. */
  readonly places?: ReadonlyMap<Term, Location>;
  /** Lines for a comment at the top of written files. */
  readonly notes?: readonly string[];
}

/** From `--hints`, over the symbols of the system as it was read. */
export interface GivenHints {
  readonly lemmas: readonly Term[];
  /** Of the induction that they come from. */
  readonly depth: number;
  /** Why each of the others makes no sense in this model. */
  readonly unusable: readonly string[];
}

export function stateVariable(current: Sym): StateVariable {
  return { current, next: copyOf(current, `${current.name}.next`) };
}

/** With more state variables than this, rules share their frame conditions. */
const MOST_SPELLED_OUT = 200;
const frameTrees = new WeakMap<readonly StateVariable[], FrameTree>();

/** The rule's formula with its frame spelled out. */
export function ruleRelation(system: TransitionSystem, rule: Rule): Term {
  const { owned } = rule;
  if (!owned) return rule.formula;
  if (system.state.length > MOST_SPELLED_OUT)
    return all([
      rule.formula,
      ...cached(frameTrees, system.state, () => new FrameTree(system.state)).frameOf(owned),
    ]);
  const framed = system.state.filter(({ current }) => !owned.has(current));
  return framed.length === 0
    ? rule.formula
    : all([rule.formula, ...framed.map(({ current, next }) => symbolsAgree(next, current))]);
}

/** The whole transition relation, without the constraints. */
export function transitionRelation(system: TransitionSystem): Term {
  return any(system.rules.map((rule) => ruleRelation(system, rule)));
}

const currentSymbolMaps = new WeakMap<readonly StateVariable[], ReadonlyMap<Sym, Sym>>();

/** For each next-state symbol, the current one. */
export function currentSymbols(state: readonly StateVariable[]): ReadonlyMap<Sym, Sym> {
  return cached(currentSymbolMaps, state, () => new Map(state.map(({ current, next }) => [next, current])));
}

/** For `symbolSubstitution`: the next value of a variable that a rule does not own is its current one. */
export function unchangedBut(
  state: readonly StateVariable[],
  owned: Rule['owned'],
): (symbol: Sym) => Sym | undefined {
  const currentOf = currentSymbols(state);
  return (symbol) => {
    const current = currentOf.get(symbol);
    return current && owned && !owned.has(current) ? current : undefined;
  };
}

/** Moves terms to the next state. Inputs stay as they are; see `promoteInputs`. */
export function primer(system: TransitionSystem): (term: Term) => Term {
  const nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
  return symbolSubstitution((symbol) => nextOf.get(symbol));
}

/**
 * Makes state variables, free in every step, of the chosen inputs: by default those that the initial
 * condition, the constraints or the properties mention. Only rules then mention inputs, and
 * invariants and traces carry over unchanged, since the symbols are the same.
 */
export function promoteInputs(system: TransitionSystem, chosen?: (input: Sym) => boolean): TransitionSystem {
  const promoted = new Set(chosen ? system.inputs.filter(chosen) : observedInputs(system));
  if (promoted.size === 0) return system;
  return {
    ...system,
    state: [...system.state, ...[...promoted].map(stateVariable)],
    inputs: system.inputs.filter((input) => !promoted.has(input)),
    rules: system.rules.map((rule) =>
      rule.owned ? { ...rule, owned: new Set([...rule.owned, ...promoted]) } : rule,
    ),
  };
}

function observedInputs({ inputs, init, constraints, properties }: TransitionSystem): Sym[] {
  if (inputs.length === 0) return [];
  const observed = symbolsIn([init, ...constraints, ...properties.map(({ formula }) => formula)]);
  return inputs.filter((input) => observed.has(input));
}

/** The conjunction of the system's invariant properties. */
export function safetyOf(system: TransitionSystem): Term {
  const formulas = system.properties.filter((p) => p.kind === 'invariant').map((p) => p.formula);
  return formulas.length === 1 ? formulas[0] : all(formulas);
}

/** Current and input symbols: those that have a value in each state. */
export function timedSymbols({ state, inputs }: TransitionSystem): Sym[] {
  return [...state.map(({ current }) => current), ...inputs];
}

/** Tells whether a term is closed, and over state variables and rigid symbols alone. */
export function stateTest({ state, rigid }: TransitionSystem): (term: Term) => boolean {
  const stored = new Set([...rigid, ...state.map(({ current }) => current)]);
  return (term) => term.freeVariables.length === 0 && !mentions(term, (symbol) => !stored.has(symbol));
}

/** Rigid, current and input symbols. */
export function symbolsOf(system: TransitionSystem): Sym[] {
  return [...system.rigid, ...timedSymbols(system)];
}

export function formulasOf(system: TransitionSystem): Term[] {
  return [
    system.init,
    ...system.constraints,
    ...system.rules.map((r) => r.formula),
    ...system.properties.map((p) => p.formula),
  ];
}

/** Every sort that the symbols and terms use, parts first. */
export function sortsIn(symbols: Iterable<Sym>, terms: Iterable<Term>): Sort[] {
  const sorts = new Set<Sort>();
  for (const { parameters, sort } of symbols) {
    for (const parameter of parameters) sorts.add(parameter);
    sorts.add(sort);
  }
  for (const term of subterms(terms)) {
    sorts.add(term.sort);
    if (isBinder(term)) for (const bound of term.bound) sorts.add(bound.sort);
  }
  return sortsWithin(sorts);
}

export function sortsOf(system: TransitionSystem): Sort[] {
  return sortsIn(symbolsOf(system), formulasOf(system));
}
