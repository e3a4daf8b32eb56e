// A system in the shape that the engines for protocols work on, and the way back for what they find.
import { all, symbolsAgree } from '../logic/build.js';
import { BOOL, type Sort } from '../logic/sort.js';
import { symbolSubstitution } from '../logic/substitute.js';
import type { Sym, Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { invariant, type Invariant, type Trace } from '../model/evidence.js';
import { safetyOf, sortsOf, type Rule, type StateVariable, type TransitionSystem } from '../model/system.js';
import { arraysToFunctions, type WithFunctions } from '../transforms/arrays-to-functions.js';
import { decompose } from '../transforms/decompose.js';
import type { LemmaPool } from '../analysis/lemma-pool.js';
import { isAlwaysOwned, owns } from '../model/ownership.js';
import { Definitions } from './definitions.js';
import { lemmasOf, type Lemma } from './lemmas/lemma.js';
import { hasFewValues } from './instance/layout.js';

/** A rule with no derived symbol, and no next symbol of a variable that it does not own. */
export interface ProtocolStep {
  readonly formula: Term;
  /** Moves a formula without derived symbols to the next state. One that cannot change comes back as it is. */
  readonly after: (formula: Term) => Term;
}

export class Protocol {
  /** With functions for arrays, and a rule for each alternative of the transition. */
  readonly system: TransitionSystem;
  /** The uninterpreted ones. */
  readonly sorts: readonly Sort[];
  readonly definitions: Definitions;
  /** The parts of the property. */
  readonly goals: readonly Lemma[];
  /** The rigid constants and relations, and the rigid functions that axioms or the initial condition constrain. */
  readonly background: ReadonlySet<Sym>;
  /** The rigid binary relations on one sort. */
  readonly orders: readonly Sym[];
  private readonly withFunctions: WithFunctions;
  private readonly nextOf: ReadonlyMap<Sym, Sym>;
  private readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly derived: readonly StateVariable[];
  /** By the pool's formulas. */
  private readonly pooled = new Map<Term, readonly Lemma[]>();

  constructor(
    given: TransitionSystem,
    private readonly pool: LemmaPool,
  ) {
    // An array over Int can be one cell of an instance, which a function cannot.
    this.withFunctions = arraysToFunctions(given, hasFewValues);
    const system = (this.system = demoteFreeVariables(decompose(this.withFunctions.system)));
    this.sorts = sortsOf(system).filter(({ kind }) => kind === 'uninterpreted');
    this.definitions = new Definitions(system);
    this.goals = lemmasOf(safetyOf(system));
    const constrained = symbolsIn(
      [system.init, ...this.definitions.otherConstraints].map(this.definitions.inline),
    );
    this.background = new Set(
      system.rigid.filter(
        (symbol) => symbol.parameters.length === 0 || symbol.sort === BOOL || constrained.has(symbol),
      ),
    );
    this.orders = system.rigid.filter(
      ({ sort, parameters: [first, second, third] }) => sort === BOOL && first && first === second && !third,
    );
    this.nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
    this.currentOf = new Map(system.state.map(({ current, next }) => [next, current]));
    this.derived = system.state.filter(({ current }) => this.definitions.of(current));
  }

  stepOf(rule: Rule): ProtocolStep {
    const { definitions } = this;
    const frame = symbolSubstitution((symbol) => {
      const current = this.currentOf.get(symbol);
      return current && !owns(rule, current) ? current : undefined;
    });
    const kept = this.derived.filter(({ current }) => !owns(rule, current));
    const whole = all([rule.formula, ...kept.map(({ current, next }) => symbolsAgree(next, current))]);
    return {
      formula: frame(definitions.inline(whole)),
      after: symbolSubstitution((symbol) => (owns(rule, symbol) ? this.nextOf.get(symbol) : undefined)),
    };
  }

  /** What the input claims to be invariant. */
  claims(): Lemma[] {
    return (this.system.hints?.candidates ?? []).flatMap((formula) => this.lemmasIn(formula));
  }

  /** The invariants in the pool so far, oldest first. */
  known(): Lemma[] {
    return this.pool.lemmas().flatMap((formula) => {
      if (!this.pooled.has(formula))
        this.pooled.set(formula, this.lemmasIn(this.withFunctions.translate(formula)));
      return this.pooled.get(formula)!;
    });
  }

  isPooled(lemma: Lemma): boolean {
    return this.pooled.has(this.restored(lemma));
  }

  /** The lemmas must be inductive together with the known ones. */
  publish(lemmas: readonly Lemma[]): void {
    for (const lemma of lemmas) this.pooled.set(this.restored(lemma), [lemma]);
    this.pool.publish(lemmas.map((lemma) => this.restored(lemma)));
  }

  /** The pool's lemmas are inductive only all together, so a proof that uses one has them all. */
  invariantOf({ lemmas: proof, usesPool }: AllSizesProof): Invariant {
    const lemmas = new Set([
      ...proof.map((lemma) => this.restored(lemma)),
      ...(usesPool ? this.pool.lemmas() : []),
    ]);
    return { ...invariant([...lemmas]), isPruned: !usesPool };
  }

  restoreTrace(trace: Trace): Trace {
    return this.withFunctions.restoreTrace(trace);
  }

  private restored({ formula }: Lemma): Term {
    return all(this.withFunctions.restoreInvariant(invariant([this.definitions.inline(formula)])).lemmas);
  }

  /** None if the formula speaks of an input. */
  private lemmasIn(formula: Term): Lemma[] {
    const isOfState = (symbol: Sym): boolean => this.nextOf.has(symbol) || this.system.rigid.includes(symbol);
    return [...symbolsIn(formula)].every(isOfState) ? lemmasOf(formula) : [];
  }
}

/** A state variable that nothing ever constrains is an input. Some translators write rules' parameters so. */
function demoteFreeVariables(system: TransitionSystem): TransitionSystem {
  const observed = symbolsIn([system.init, ...system.constraints, safetyOf(system)]);
  const inRules = symbolsIn(system.rules.map(({ formula }) => formula));
  const isFree = ({ current, next }: StateVariable): boolean =>
    !observed.has(current) && !inRules.has(next) && isAlwaysOwned(system, current);
  const free = new Set(system.state.filter(isFree).map(({ current }) => current));
  return {
    ...system,
    state: system.state.filter(({ current }) => !free.has(current)),
    inputs: [...system.inputs, ...free],
    rules: system.rules.map((rule) => ({
      ...rule,
      owned: rule.owned && new Set([...rule.owned].filter((symbol) => !free.has(symbol))),
    })),
  };
}

/** The lemmas are inductive, with the pool's if it says so, and imply the roots. */
export interface AllSizesProof {
  readonly kind: 'proof';
  readonly lemmas: readonly Lemma[];
  readonly usesPool: boolean;
}
