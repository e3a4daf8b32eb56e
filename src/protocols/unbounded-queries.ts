// One query with unbounded sorts: do lemmas hold initially, after a step of one rule, or as a consequence of others?
import { universeIn } from '../analysis/structure.js';
import { Unfolding } from '../certify/hypotheses.js';
import { all, any, eq, exists, forall, implies, variablesFor } from '../logic/build.js';
import { BOOL, type Sort } from '../logic/sort.js';
import { fresh, type Sym, type Term } from '../logic/term.js';
import type { Universe } from '../logic/values.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import type { Rule } from '../model/system.js';
import { refuteByInstances } from '../solvers/instantiation/index.js';
import { Solver, type Answer } from '../solvers/smt/index.js';
import { cached } from '../support/cached.js';
import type { Deadline } from '../support/deadline.js';
import { anyViolation, type Lemma } from './lemmas/lemma.js';
import type { Protocol, ProtocolStep } from './protocol.js';
import { INSTANTIATION_SHARE, LARGEST_SHRUNK, SHRINKING_MS } from './tuning.js';

export interface UnboundedQuery {
  readonly cause: Rule | 'initiation' | 'implication';
  readonly goals: readonly Lemma[];
  readonly assumed: readonly Lemma[];
  /** A slice has only the updates and axioms of the symbols that the lemmas and the guard mention. Its `sat` says nothing. */
  readonly isSliced: boolean;
  readonly seed: number;
  readonly ms: number;
  readonly deadline: Deadline;
}

export interface UnboundedAnswer {
  readonly answer: Answer;
  /** Of the assumed lemmas, those that a proof needs. */
  readonly used?: readonly Lemma[];
  /** A small one that has a counterexample. */
  readonly universe?: Universe;
}

export class UnboundedQueries {
  private readonly constraints: readonly Term[];
  private readonly steps = new Map<Rule, ProtocolStep>();
  private readonly nextSymbols: ReadonlySet<Sym>;

  constructor(private readonly protocol: Protocol) {
    const { definitions, system } = protocol;
    this.constraints = definitions.otherConstraints.map(definitions.inline).flatMap(conjuncts);
    this.nextSymbols = new Set(system.state.map(({ next }) => next));
  }

  /** Odd seeds go through the solver's preprocessing, which gives no cores. */
  bySolver(query: UnboundedQuery): UnboundedAnswer {
    const { assumed, seed, ms, deadline } = query;
    const hasCore = seed % 2 === 0;
    using solver = new Solver({
      deadline,
      name: 'all-sizes',
      seed,
      kind: hasCore ? 'incremental' : 'tactics',
    });
    const switches: Term[] = hasCore ? assumed.map(() => fresh('uses', BOOL)) : [];
    for (const formula of this.formulasOf(query, switches).flat()) solver.assert(formula);
    const answer = solver.check(switches, { ms: ms * (seed + 1) });
    if (answer === 'unsat')
      return { answer, used: hasCore ? solver.core().map((on) => assumed[switches.indexOf(on)]) : assumed };
    const isCounterexample = answer === 'sat' && !query.isSliced && query.cause !== 'implication';
    return { answer, universe: isCounterexample ? this.smallUniverse(solver, switches) : undefined };
  }

  /** For the queries whose sort graph has a cycle. The rule's updates are put in, which spares instances. */
  byInstances(query: UnboundedQuery): UnboundedAnswer {
    const { assumed, seed, ms, deadline } = query;
    const switches = assumed.map(() => fresh('uses', BOOL));
    const [premises, lemmas] = this.formulasOf(query, switches);
    const { rest, unfold } = new Unfolding(premises);
    const formulas = [...rest, ...lemmas.map(unfold)];
    const core = refuteByInstances(
      { formulas, assumptions: switches, attempt: seed, ms: INSTANTIATION_SHARE * ms * (seed + 1) },
      deadline,
    );
    return {
      answer: core ? 'unsat' : 'unknown',
      used: core && assumed.filter((_, i) => core.includes(switches[i])),
    };
  }

  /** The lemmas end with the negated goals. Derived symbols are replaced: the solver often fails to see that one keeps its value. */
  private formulasOf(query: UnboundedQuery, switches: readonly Term[]): [premises: Term[], lemmas: Term[]] {
    const { cause, goals, assumed } = query;
    const { protocol, constraints } = this;
    const { inline } = protocol.definitions;
    const lemmas = assumed.map(({ formula }, i) =>
      switches[i] ? implies(switches[i], inline(formula)) : inline(formula),
    );
    const violation = inline(anyViolation(goals));
    if (cause === 'implication') return [[...constraints], [...lemmas, violation]];
    if (cause === 'initiation') return [[...constraints, inline(protocol.system.init)], [violation]];
    const { formula, after } = cached(this.steps, cause, () => protocol.stepOf(cause));
    const axioms = [...new Set([...constraints, ...constraints.map(after)])];
    lemmas.push(after(violation));
    if (!query.isSliced) return [[...axioms, formula], lemmas];
    const step = this.withUpdatesOf(symbolsIn(lemmas), formula);
    const seen = symbolsIn([step, ...lemmas]);
    return [
      [...axioms.filter((axiom) => [...symbolsIn(axiom)].every((symbol) => seen.has(symbol))), step],
      lemmas,
    ];
  }

  /** A consequence of the step: its guard, and what it says of these symbols. */
  private withUpdatesOf(symbols: ReadonlySet<Sym>, step: Term): Term {
    if (step.op === 'exists') return exists(step.bound, this.withUpdatesOf(symbols, step.args[0]));
    if (step.op === 'and') return all(step.args.map((part) => this.withUpdatesOf(symbols, part)));
    const updated = [...symbolsIn(step)].filter((symbol) => this.nextSymbols.has(symbol));
    return updated.length === 0 || updated.some((symbol) => symbols.has(symbol)) ? step : all([]);
  }

  private smallUniverse(solver: Solver, switches: readonly Term[]): Universe {
    let universe = universeIn(solver.model(), this.protocol.sorts);
    for (const sort of this.protocol.sorts) {
      for (let size = 2; size < Math.min(universe.get(sort)!, LARGEST_SHRUNK + 1); size++) {
        solver.push();
        solver.assert(atMost(size, sort));
        if (solver.check(switches, { ms: SHRINKING_MS }) === 'sat')
          universe = universeIn(solver.model(), this.protocol.sorts);
        solver.pop();
      }
      solver.assert(atMost(universe.get(sort)!, sort));
    }
    return universe;
  }
}

function atMost(size: number, sort: Sort): Term {
  const [member] = variablesFor([sort]);
  return forall([member], any(Array.from({ length: size }, () => eq(member, fresh('element', sort)))));
}
