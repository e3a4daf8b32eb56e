// The check with unbounded sorts, which alone proves anything. Quantified queries can hang, so each has a budget, and
// is first asked on a slice, with only the lemmas that the finite proofs assumed. A proof graph keeps what is proved.
import { ProofGraph, type Cause } from '../analysis/networks/proof-graph.js';
import type { Term } from '../logic/term.js';
import type { Universe } from '../logic/values.js';
import type { Rule } from '../model/system.js';
import type { Deadline } from '../support/deadline.js';
import { groupBy } from '../support/groups.js';
import type { Lemma } from './lemmas/lemma.js';
import type { AllSizesProof, Protocol } from './protocol.js';
import { MOST_PRUNED } from './tuning.js';
import { UnboundedQueries, type UnboundedAnswer, type UnboundedQuery } from './unbounded-queries.js';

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

/** The lemmas that may be assumed, by their nodes in the proof graph. */
type Available = ReadonlyMap<Term, Lemma>;

export class AllSizesCheck {
  private readonly queries: UnboundedQueries;
  /** Over the lemmas with their derived symbols replaced. */
  private readonly graph: ProofGraph;
  /** Our own instantiation has proved what Z3 could not. */
  private instancesFirst = false;

  constructor(private readonly protocol: Protocol) {
    this.queries = new UnboundedQueries(protocol);
    this.graph = new ProofGraph(protocol.system);
  }

  check(attempt: FiniteProof, budget: QueryBudget): AllSizesProof | UnprovedLemma {
    const available = new Map(
      [...attempt.lemmas, ...attempt.known].map((lemma) => [this.nodeOf(lemma), lemma]),
    );
    for (const node of this.graph.lemmas) if (!available.has(node)) this.graph.retract(node);
    for (const node of available.keys()) this.graph.add(node);
    const roots = new Set(
      (attempt.lemmas.length > MOST_PRUNED ? attempt.lemmas : attempt.roots).map(this.nodeOf),
    );
    for (;;) {
      const outcome = this.induct(roots, attempt, available, budget);
      if (outcome.kind === 'proof' || outcome.universe || budget.isBrief) return outcome;
      // A lemma whose step makes the solver hang can be left out, if the others imply it.
      const node = this.nodeOf(outcome.lemma);
      available.delete(node);
      const { used } = this.persist('implication', outcome.lemma, [[...available.values()]], budget);
      if (!used) return outcome;
      this.graph.retract(node);
      roots.delete(node);
      for (const lemma of used) roots.add(this.nodeOf(lemma));
    }
  }

  private readonly nodeOf = ({ formula }: Lemma): Term => this.protocol.definitions.inline(formula);

  /** Proves the roots, then what their proofs used, and so on. */
  private induct(
    roots: ReadonlySet<Term>,
    attempt: FiniteProof,
    available: Available,
    budget: QueryBudget,
  ): AllSizesProof | UnprovedLemma {
    const known = new Set(attempt.known.map(this.nodeOf));
    for (;;) {
      const needed = new Set(roots);
      for (const node of needed)
        if (!known.has(node)) for (const used of this.graph.supportOf(node)) needed.add(used);
      const own = [...needed].filter((node) => !known.has(node));
      const open = groupBy(
        own.flatMap((node) => this.graph.openObligations(node).map((cause) => ({ cause, node }))),
        ({ cause }) => cause,
      );
      if (open.size === 0)
        return {
          kind: 'proof',
          lemmas: own.map((node) => available.get(node)!),
          usesPool: own.length < needed.size,
        };
      for (const cause of ['initiation' as const, ...this.protocol.system.rules]) {
        const lemmas = open.get(cause)?.map(({ node }) => available.get(node)!) ?? [];
        const unproved = this.discharge(cause, lemmas, attempt, available, budget);
        if (unproved) return unproved;
      }
    }
  }

  /** All lemmas at once, and if that fails one by one. */
  private discharge(
    cause: Cause,
    lemmas: readonly Lemma[],
    attempt: FiniteProof,
    available: Available,
    budget: QueryBudget,
  ): UnprovedLemma | undefined {
    const likely = (goals: readonly Lemma[]): Lemma[] => {
      const support =
        cause === 'initiation' ? [] : goals.flatMap((goal) => [goal, ...attempt.likelySupport(goal, cause)]);
      return [...new Set(support.map(this.nodeOf))].flatMap((node) => available.get(node) ?? []);
    };
    const batch =
      lemmas.length > 1 && !this.instancesFirst
        ? this.queries.bySolver({
            ...budget,
            cause,
            goals: lemmas,
            assumed: likely(lemmas),
            isSliced: true,
            seed: 0,
          })
        : undefined;
    for (const lemma of lemmas) {
      const choices = cause === 'initiation' ? [[]] : [likely([lemma]), [...available.values()]];
      const { used, universe } = batch?.used ? batch : this.persist(cause, lemma, choices, budget);
      if (!used) return { kind: 'unproved', lemma, universe };
      this.graph.discharge(this.nodeOf(lemma), cause, used.map(this.nodeOf));
    }
    return undefined;
  }

  /** Tries each seed with each set of assumptions that may still suffice. The last set has all that there are. */
  private persist(
    cause: UnboundedQuery['cause'],
    lemma: Lemma,
    choices: readonly (readonly Lemma[])[],
    budget: QueryBudget,
  ): UnboundedAnswer {
    const hopeful = new Set(choices);
    for (let seed = 0; seed < budget.seeds; seed++) {
      for (const assumed of hopeful) {
        const query = {
          ...budget,
          cause,
          goals: [lemma],
          assumed,
          seed,
          isSliced: assumed !== choices.at(-1),
        };
        const early = this.instancesFirst ? this.queries.byInstances(query) : undefined;
        if (early?.used) return early;
        if (early && seed === 0 && query.isSliced) continue;
        const reply = this.queries.bySolver(query);
        if (reply.used || (reply.answer === 'sat' && !query.isSliced)) return reply;
        if (reply.answer === 'sat') hopeful.delete(assumed);
        else if (!early) {
          const late = this.queries.byInstances(query);
          this.instancesFirst = late.used !== undefined;
          if (late.used) return late;
        }
      }
    }
    return { answer: 'unknown' };
  }
}
