// The learners of all locations in one round, and what they are told about failed proofs.
import { not } from '../../../logic/build.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import { linearOf } from '../../../logic/linear.js';
import { Rational } from '../../../logic/rational.js';
import { INT } from '../../../logic/sort.js';
import { Sym, type Term } from '../../../logic/term.js';
import type { SolverModel } from '../../../solvers/smt/index.js';
import { project } from '../../../logic/mbp/index.js';
import {
  constantsOf,
  subtermsOf,
  type IndexedEdge,
  type IndexedGraph,
  type IndexedLocation,
} from '../../../analysis/simulation/graph.js';
import { accessesIn } from './learning/accesses.js';
import { CellCatalogue } from './learning/cells.js';
import type { Language } from './learning/language.js';
import { Learner, type Settings } from './learning/learner.js';
import type { GuessedLemma } from './learning/separator.js';
import { Thresholds } from './learning/thresholds.js';
import { Vocabularies } from './learning/vocabulary.js';
import { GHOSTS } from '../../../analysis/simulation/quantifiers.js';
import type { Simulator } from '../../../analysis/simulation/explorer.js';
import type { GraphMachine, MachineState } from '../../../analysis/simulation/machine.js';
import { MOST_INDICES, MOST_PREIMAGES, MOST_MODULI, RUNS_FROM_FAILURE, POINTS_PER_REGION } from './tuning.js';

/** A step from a state that satisfies the lemmas so far to one that breaks `goal`. */
interface Counterexample {
  readonly edge: IndexedEdge;
  readonly goal: Term;
  readonly model: SolverModel;
  /** Where the lemmas were instantiated. */
  readonly indices: readonly Term[];
}

function moduliOf(graph: IndexedGraph): number[] {
  const divisors = subtermsOf(graph)
    .filter(({ op }) => op === 'mod' || op === 'div')
    .flatMap(({ args: [, divisor] }) =>
      divisor.op === 'literal' && (divisor.value as bigint) > 1n ? [Number(divisor.value)] : [],
    );
  return [...new Set(divisors)].slice(0, MOST_MODULI);
}

export class LemmaGuesser {
  private readonly learners = new Map<IndexedLocation, Learner>();
  private readonly preimages = new Map<IndexedLocation, number>();
  private readonly settings: Settings;
  private readonly vocabularies: Vocabularies;
  private readonly cells: CellCatalogue | undefined;

  constructor(
    private readonly machine: GraphMachine,
    private readonly simulator: Simulator,
    private readonly language: Language,
    advice: readonly Term[],
  ) {
    const { graph } = machine;
    this.cells = language.indices && new CellCatalogue(graph, simulator);
    this.vocabularies = new Vocabularies(graph, language, advice, this.cells);
    this.settings = {
      machine,
      language,
      thresholds: new Thresholds(constantsOf(graph), language),
      moduli: moduliOf(graph),
    };
  }

  learnerAt(location: IndexedLocation): Learner {
    return cached(this.learners, location, () => {
      const samples = this.simulator.samplesAt(location);
      return new Learner(this.vocabularies.at(location, samples), samples, this.settings);
    });
  }

  /** Lets the learners test their guesses on the samples that have been collected since they began. */
  resample(): void {
    for (const [location, learner] of this.learners) learner.resample(this.simulator.samplesAt(location));
  }

  /** The values of the ghosts for which the source's lemmas speak of a cell that the edge, or a goal after it, reads. */
  indicesFor(edge: IndexedEdge): Term[] {
    const { source, target } = edge;
    const wordsAt = (location: IndexedLocation, from: number): Term[] =>
      this.learnerAt(location)
        .vocabularies.slice(from)
        .flatMap(({ features, guards }) => [...features, ...guards]);
    const isQuantified =
      edge.premise.hasBinder || source?.obligations.some(({ freeVariables }) => freeVariables.length > 0);
    if (!this.hasGhosts && !isQuantified) return [];
    const goals = [
      ...target.obligations,
      ...(target.outgoing.length > 0 ? wordsAt(target, 0).toReversed() : []),
    ];
    const reads = accessesIn([edge.premise, ...goals.map(edge.after)]).filter(({ isRead }) => isRead);
    const patterns = source ? accessesIn(wordsAt(source, 1)) : [];
    const indices = new Set<Term>(goals.flatMap(({ freeVariables }) => freeVariables));
    const family = (array: Sym): Sym => this.cells?.indexing.families.of(array) ?? array;
    for (const { array, index } of reads) {
      if (isQuantified) indices.add(linearOf(index).toTerm(INT));
      for (const pattern of patterns.filter((other) => family(other.array) === family(array))) {
        const value = ghostAt(pattern.index, index);
        if (value) indices.add(value);
      }
    }
    return [...indices].sort((a, b) => a.size - b.size).slice(0, MOST_INDICES);
  }

  /** A lemma that rules out the step's first state. If there is none, it tries again with the forms of the goal's preimage. */
  explain(
    { edge, goal, model, indices }: Counterexample,
    isNew: (formula: Term) => boolean,
  ): GuessedLemma | undefined {
    const { source } = edge;
    const state = source && this.machine.stateOf(source, (symbol) => model.valueOf(symbol));
    if (!state) return undefined;
    const learner = this.learnerAt(source);
    const values = [...new Set(indices.map((index) => integerIn(model, index)))];
    const guess = learner.separate(state.values, values, isNew);
    const used = this.preimages.get(source) ?? 0;
    if (guess || used >= MOST_PREIMAGES || edge.premise.hasBinder || goal.hasBinder) return guess;
    const isLocal = (leaf: Term): boolean =>
      leaf.op === 'apply' && !this.machine.graph.variables.includes(leaf.symbol);
    if (!learner.learn(project([edge.premise, not(edge.after(goal))], isLocal, model))) return undefined;
    this.preimages.set(source, used + 1);
    return learner.separate(state.values, values, isNew);
  }

  /**
   * No lemma rules out the step's first state, so every inductive set in this language admits the second, and
   * all that follow from it. They become samples. Says whether they are all safe.
   */
  admitSuccessor({ edge, model }: Counterexample, deadline: Deadline): boolean {
    const { machine, simulator } = this;
    const state = machine.stateOf(edge.target, (symbol) => {
      const value = edge.updates.get(symbol) ?? symbol;
      return value instanceof Sym ? model.valueOf(value) : model.evaluate(value);
    });
    if (!state) return true;
    const ghosts = this.hasGhosts ? GHOSTS.slice(0, this.language.indices === 'two' ? 2 : 1) : [];
    this.learnerAt(edge.target).add(
      state.values,
      ghosts.map((ghost) => integerIn(model, ghost)),
    );
    // The lemmas were assumed for a few cells alone, so a run that reads others shows nothing.
    if (this.hasGhosts || edge.premise.hasBinder || edge.source?.property.hasBinder) return true;
    machine.solverSteps = 0;
    for (const length of RUNS_FROM_FAILURE) {
      const run = simulator.run(state, length, deadline);
      if (machine.isBad(run.at(-1)!) && !run.at(-1)!.location.property.hasBinder) return false;
      for (const { location, values } of thinned(run))
        this.learnerAt(location).add(values, [], POINTS_PER_REGION);
    }
    return true;
  }

  private get hasGhosts(): boolean {
    return this.language.indices === 'one' || this.language.indices === 'two';
  }
}

function integerIn(model: SolverModel, term: Term): bigint {
  const value = model.evaluate(term);
  return value.op === 'literal' ? (value.value as bigint) : 0n;
}

/** The value of the first ghost for which the pattern is this index, if that is always an integer. */
function ghostAt(pattern: Term, index: Term): Term | undefined {
  const [ghost] = GHOSTS;
  const form = linearOf(pattern);
  if (form.coefficientOf(ghost).sign === 0) return undefined;
  const solved = linearOf(index)
    .subtract(form.without(ghost))
    .scale(Rational.ONE.divide(form.coefficientOf(ghost)));
  const isWhole = [solved.constant, ...solved.coefficients.values()].every(({ isInteger }) => isInteger);
  return isWhole ? solved.toTerm(INT) : undefined;
}

/** The first states of a run, some later ones, and the last. */
function thinned(run: readonly MachineState[]): MachineState[] {
  return run.filter((_, step) => step < 20 || step % 8 === 0 || step === run.length - 1);
}
