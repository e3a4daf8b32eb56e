// What is known of one relation, and the solver that applies its rules to what is known of those that it uses.
import { all, any, implies, not, or } from '../../logic/build.js';
import {
  instancesOf,
  instantiationPoints,
  isQuantified,
  violatedInstance,
} from '../../analysis/index-variables.js';
import { Assignment } from '../../logic/mbp/index.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { BOOL } from '../../logic/sort.js';
import { fresh, type Term } from '../../logic/term.js';
import { Solver, SolverError, type SolverModel } from '../../solvers/smt/index.js';
import type { Relation, RelationRule, Use } from './relations.js';

/** Holds of all that is derived with at most `level` nested recursive uses: an over-approximation. */
export interface SummaryLemma {
  readonly formula: Term;
  level: number;
}

/** All that satisfies the formula can be derived, by this rule from these facts: an under-approximation. */
export interface ReachFact {
  readonly formula: Term;
  readonly rule: RelationRule;
  readonly premises: readonly ReachFact[];
}

/** That the rule applies to its premises. */
export function applicationOf({ rule, premises }: Omit<ReachFact, 'formula'>): Term[] {
  return [rule.formula, ...rule.body.map((use, i) => use.instance(premises[i].formula))];
}

/** What a lemma says of the use, when its rule is asked about the cube. */
export function lemmaInstances(use: Use, lemma: Term, cube: readonly Term[]): Term[] {
  const instance = use.instance(lemma);
  return isQuantified(instance)
    ? instancesOf(instance, instantiationPoints([use.rule.formula, ...cube]))
    : [instance];
}

const flag = (name: string): Term => fresh(name, BOOL);

export class Summary implements Disposable {
  readonly lemmas = new Map<Term, SummaryLemma>();
  readonly facts: ReachFact[] = [];
  /** Grows with each fact that a rule can use. */
  factsOffered = 0;
  queries = 0;
  private readonly solver: Solver;
  private readonly applies = new Map<RelationRule, Term>();
  /** `withinLevel[k]` turns on what holds at level k, and implies the next one. */
  private readonly withinLevel: Term[] = [];
  /** `usesFact[i]`: the i-th atom of the body is one of its facts, rather than anything that its lemmas allow. */
  private readonly usesFact: Term[] = [];
  /** The open end of each use's disjunction of facts. */
  private readonly laterFact = new Map<Use, Term>();
  private readonly quantified = new Map<Use, Set<SummaryLemma>>();
  private readonly instances = new Set<Term>();
  private readonly isNew = flag('new');

  constructor(
    readonly relation: Relation,
    axioms: readonly Term[],
    deadline: Deadline,
  ) {
    const solver = (this.solver = new Solver({ deadline, name: 'summaries' }));
    for (const axiom of axioms) solver.assert(axiom);
    for (const rule of relation.rules) {
      const applies = flag('applies');
      this.applies.set(rule, applies);
      solver.assert(implies(applies, rule.formula));
      rule.body.forEach((use, position) => {
        const usesFact = (this.usesFact[position] ??= flag('fact'));
        this.laterFact.set(use, flag('later'));
        solver.assert(or(not(applies), not(usesFact), this.laterFact.get(use)!));
        if (use.isRecursive) solver.assert(or(not(applies), usesFact, not(this.level(0))));
      });
    }
    solver.assert(any(this.applies.values()));
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  offerLemma(use: Use, lemma: SummaryLemma): void {
    if (isQuantified(lemma.formula)) cached(this.quantified, use, () => new Set()).add(lemma);
    this.solver.assert(this.guarded(use, lemma.level, use.instance(lemma.formula)));
  }

  private guarded(use: Use, level: number, instance: Term): Term {
    const premises = [this.applies.get(use.rule)!];
    if (level < Infinity)
      premises.push(
        not(this.usesFact[use.rule.body.indexOf(use)]),
        this.level(level + Number(use.isRecursive)),
      );
    return any([...premises.map(not), instance]);
  }

  offerFact(use: Use, { formula }: ReachFact): void {
    const later = flag('later');
    this.solver.assert(or(not(this.laterFact.get(use)!), use.instance(formula), later));
    this.laterFact.set(use, later);
    this.factsOffered++;
  }

  addFact(fact: ReachFact): void {
    this.facts.push(fact);
    this.solver.assert(implies(this.isNew, not(fact.formula)));
  }

  /** Whether some rule derives a point of the cube from facts alone. With no cube: a point that no fact has. */
  derivesFromFacts(cube: readonly Term[] = [this.isNew]): boolean {
    return this.check([...this.usesFact, ...[...this.laterFact.values()].map(not), ...cube]);
  }

  /** Whether some rule may derive a point of the cube, by the lemmas. A `hypothesis` is assumed of the relation itself. */
  mayDerive(cube: readonly Term[], level: number, hypothesis?: Term): boolean {
    const own = hypothesis ? this.relation.uses.filter(({ rule }) => rule.head === this.relation) : [];
    const instances = (use: Use): Term[] => lemmaInstances(use, hypothesis!, cube);
    const assumed = all(own.map((use) => implies(this.applies.get(use.rule)!, all(instances(use)))));
    return this.checkWithLemmas(
      [...this.usesFact.map(not), ...this.atLevel(level), ...(own.length > 0 ? [assumed] : [])],
      cube,
    );
  }

  /** The same for one rule, whose first `count` atoms are facts. */
  mayDeriveAfterFacts(cube: readonly Term[], level: number, rule: RelationRule, count: number): boolean {
    const kinds = this.usesFact.map((usesFact, position) => (position < count ? usesFact : not(usesFact)));
    const closed = rule.body.slice(0, count).map((use) => not(this.laterFact.get(use)!));
    return this.checkWithLemmas([this.applies.get(rule)!, ...kinds, ...closed, ...this.atLevel(level)], cube);
  }

  /** After a yes. */
  model(): SolverModel {
    return this.solver.model();
  }

  /** After a yes. Of the rules that apply, one with the fewest atoms. */
  appliedRule(): RelationRule {
    const model = this.solver.model();
    const applied = this.relation.rules.filter((rule) => model.holds(this.applies.get(rule)!));
    return applied.reduce((best, rule) => (rule.body.length < best.body.length ? rule : best));
  }

  /** After a no: the literals that it took. */
  neededOf(cube: readonly Term[]): Term[] {
    const core = new Set(this.solver.core());
    return cube.filter((literal) => core.has(literal));
  }

  /** After a no from `mayDerive`: whether it took only lemmas that hold at every level. */
  holdsAtAllLevels(level: number): boolean {
    return level === Infinity || !this.solver.core().includes(this.level(level));
  }

  private atLevel(level: number): Term[] {
    return level === Infinity ? [] : [this.level(level)];
  }

  private level(level: number): Term {
    for (let next = this.withinLevel.length; next <= level; next++) {
      this.withinLevel.push(flag(`level${next}`));
      if (next > 0) this.solver.assert(implies(this.withinLevel[next - 1], this.withinLevel[next]));
    }
    return this.withinLevel[level];
  }

  /** Quantified lemmas are instantiated as far as the models break them. */
  private checkWithLemmas(switches: readonly Term[], cube: readonly Term[]): boolean {
    while (this.check([...switches, ...cube])) {
      if (this.quantified.size === 0) return true;
      const [rule, model] = [this.appliedRule(), new Assignment(this.model())];
      const points = instantiationPoints([rule.formula, ...cube]);
      const broken = rule.body.flatMap((use) =>
        [...(this.quantified.get(use) ?? [])].flatMap(({ formula, level }) => {
          const instance = violatedInstance(use.instance(formula), points, model);
          return instance ? [this.guarded(use, level, instance)] : [];
        }),
      );
      const added = broken.filter((instance) => !this.instances.has(instance) && !model.holds(instance));
      if (added.length === 0) return true;
      for (const instance of added) {
        this.instances.add(instance);
        this.solver.assert(instance);
      }
    }
    return false;
  }

  private check(assumptions: readonly Term[]): boolean {
    this.queries++;
    const answer = this.solver.check(assumptions);
    if (answer === 'unknown')
      throw new SolverError(`the solver cannot decide a query: ${this.solver.reasonUnknown()}`);
    return answer === 'sat';
  }
}
