// The search backwards from the goal, level by level. Each proof obligation, "can this relation derive a point of this
// cube?", ends in a lemma or in a fact, and either serves every later use of the relation.
import { all, not } from '../../logic/build.js';
import type { Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { asBounds } from '../../logic/inequalities.js';
import { indicesIn, projectKeepingIndices, rangesAround } from '../../analysis/index-variables.js';
import { Assignment } from '../../logic/mbp/index.js';
import { generalise, lemmaAgainst } from './generalise.js';
import { renamed, type Relation } from './relations.js';
import type { Summaries } from './summaries.js';
import type { Summary } from './summary.js';
import { CONJECTURES_PER_LEVEL, STEPS_PER_CONJECTURE } from './tuning.js';

interface SummaryObligation {
  readonly relation: Relation;
  readonly cube: readonly Term[];
  readonly level: number;
  /** The summary's `factsOffered` when facts were last tried. */
  triedFacts?: number;
}

/** Obligations that the proof does not need, but whose lemmas would be more general. One that fails gives facts. */
class Conjectures {
  readonly waiting: Omit<SummaryObligation, 'level'>[] = [];
  private readonly tried = new Set<Term>();

  /** After `blocked` was found for an obligation, which still has the bounds that its lemma did not need. */
  addRanges({ relation, cube }: SummaryObligation, blocked: readonly Term[]): void {
    if (indicesIn(blocked).length === 0) return;
    const bounded = new Set([...blocked, ...cube.filter((literal) => indicesIn([literal]).length === 0)]);
    for (const range of rangesAround([...bounded]).reverse()) {
      if (!this.tried.has(all(range))) this.waiting.push({ relation, cube: range });
      this.tried.add(all(range));
    }
  }
}

/** Yields the current level between steps. Returns the level from which the lemmas are inductive, or nothing if the goal has a fact. */
export function* search(summaries: Summaries): Generator<number, number | undefined> {
  const { goal } = summaries;
  const conjectures = new Conjectures();
  function* settle(root: SummaryObligation, mostSteps: number): Generator<number, void> {
    const open = [root];
    for (let steps = 0; open.length > 0 && steps < mostSteps; steps++) {
      yield root.level;
      const next = answer(open.at(-1)!, summaries, root.level, conjectures);
      if (next) open.push(next);
      else open.pop();
    }
  }
  for (let level = 0; ; level++) {
    yield* settle({ relation: goal.relation, cube: [], level }, Infinity);
    for (
      let left = CONJECTURES_PER_LEVEL;
      left > 0 && conjectures.waiting.length > 0 && goal.facts.length === 0;
      left--
    )
      yield* settle({ ...conjectures.waiting.pop()!, level }, STEPS_PER_CONJECTURE);
    if (goal.facts.length > 0) return undefined;
    if ([...goal.lemmas.values()].some((lemma) => lemma.level === Infinity)) return Infinity;
    for (let pushed = 0; pushed <= level; pushed++) {
      yield level;
      if (pushLemmas(summaries, pushed)) return pushed + 1;
    }
  }
}

/** Adds a fact or a lemma that answers the obligation, or gives an obligation that must be answered first. */
function answer(
  obligation: SummaryObligation,
  summaries: Summaries,
  topLevel: number,
  conjectures: Conjectures,
): SummaryObligation | undefined {
  const { relation, cube, level } = obligation;
  const summary = summaries.of(relation);
  if (obligation.triedFacts !== summary.factsOffered) {
    obligation.triedFacts = summary.factsOffered;
    if (summary.derivesFromFacts(cube)) {
      summaries.addFactFromModel(summary);
      return undefined;
    }
  }
  if (summary.mayDerive(cube, level)) return firstOpenPremise(obligation, summary, summaries);
  for (const blocked of generalise(summary, cube, level)) {
    const highest = highestLevel(summary, blocked, level, topLevel);
    summaries.addLemma(relation, lemmaAgainst(blocked), highest);
    if (highest < Infinity) conjectures.addRanges(obligation, blocked);
  }
  return undefined;
}

/** Takes as many of the rule's atoms from facts as it can, and asks about the next one. */
function firstOpenPremise(
  { cube, level }: SummaryObligation,
  summary: Summary,
  summaries: Summaries,
): SummaryObligation {
  const rule = summary.appliedRule();
  const { body } = rule;
  for (let count = 0; ; count++) {
    const model = new Assignment(summary.model());
    const facts = body.map((use) => summaries.factIn(model, use));
    // The last atom is no fact here, since facts alone do not reach the cube.
    while (facts[count]) count++;
    const use = body[count];
    const formulas = [
      rule.formula,
      ...cube,
      ...body.slice(0, count).map((earlier, i) => earlier.instance(facts[i]!.formula)),
      ...body.slice(count + 1).flatMap((later) => summaries.lemmasFor(later, level, cube)),
    ];
    const { literals, rename } = projectKeepingIndices(formulas, summaries.allBut(use.args), model);
    const premise = renamed(all(literals.map(rename)), use.args, use.relation.parameters);
    if (count + 1 === body.length || !summary.mayDeriveAfterFacts(cube, level, rule, count + 1))
      return {
        relation: use.relation,
        cube: conjuncts(premise).flatMap(asBounds),
        level: level - Number(use.isRecursive),
      };
  }
}

function highestLevel(summary: Summary, cube: readonly Term[], known: number, topLevel: number): number {
  let level = known;
  while (level <= topLevel && !summary.mayDerive(cube, level + 1, lemmaAgainst(cube))) {
    if (summary.holdsAtAllLevels(++level)) return Infinity;
  }
  return level;
}

/** Whether every lemma of the level also holds at the next one. */
function pushLemmas(summaries: Summaries, level: number): boolean {
  let allHold = true;
  for (const summary of summaries.all) {
    for (const { formula, level: own } of summary.lemmas.values()) {
      if (own !== level) continue;
      if (summary.mayDerive([not(formula)], level + 1, formula)) allHold = false;
      else
        summaries.addLemma(
          summary.relation,
          formula,
          summary.holdsAtAllLevels(level + 1) ? Infinity : level + 1,
        );
    }
  }
  return allHold;
}

/** Derives new facts forwards, one at a time, until the goal has one or no relation has more. */
export function* explore(summaries: Summaries): Generator<undefined, void> {
  const exhaustedAt = new Map<Summary, number>();
  const isExhausted = (summary: Summary): boolean => exhaustedAt.get(summary) === summary.factsOffered;
  while (!summaries.all.every(isExhausted)) {
    for (const summary of summaries.all) {
      if (isExhausted(summary)) continue;
      if (summary.derivesFromFacts()) summaries.addFactFromModel(summary);
      else exhaustedAt.set(summary, summary.factsOffered);
      yield;
    }
  }
}
