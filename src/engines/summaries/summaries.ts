// The summaries of all relations. What is learned of a relation is offered to each rule that uses it.
import { all } from '../../logic/build.js';
import { closuresOf } from '../../analysis/simulation/quantifiers.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import type { Solution } from '../../model/evidence.js';
import type { HornSystem } from '../../model/horn.js';
import { solutionOf } from '../../model/solution.js';
import { Assignment, project } from '../../logic/mbp/index.js';
import { renamed, type Relation, type Use } from './relations.js';
import { Summary, applicationOf, lemmaInstances, type ReachFact, type SummaryLemma } from './summary.js';

export class Summaries implements Disposable {
  private readonly byRelation = new Map<Relation, Summary>();
  private readonly rigid: ReadonlySet<Sym>;

  /** The relations are in the order of `relationsOf`. */
  constructor(
    readonly horn: HornSystem,
    readonly relations: readonly Relation[],
    private readonly deadline: Deadline,
  ) {
    this.rigid = new Set(horn.rigid);
  }

  [Symbol.dispose](): void {
    for (const summary of this.byRelation.values()) summary[Symbol.dispose]();
  }

  get goal(): Summary {
    return this.of(this.relations.at(-1)!);
  }

  get all(): Summary[] {
    return this.relations.map((relation) => this.of(relation));
  }

  of(relation: Relation): Summary {
    return cached(this.byRelation, relation, () => new Summary(relation, this.horn.axioms, this.deadline));
  }

  total(measure: (summary: Summary) => number): number {
    return [...this.byRelation.values()].reduce((sum, summary) => sum + measure(summary), 0);
  }

  addLemma(relation: Relation, formula: Term, level: number): void {
    const { lemmas } = this.of(relation);
    const lemma: SummaryLemma = lemmas.get(formula) ?? { formula, level: -1 };
    if (lemma.level >= level) return;
    lemma.level = level;
    lemmas.set(formula, lemma);
    for (const use of relation.uses) this.of(use.rule.head).offerLemma(use, lemma);
  }

  /** Keeps the fact that the summary's last model derives, by a rule whose atoms are all facts there. */
  addFactFromModel(summary: Summary): void {
    const rule = summary.appliedRule();
    const model = new Assignment(summary.model());
    const premises = rule.body.map((use) => this.factIn(model, use)!);
    const formulas = applicationOf({ rule, premises });
    const fact = {
      formula: all(project(formulas, this.allBut(rule.head.parameters), model)),
      rule,
      premises,
    };
    summary.addFact(fact);
    for (const use of rule.head.uses) this.of(use.rule.head).offerFact(use, fact);
  }

  /** The oldest fact that the model gives this use. */
  factIn(model: Assignment, use: Use): ReachFact | undefined {
    return this.of(use.relation).facts.find(({ formula }) => model.holds(use.instance(formula)));
  }

  /** The lemmas that a rule may assume of this use when it derives at this level. */
  lemmasFor(use: Use, level: number, cube: readonly Term[] = []): Term[] {
    return [...this.of(use.relation).lemmas.values()]
      .filter((lemma) => lemma.level + Number(use.isRecursive) >= level)
      .flatMap(({ formula }) => lemmaInstances(use, formula, cube));
  }

  /** For projection: whether a leaf is neither one of these constants nor rigid. */
  allBut(kept: readonly Term[]): (leaf: Term) => boolean {
    return (leaf) => !kept.includes(leaf) && !(leaf.op === 'apply' && this.rigid.has(leaf.symbol));
  }

  /** The lemmas of this level and above. A predicate that no query depends on is true. */
  solution(level: number): Solution {
    const relationOf = new Map(this.relations.map((relation) => [relation.predicate, relation]));
    return solutionOf(this.horn.predicates, (predicate, parameters) => {
      const relation = relationOf.get(predicate);
      if (!relation) return TRUE;
      const lemmas = [...this.of(relation).lemmas.values()].filter((lemma) => lemma.level >= level);
      return renamed(
        all(lemmas.flatMap(({ formula }) => closuresOf(formula))),
        relation.parameters,
        parameters,
      );
    });
  }
}
