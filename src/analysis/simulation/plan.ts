// Turns a formula into a way to compute its unknown symbols, one straight stretch at a time.
import { all, build, fold } from '../../logic/build.js';
import { constraintOf, type Constraint, type Linear } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { solutionsOf } from '../../logic/solve.js';
import { INT } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, bool, int, type Sym, type Term } from '../../logic/term.js';
import { atomsIn } from '../../logic/walk.js';
import { alternativesOf, cachedSymbolsIn, factsOf } from './formulas.js';

/** Find values for `unknowns` that satisfy `formula`. */
export interface PlanTask {
  readonly formula: Term;
  readonly unknowns: ReadonlySet<Sym>;
}

export type PlanAction =
  | { readonly kind: 'require'; readonly condition: Term }
  | { readonly kind: 'assign'; readonly symbol: Sym; readonly value: Term };

/** What follows the actions. The tasks are made on demand, as most are never needed. */
export type Ending =
  | { readonly kind: 'done'; readonly free: readonly Sym[] }
  | { readonly kind: 'test'; readonly condition: Term; readonly next: (outcome: boolean) => PlanTask }
  | { readonly kind: 'branch'; readonly count: number; readonly next: (choice: number) => PlanTask }
  | {
      readonly kind: 'pick';
      readonly symbol: Sym;
      readonly lower: readonly Term[];
      readonly upper: readonly Term[];
      readonly next: () => PlanTask;
    };

interface Plan {
  readonly actions: readonly PlanAction[];
  readonly ending: Ending;
}

export function plan(task: PlanTask): Plan {
  return new Planner(task).run();
}

/** The term that `atom` equals if the form is zero. Over the integers it is rounded, so the equation may still fail. */
function solveFor(atom: Term, form: Linear, rounding: 'down' | 'up' = 'down'): Term | undefined {
  const coefficient = form.coefficientOf(atom);
  const exact = form.solvedFor(atom)?.toTerm(atom.sort);
  if (exact || coefficient.sign === 0 || !form.isOverIntegers) return exact;
  const divisor = coefficient.abs().numerator;
  const dividend = form.without(atom).scale(Rational.of(BigInt(-coefficient.sign)));
  const padding = Rational.of(rounding === 'up' ? divisor - 1n : 0n);
  return build('div', [dividend.withConstant(dividend.constant.add(padding)).toTerm(INT), int(divisor)]);
}

class Planner {
  private readonly unknowns: Set<Sym>;
  private readonly actions: PlanAction[] = [];
  private pending: Term[];

  constructor({ formula, unknowns }: PlanTask) {
    this.unknowns = new Set(unknowns);
    this.pending = factsOf(formula);
  }

  run(): Plan {
    while (this.propagate());
    const ending: Ending =
      this.pending.length === 0
        ? { kind: 'done', free: [...this.unknowns] }
        : (this.test() ?? this.branch() ?? this.pick());
    return { actions: this.actions, ending };
  }

  private unknownsIn(term: Term): Sym[] {
    return cachedSymbolsIn(term).filter((symbol) => this.unknowns.has(symbol));
  }

  private isKnown(term: Term): boolean {
    return !cachedSymbolsIn(term).some((symbol) => this.unknowns.has(symbol));
  }

  /** Takes the conjuncts that are conditions or definitions. Says whether there were any. */
  private propagate(): boolean {
    const settled = new Map<Term, Term>();
    const before = this.actions.length;
    const rest = this.pending.filter((fact) => {
      const isCondition = this.isKnown(fact);
      if (isCondition) this.actions.push({ kind: 'require', condition: fact });
      else if (!this.define(fact, settled)) return true;
      settled.set(fact.op === 'not' ? fact.args[0] : fact, bool(fact.op !== 'not'));
      return false;
    });
    if (this.actions.length === before) return false;
    const hasChoices = rest.some((fact) => alternativesOf(fact));
    this.pending = hasChoices ? factsOf(substitute(all(rest), settled, fold)) : rest;
    return true;
  }

  /** Assigns the fact's only unknown. Says whether the fact then holds. */
  private define(fact: Term, settled: Map<Term, Term>): boolean {
    const [symbol, another] = this.unknownsIn(fact);
    if (another || symbol.parameters.length > 0) return false;
    const target = apply(symbol);
    const value = this.definitionIn(fact, target);
    if (!value) return false;
    this.actions.push({ kind: 'assign', symbol, value });
    this.unknowns.delete(symbol);
    if (value.op === 'literal') settled.set(target, value);
    return value.op !== 'div';
  }

  private definitionIn(fact: Term, target: Term): Term | undefined {
    const [solution] = solutionsOf(fact, (term) => term === target);
    const constraint = solution || fact.op !== '=' ? undefined : constraintOf(fact);
    const value = solution?.value ?? (constraint && solveFor(target, constraint.form));
    return value && this.isKnown(value) ? value : undefined;
  }

  private remaining(formula: Term = all(this.pending)): PlanTask {
    return { formula, unknowns: this.unknowns };
  }

  /** Splits on the known atom that most disjunctions mention. */
  private test(): Ending | undefined {
    const counts = new Map<Term, number>();
    for (const fact of this.pending.filter(alternativesOf))
      for (const atom of atomsIn(fact)) if (this.isKnown(atom)) counts.set(atom, (counts.get(atom) ?? 0) + 1);
    if (counts.size === 0) return undefined;
    const [condition] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
    const next = (outcome: boolean): PlanTask =>
      this.remaining(substitute(all(this.pending), new Map([[condition, bool(outcome)]]), fold));
    return { kind: 'test', condition, next };
  }

  /** Chooses a disjunct of the largest disjunction, which is likeliest to hold the definitions. */
  private branch(): Ending | undefined {
    const choices = this.pending.filter(alternativesOf);
    if (choices.length === 0) return undefined;
    const chosen = choices.reduce((best, fact) => (fact.size > best.size ? fact : best));
    const alternatives = alternativesOf(chosen)!;
    const next = (choice: number): PlanTask => {
      const facts = factsOf(alternatives[choice]);
      const settled = new Map(
        facts.map((fact) => (fact.op === 'not' ? [fact.args[0], FALSE] : [fact, TRUE])),
      );
      const others = all(this.pending.filter((fact) => fact !== chosen));
      return this.remaining(all([...facts, substitute(others, settled, fold)]));
    };
    return { kind: 'branch', count: alternatives.length, next };
  }

  /** Draws a value for the unknown that looks least like the result of a computation. */
  private pick(): Ending {
    const scores = new Map<Sym, number>();
    for (const fact of this.pending) {
      const symbols = this.unknownsIn(fact);
      for (const symbol of symbols) {
        const isResult =
          fact.op === '=' && fact.args.some((side, i) => isDefinedBy(side, symbol, fact.args[1 - i]));
        const score = isResult ? -100 : symbols.length === 1 ? 3 : 1;
        scores.set(symbol, (scores.get(symbol) ?? 0) + score);
      }
    }
    const [symbol] = [...scores].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
    const constraints = this.pending
      .filter((fact) => symbol.parameters.length === 0 && this.unknownsIn(fact).length === 1)
      .flatMap((fact) => constraintOf(fact) ?? []);
    const boundsWith = (sign: number): Term[] =>
      constraints.flatMap(({ form }: Constraint) => {
        if (form.coefficientOf(apply(symbol)).sign !== sign) return [];
        const bound = solveFor(apply(symbol), form, sign < 0 ? 'up' : 'down');
        return bound && this.isKnown(bound) ? [bound] : [];
      });
    const unknowns = new Set([...this.unknowns].filter((other) => other !== symbol));
    const next = (): PlanTask => ({ formula: all(this.pending), unknowns });
    return { kind: 'pick', symbol, lower: boundsWith(-1), upper: boundsWith(1), next };
  }
}

function isDefinedBy(side: Term, symbol: Sym, other: Term): boolean {
  return side.op === 'apply' && side.symbol === symbol && other.args.length > 0;
}
