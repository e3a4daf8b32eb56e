// Guesses inductive summaries. Each relation starts out empty. Whenever a rule leads from the guesses to a point
// outside them, the guess is widened to take that point in, until no rule does.
import { all, eq, forall, not } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { constraintOf } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT } from '../../logic/sort.js';
import { int, variable, type Term } from '../../logic/term.js';
import { Solver } from '../../solvers/smt/index.js';
import { Assignment } from '../../logic/mbp/index.js';
import { GuessedSummary } from './cases.js';
import type { Relation, RelationRule } from './relations.js';
import type { Summaries } from './summaries.js';
import { constantsOf, vocabulariesOf, withCellsAt, type SummaryVocabulary } from './vocabulary.js';
import {
  GUESS_BUDGET,
  SPLITTING_TESTS,
  MOST_SPLITS_ABOUT_CELLS,
  SHORTEST_TABLE,
  LONGEST_TABLE,
} from './tuning.js';

/** Any index, the same in all atoms of a rule. What is inductive for it holds of all indices. */
const CELL = variable('cell', INT);

type Lemmas = Map<Relation, Term[]>;
/** The conditions that each get a guess of their own. */
type Splitting = (relation: Relation) => Term[];

/** Adds lemmas that hold at every level, and yields true after each round of that. */
export function* guess(summaries: Summaries, deadline: Deadline): Generator<boolean, void> {
  const vocabularies = vocabulariesOf(summaries.relations, summaries.horn.rigid);
  using solver = new Solver({ deadline, name: 'guess' });
  for (const axiom of summaries.horn.axioms) solver.assert(axiom);
  const adopt = (lemmas: Lemmas): void => {
    for (const [relation, formulas] of lemmas)
      for (const formula of formulas) summaries.addLemma(relation, formula, Infinity);
  };

  const mostTests = Math.max(...[...vocabularies.values()].map(({ tests }) => tests.length));
  for (const splits of SPLITTING_TESTS) {
    const byTests: Splitting = (relation) =>
      vocabularies
        .get(relation)!
        .tests.slice(0, splits)
        .flatMap((test) => [test, not(test)]);
    adopt(yield* inductiveGuesses(summaries, vocabularies, byTests, solver));
    yield true;
    const byValues = splits === 0 && tabulation(vocabularies);
    if (byValues) {
      const withoutTests = new Map(
        [...vocabularies].map(([relation, vocabulary]) => [relation, { ...vocabulary, tests: [] }]),
      );
      adopt(yield* inductiveGuesses(summaries, withoutTests, byValues, solver));
      yield true;
    }
    const aboutCells = splits <= MOST_SPLITS_ABOUT_CELLS && withCellsAt(CELL, vocabularies);
    if (aboutCells) {
      const lemmas = yield* inductiveGuesses(summaries, aboutCells, byTests, solver);
      for (const [relation, formulas] of lemmas)
        lemmas.set(
          relation,
          formulas.map((formula) => forall([CELL], formula)),
        );
      // Quantifiers would slow the search down, so these are taken only if they end it.
      if (ruleOutGoal(lemmas, summaries, solver)) adopt(lemmas);
      yield true;
    }
    if (mostTests <= splits) return;
  }
}

/** For a recursive function that is asked about a small number: a case for each value of its argument up to there. */
function tabulation(vocabularies: ReadonlyMap<Relation, SummaryVocabulary>): Splitting | undefined {
  const relations = [...vocabularies.keys()];
  const small = constantsOf(relations)
    .map((constant) => Number(constant.floor()))
    .filter((value) => value <= LONGEST_TABLE);
  const largest = small.reduce((a, b) => Math.max(a, b), 0);
  if (largest < SHORTEST_TABLE || !relations.some(({ uses }) => uses.some((use) => use.isRecursive)))
    return undefined;
  return (relation) => {
    const { tests } = vocabularies.get(relation)!;
    const tested = tests
      .map((test) => constraintOf(test)?.form.atoms ?? [])
      .filter((atoms) => atoms.length === 1 && atoms[0].sort === INT)
      .flat();
    const timesTested = (term: Term): number => tested.filter((other) => other === term).length;
    const [argument] = tested.toSorted((a, b) => timesTested(b) - timesTested(a));
    return argument ? Array.from({ length: largest + 1 }, (_, value) => eq(argument, int(value))) : [];
  };
}

function* inductiveGuesses(
  summaries: Summaries,
  vocabularies: ReadonlyMap<Relation, SummaryVocabulary>,
  splitting: Splitting,
  solver: Solver,
): Generator<false, Lemmas> {
  const relations = summaries.relations.slice(0, -1);
  const thresholds = thresholdsAround(constantsOf(summaries.relations));
  const guesses = new Map(
    relations.map((relation) => [
      relation,
      new GuessedSummary(relation, vocabularies.get(relation)!, splitting(relation), thresholds),
    ]),
  );
  const stale = new Set(relations);
  // Taking the earliest first finishes a callee before its callers.
  while (stale.size > 0) {
    const relation = relations.find((candidate) => stale.has(candidate))!;
    stale.delete(relation);
    for (const rule of relation.rules) {
      while (widenAlong(rule, guesses, summaries, solver)) {
        for (const use of relation.uses) if (guesses.has(use.rule.head)) stale.add(use.rule.head);
        yield false;
      }
    }
  }
  return new Map([...guesses].map(([relation, { lemmas }]) => [relation, lemmas]));
}

function ruleOutGoal(lemmas: Lemmas, summaries: Summaries, solver: Solver): boolean {
  return summaries.goal.relation.rules.every((rule) => {
    solver.push();
    assume(rule, (relation) => lemmas.get(relation)!, summaries, solver);
    const answer = solver.check([], GUESS_BUDGET);
    solver.pop();
    return answer === 'unsat';
  });
}

function assume(
  rule: RelationRule,
  lemmasOf: (relation: Relation) => readonly Term[],
  summaries: Summaries,
  solver: Solver,
): void {
  solver.assert(rule.formula);
  for (const use of rule.body) {
    for (const lemma of lemmasOf(use.relation)) solver.assert(use.instance(lemma));
    for (const lemma of summaries.lemmasFor(use, Infinity)) solver.assert(lemma);
  }
}

/** Whether the guess for the rule's head had to change. */
function widenAlong(
  rule: RelationRule,
  guesses: ReadonlyMap<Relation, GuessedSummary>,
  summaries: Summaries,
  solver: Solver,
): boolean {
  const head = guesses.get(rule.head)!;
  if (head.lemmas.length === 0) return false;
  solver.push();
  assume(rule, (relation) => guesses.get(relation)!.lemmas, summaries, solver);
  solver.assert(not(all(head.lemmas)));
  const answer = solver.check([], GUESS_BUDGET);
  if (answer === 'sat') head.add(new Assignment(solver.model()));
  if (answer === 'unknown') head.abandon();
  solver.pop();
  return answer !== 'unsat';
}

function thresholdsAround(constants: readonly Rational[]): Rational[] {
  const values = [Rational.ZERO, Rational.ONE, ...constants].flatMap((value) => [value, value.negate()]);
  return values.sort((a, b) => a.compare(b));
}
