// Liveness to safety (Biere, Artho and Schuppan, FMICS 2002), over any observations of a state: a run may save
// them in a bad state, and must then not come to a state where no observation has moved.
import {
  add,
  all,
  and,
  any,
  eq,
  fold,
  forall,
  ge,
  implies,
  ite,
  le,
  neq,
  not,
  or,
} from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { BOOL } from '../../logic/sort.js';
import { substitute, symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, constant, numeral, variable, type Sym, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { mentions } from '../../logic/walk.js';
import { invariant, type Invariant, type Trace } from '../../model/evidence.js';
import { primer, stateVariable, timedSymbols, type TransitionSystem } from '../../model/system.js';
import { observed } from './observer.js';

/** Terms over state variables and rigid symbols. */
export interface Observations {
  /** Each has moved when it differs. */
  readonly values: readonly Term[];
  /** Numbers, each of which has moved when it was at least 0 and has dropped by at least 1. */
  readonly ranks: readonly Term[];
}

export class SavedState {
  /** Its property is an invariant. */
  readonly system: TransitionSystem;
  private readonly isSaved = stateVariable(constant('saved', BOOL));
  /** For each copy, what it observes. */
  private readonly copies = new Map<Sym, Term>();

  constructor(
    private readonly given: TransitionSystem,
    { values, ranks }: Observations,
  ) {
    const inputs = new Set(given.inputs);
    const readsInput = (term: Term): boolean => mentions(term, (symbol) => inputs.has(symbol));
    const bad = not(given.properties[0].formula);
    const saves = constant('save', BOOL);
    const isSaved = apply(this.isSaved.current);
    const pairs = [...values, ...ranks].map((term) => ({
      term,
      ...stateVariable(constant('copy', term.sort)),
    }));
    for (const { current, term } of pairs) this.copies.set(current, term);
    const moves = pairs.map(({ term, current }, i) =>
      (i < values.length ? neq : hasFallen)(apply(current), term),
    );
    const isSaving = and(apply(saves), bad, not(isSaved));
    // A transition invariant cannot name a later state's inputs, so only steps may read any.
    this.system = observed(
      { ...given, constraints: given.constraints.filter((one) => !readsInput(one)) },
      {
        state: [this.isSaved, ...pairs.map(({ current, next }) => ({ current, next }))],
        inputs: [saves],
        init: all([
          not(isSaved),
          ...pairs.map(({ current }) => eq(apply(current), defaultValue(current.sort))),
        ]),
        step: all([
          ...given.constraints.filter(readsInput),
          eq(apply(this.isSaved.next), or(isSaved, isSaving)),
          ...pairs.map(({ term, current, next }) => eq(apply(next), ite(isSaving, term, apply(current)))),
        ]),
        invariant: implies(and(isSaved, readsInput(bad) ? TRUE : bad), any(moves)),
      },
    );
  }

  /** In a complete counterexample, the position of the saved state. */
  loopStart({ steps }: Trace): number {
    return steps.findLastIndex(({ values }) => values.get(this.isSaved.current) === FALSE);
  }

  /** A complete counterexample that ends in the saved state itself, as a lasso of the given system. */
  lassoOf(trace: Trace): Trace {
    const own = new Set(timedSymbols(this.given));
    const steps = trace.steps
      .slice(0, -1)
      .map(({ values }) => ({ values: new Map([...values].filter(([one]) => own.has(one))) }));
    return { ...trace, steps, tail: { kind: 'loop', start: this.loopStart(trace) } };
  }

  /** From a proof of depth 1. One of `ranks` must move wherever an observation does. */
  proofOf({ lemmas }: Invariant, ranks: readonly Term[]): Invariant {
    const { given, copies, isSaved } = this;
    const unsaved = symbolSubstitution(
      (symbol) =>
        symbol === isSaved.current ? FALSE : copies.has(symbol) ? defaultValue(symbol.sort) : undefined,
      fold,
    );
    const saved = symbolSubstitution(
      (symbol) => (symbol === isSaved.current ? TRUE : copies.get(symbol)),
      fold,
    );
    // The inner checker takes inputs of the initial condition for state variables. A later state may have any.
    const anyInput = new Map(
      given.inputs.flatMap((input, i) =>
        input.parameters.length > 0 ? [] : [[apply(input), variable(`input.${i}`, input.sort)] as const],
      ),
    );
    const later = forall([...anyInput.values()], substitute(primer(given)(all(lemmas)), anyInput));
    return { ...invariant(lemmas.map((lemma) => unsaved(lemma))), ranking: { ranks, later: saved(later) } };
  }
}

function hasFallen(early: Term, late: Term): Term {
  const { sort } = early;
  return and(ge(early, numeral(Rational.ZERO, sort)), le(add(late, numeral(Rational.ONE, sort)), early));
}
