// The check with unbounded sorts, which alone proves anything. Quantified queries can hang, so each has a
// budget, and is first asked with only the lemmas that the finite proofs assumed.
import { any, eq, forall, implies, variablesFor } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { BOOL, type Sort } from '../logic/sort.js';
import { fresh, type Term } from '../logic/term.js';
import type { Universe } from '../logic/values.js';
import type { Rule } from '../model/system.js';
import { Solver, type Answer } from '../solvers/smt/index.js';
import { universeIn } from '../analysis/structure.js';
import { anyViolation, type Lemma } from './lemmas/lemma.js';
import type { AllSizesProof, Protocol } from './protocol.js';
import { Unfolding } from '../certify/hypotheses.js';
import { refuteByInstances } from '../solvers/instantiation/index.js';
import { INSTANTIATION_SHARE, LARGEST_SHRUNK, MOST_PRUNED, SHRINKING_MS } from './tuning.js';

/** Lemmas that are inductive on some finite instances. */
export interface FiniteProof {
  /** What is to be proved. The other lemmas are proved only where they are needed. */
  readonly roots: readonly Lemma[];
  /** With the roots. */
  readonly lemmas: readonly Lemma[];
  /** Invariants that may be assumed. */
  readonly known: readonly Lemma[];
  likelySupport(lemma: Lemma, rule: Rule): readonly Lemma[];
}

/** A lemma that is not proved. Where the solver refuted it, `universe` is a small one that shows it. */
export interface UnprovedLemma {
  readonly kind: 'unproved';
  readonly lemma: Lemma;
  readonly universe?: Universe;
}

export interface QueryBudget {
  /** The budget of a first query. */
  readonly ms: number;
  /** How many seeds a query gets. */
  readonly seeds: number;
  /** It gives up at the first lemma that stays open. */
  readonly isBrief?: boolean;
  readonly deadline: Deadline;
}

/** That lemmas hold initially, that they hold after a step of one rule, or that they follow from others. */
interface Obligation {
  readonly rule?: Rule;
  readonly premises: readonly Term[];
  readonly after: (formula: Term) => Term;
  /** For each lemma proved so far, those that its proof used. */
  readonly proved: Map<Lemma, readonly Lemma[]>;
}

export class AllSizesCheck {
  /** Replaces derived symbols. The solver often fails to see that one keeps its value. */
  private readonly inline: (formula: Term) => Term;
  private readonly induction: readonly Obligation[];
  private readonly implication: Obligation;
  /** Our own instantiation has proved what Z3 could not. */
  private instancesFirst = false;

  constructor(private readonly protocol: Protocol) {
    const { system, definitions } = protocol;
    const inline = (this.inline = definitions.inline);
    const constraints = definitions.otherConstraints.map(inline);
    const steps = system.rules.map((rule): Obligation => {
      const { formula, after } = protocol.stepOf(rule);
      const premises = [...new Set([...constraints, ...constraints.map(after), formula])];
      return { rule, premises, after: (lemma) => after(inline(lemma)), proved: new Map() };
    });
    this.induction = [
      { premises: [...constraints, inline(system.init)], after: inline, proved: new Map() },
      ...steps,
    ];
    this.implication = { premises: constraints, after: inline, proved: new Map() };
  }

  check(attempt: FiniteProof, budget: QueryBudget): AllSizesProof | UnprovedLemma {
    const available = new Set([...attempt.lemmas, ...attempt.known]);
    const roots = new Set(attempt.lemmas.length > MOST_PRUNED ? attempt.lemmas : attempt.roots);
    for (;;) {
      const outcome = this.induct({ ...attempt, roots: [...roots] }, available, budget);
      if (outcome.kind === 'proof' || outcome.universe || budget.isBrief) return outcome;
      // A lemma whose step makes the solver hang can be left out, if the others imply it.
      const { lemma } = outcome;
      available.delete(lemma);
      if (
        !this.isProved(this.implication, lemma, available) &&
        this.persist(this.implication, lemma, [[...available]], budget)
      )
        return outcome;
      for (const used of this.implication.proved.get(lemma)!) roots.add(used);
      roots.delete(lemma);
    }
  }

  /** Proves the roots, then what their proofs used, and so on. */
  private induct(
    attempt: FiniteProof,
    available: ReadonlySet<Lemma>,
    budget: QueryBudget,
  ): AllSizesProof | UnprovedLemma {
    const own = new Set(attempt.lemmas);
    const needed = new Set(attempt.roots);
    for (let done = 0; done < needed.size;) {
      const wave = [...needed].slice(done).filter((lemma) => own.has(lemma));
      done = needed.size;
      for (const obligation of this.induction) {
        const { rule, after, proved } = obligation;
        const touched = wave.filter(({ formula }) => !rule || after(formula) !== this.inline(formula));
        const unproved = this.discharge(obligation, touched, attempt, available, budget);
        if (unproved) return unproved;
        for (const lemma of touched) for (const used of proved.get(lemma)!) needed.add(used);
      }
    }
    const lemmas = [...needed].filter((lemma) => own.has(lemma));
    return { kind: 'proof', lemmas, usesPool: lemmas.length < needed.size };
  }

  /** All lemmas at once, and if that fails one by one. */
  private discharge(
    obligation: Obligation,
    lemmas: readonly Lemma[],
    attempt: FiniteProof,
    available: ReadonlySet<Lemma>,
    budget: QueryBudget,
  ): UnprovedLemma | undefined {
    const { rule } = obligation;
    const supportOf = (goals: readonly Lemma[]): Lemma[] => {
      const support = rule ? goals.flatMap((goal) => [goal, ...attempt.likelySupport(goal, rule)]) : [];
      return [...new Set(support)].filter((lemma) => available.has(lemma));
    };
    const open = lemmas.filter((lemma) => !this.isProved(obligation, lemma, available));
    const mayBatch = open.length > 1 && !this.instancesFirst;
    if (mayBatch && this.ask(obligation, open, supportOf(open), 0, budget).answer === 'unsat')
      return undefined;
    for (const lemma of open) {
      const [few, every] = [supportOf([lemma]), rule ? [...available] : []];
      const unproved = this.persist(
        obligation,
        lemma,
        few.length < every.length ? [few, every] : [every],
        budget,
      );
      if (unproved) return unproved;
    }
    return undefined;
  }

  private isProved({ proved }: Obligation, lemma: Lemma, available: ReadonlySet<Lemma>): boolean {
    return proved.get(lemma)?.every((used) => available.has(used)) ?? false;
  }

  /** Tries each seed with each set of assumptions that may still suffice. The last set has all that there are. */
  private persist(
    obligation: Obligation,
    lemma: Lemma,
    assumptions: readonly (readonly Lemma[])[],
    budget: QueryBudget,
  ): UnprovedLemma | undefined {
    const hopeful = new Set(assumptions);
    for (let seed = 0; seed < budget.seeds; seed++) {
      for (const assumed of hopeful) {
        const isLast = assumed === assumptions.at(-1);
        const byInstances = (): boolean => this.isProvedByInstances(obligation, lemma, assumed, seed, budget);
        const { instancesFirst } = this;
        if (instancesFirst && byInstances()) return undefined;
        if (instancesFirst && seed === 0 && !isLast) continue;
        const { answer, universe } = this.ask(
          obligation,
          [lemma],
          assumed,
          seed,
          budget,
          isLast && obligation !== this.implication,
        );
        if (answer === 'unsat') return undefined;
        if (answer === 'sat' && isLast) return { kind: 'unproved', lemma, universe };
        if (answer === 'sat') hopeful.delete(assumed);
        else if (!instancesFirst && (this.instancesFirst = byInstances())) return undefined;
      }
    }
    return { kind: 'unproved', lemma };
  }

  /** Odd seeds go through the solver's preprocessing, which gives no cores. */
  private ask(
    obligation: Obligation,
    goals: readonly Lemma[],
    assumed: readonly Lemma[],
    seed: number,
    { ms, deadline }: QueryBudget,
    wantsUniverse: boolean = false,
  ): { answer: Answer; universe?: Universe } {
    const hasCore = seed % 2 === 0;
    using solver = new Solver({
      deadline,
      name: 'all-sizes',
      seed,
      kind: hasCore ? 'incremental' : 'tactics',
    });
    const switches: Term[] = hasCore ? assumed.map(() => fresh('uses', BOOL)) : [];
    for (const premise of obligation.premises) solver.assert(premise);
    assumed.forEach(({ formula }, i) =>
      solver.assert(hasCore ? implies(switches[i], this.inline(formula)) : this.inline(formula)),
    );
    solver.assert(obligation.after(anyViolation(goals)));
    const answer = solver.check(switches, { ms: ms * (seed + 1) });
    if (answer === 'unsat') {
      const used = hasCore ? solver.core().map((on) => assumed[switches.indexOf(on)]) : assumed;
      for (const goal of goals) obligation.proved.set(goal, used);
    }
    return {
      answer,
      universe: answer === 'sat' && wantsUniverse ? this.smallUniverse(solver, switches) : undefined,
    };
  }

  /** For the queries whose sort graph has a cycle. The rule's updates are put in, which spares instances. */
  private isProvedByInstances(
    obligation: Obligation,
    goal: Lemma,
    assumed: readonly Lemma[],
    attempt: number,
    { ms, deadline }: QueryBudget,
  ): boolean {
    const switches = assumed.map(() => fresh('uses', BOOL));
    const { rest, unfold } = new Unfolding(obligation.premises);
    const lemmas = assumed.map(({ formula }, i) => implies(switches[i], this.inline(formula)));
    const formulas = [...rest, ...[...lemmas, obligation.after(anyViolation([goal]))].map(unfold)];
    const query = { formulas, assumptions: switches, attempt, ms: INSTANTIATION_SHARE * ms * (attempt + 1) };
    const core = refuteByInstances(query, deadline);
    if (core)
      obligation.proved.set(
        goal,
        assumed.filter((_, i) => core.includes(switches[i])),
      );
    return core !== undefined;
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
