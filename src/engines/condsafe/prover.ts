// The paper's CheckSafe (Algorithm 1).
import { all, and, not, or } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { addToGroup } from '../../support/groups.js';
import type { Constraint } from '../../logic/linear.js';
import { normalForm } from '../../logic/normal-form.js';
import { FALSE, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { showInfix } from '../../smtlib/infix.js';
import { Solver } from '../../solvers/smt/index.js';
import {
  afterEdge,
  type ControlFlowGraph,
  type Edge,
  type ControlLocation,
} from '../../transforms/control-flow/index.js';
import { casesOf, constraintsOf } from '../../logic/linear-cases.js';
import { LinearView } from '../../analysis/control-flow/linear-view.js';
import { weakestPrecondition } from '../../analysis/control-flow/weakest-precondition.js';
import { ComponentNarrowing, componentsOf, type LoopComponent } from './component.js';
import { reachableSamples, type ReachedState } from './samples.js';
import {
  Synthesis,
  type ConditionalInvariant,
  type LinearTransition,
  type ComponentProblem,
  type TemplateShape,
} from './synthesis.js';
import { IMPLICATION_RLIMIT } from './tuning.js';

export interface SearchEffort {
  /** The templates to try, in order. */
  readonly shapes: readonly TemplateShape[];
  readonly narrowings: number;
  /** Whether conditional invariants must contain some states that are known to be reachable. */
  readonly usesSamples: boolean;
}

/** What would have completed a proof, had it been shown to hold whenever the location is entered. */
export interface Precondition {
  readonly location: ControlLocation;
  readonly formula: Term;
}

export interface CondSafeCounts {
  templateSize: number;
  narrowings: number;
  maxSmtCalls: number;
}

/** Asks whether the assertion holds after every run that ends with the edge. */
type EdgeAssertion = readonly [edge: Edge, assertion: Term];

/** A computation that asks questions about earlier components. A chain of components can be deeper than the stack. */
type SafetyCheck = Generator<EdgeAssertion, boolean, boolean>;

export class CheckSafe implements Disposable {
  /** What has been proved. It is inductive as a whole at all times. */
  readonly lemmas = new Map<ControlLocation, Term[]>();
  /** The first that could not be shown, of the last call of `excludes`. */
  missing: Precondition | undefined;
  private readonly view: LinearView;
  private readonly components: ReadonlyMap<ControlLocation, LoopComponent>;
  private readonly solver: Solver;
  private samples: ReadonlyMap<ControlLocation, readonly ReachedState[]> | undefined;
  private failures = new Map<ControlLocation, Set<Term>>();

  constructor(
    private readonly graph: ControlFlowGraph,
    private readonly counts: CondSafeCounts,
    private readonly deadline: Deadline,
    private readonly log: (line: string) => void,
  ) {
    this.view = new LinearView(graph);
    this.components = componentsOf(graph);
    this.solver = new Solver({ deadline, name: 'implications' });
    for (const axiom of graph.axioms) this.solver.assert(axiom);
  }

  /** Whether it could show that no run takes the edge. */
  excludes(edge: Edge, effort: SearchEffort): boolean {
    this.failures = new Map();
    this.missing = undefined;
    const stack = [this.checkSafe(edge, FALSE, effort)];
    let answer = false;
    while (stack.length > 0) {
      const step = stack.at(-1)!.next(answer);
      if (step.done) {
        answer = step.value;
        stack.pop();
      } else stack.push(this.checkSafe(...step.value, effort));
    }
    return answer;
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  private *checkSafe(exit: Edge, assertion: Term, effort: SearchEffort): SafetyCheck {
    const { from, guard } = exit;
    const outcome = afterEdge(this.graph, exit)(assertion);
    const violation = normalForm(and(guard, not(outcome)));
    if (this.isImpossible(from, violation)) return true;
    if (from === this.graph.entry || this.failures.get(from)?.has(violation)) return false;
    const hasLoop = this.components.get(from)!.inner.length > 0;
    const isSafe = yield* hasLoop
      ? this.excludeCases(from, violation, effort)
      : this.passBack(from, guard, outcome);
    if (!isSafe) cached(this.failures, from, () => new Set()).add(violation);
    return isSafe;
  }

  /** A location outside all loops needs no template: its best conditional invariant is the weakest precondition. */
  private *passBack(location: ControlLocation, guard: Term, outcome: Term): SafetyCheck {
    const formula = weakestPrecondition(this.graph, guard, outcome, this.deadline);
    if (!formula) return false;
    for (const entry of this.components.get(location)!.entries) {
      if (yield [entry, formula]) continue;
      this.missing ??= { location, formula };
      return false;
    }
    this.learn(location, formula);
    return true;
  }

  /** Each way to break the assertion gets an invariant of its own, which keeps templates small. */
  private *excludeCases(location: ControlLocation, violation: Term, effort: SearchEffort): SafetyCheck {
    for (const part of casesOf(violation))
      if (!this.isImpossible(location, part) && !(yield* this.excludeCase(location, part, effort)))
        return false;
    return true;
  }

  private *excludeCase(location: ControlLocation, violation: Term, effort: SearchEffort): SafetyCheck {
    const component = this.components.get(location)!;
    const narrowing = new ComponentNarrowing();
    let missing: Precondition | undefined;
    for (let round = 0; round <= effort.narrowings; round++) {
      if (round > 0) this.counts.narrowings++;
      const invariant = this.condSafe(this.problemOf(location, violation, narrowing, effort), effort);
      if (!invariant) break;
      this.log(`conditional invariant at ${location.name}: ${showInfix(all(invariant.get(location)!))}`);
      const unproved = new Map<Edge, Term[]>(component.entries.map((entry) => [entry, []]));
      for (const [entry, literals] of unproved) {
        for (const literal of invariant.get(entry.to)!)
          if (!(yield [entry, or(narrowing.settledAfter(entry), literal)])) literals.push(literal);
        if (literals.length > 0) missing ??= { location: entry.to, formula: all(literals) };
      }
      narrowing.add(invariant, unproved);
      if ([...unproved.values()].some((literals) => literals.length > 0)) continue;
      for (const member of component.locations) this.learn(member, narrowing.settledAt(member));
      return true;
    }
    this.missing = missing;
    return false;
  }

  private condSafe(problem: ComponentProblem, { shapes }: SearchEffort): ConditionalInvariant | undefined {
    for (const shape of shapes) {
      this.counts.maxSmtCalls++;
      const invariant = new Synthesis(this.view, problem, shape, this.deadline).solve();
      if (!invariant) continue;
      this.counts.templateSize = Math.max(this.counts.templateSize, shape.conjuncts);
      return invariant;
    }
    return undefined;
  }

  private problemOf(
    location: ControlLocation,
    violation: Term,
    narrowing: ComponentNarrowing,
    effort: SearchEffort,
  ): ComponentProblem {
    const { locations, entries, inner } = this.components.get(location)!;
    const narrowed = (edge: Edge, before: Term[], after: Term): LinearTransition => {
      const formula = and(this.view.relationOf(edge), ...before, afterEdge(this.graph, edge)(after));
      return { from: edge.from, to: edge.to, cases: this.linearCases(edge.from, formula) };
    };
    return {
      locations,
      samples: effort.usesSamples ? (this.samples ??= reachableSamples(this.view, this.deadline)) : new Map(),
      entries: entries.map((edge) => narrowed(edge, [], not(narrowing.settledAfter(edge)))),
      inner: inner.map((edge) => narrowed(edge, [narrowing.openAt(edge.from)], narrowing.openAt(edge.to))),
      exit: { from: location, cases: this.linearCases(location, and(violation, narrowing.openAt(location))) },
    };
  }

  /** The possible cases of a formula that starts at the location, each with the inequalities proved there. */
  private linearCases(location: ControlLocation, formula: Term): Constraint[][] {
    const known = this.lemmas.get(location) ?? [];
    return casesOf(formula)
      .filter((part) => !this.isImpossible(location, part))
      .map((part) => constraintsOf(all([part, ...known])));
  }

  private isImpossible(location: ControlLocation, formula: Term): boolean {
    return (
      this.solver.check([formula, ...(this.lemmas.get(location) ?? [])], { rlimit: IMPLICATION_RLIMIT }) ===
      'unsat'
    );
  }

  private learn(location: ControlLocation, formula: Term): void {
    for (const lemma of conjuncts(normalForm(formula))) addToGroup(this.lemmas, location, lemma);
  }
}
