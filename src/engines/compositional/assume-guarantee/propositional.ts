// Answers most ground queries without the SMT solver, whose set-up costs ten times as much. Atoms become propositions,
// with the axioms of order for bounds on one linear form, and of equality for elements. So `unsat` is right. For `sat`
// values are read off the atoms, and they count only if the formulas are true under them.
import { eq, fold, select, store } from '../../../logic/build.js';
import { pairsOf } from '../../../logic/cardinality.js';
import { constraintOf, type Linear } from '../../../logic/linear.js';
import type { ValueSource } from '../../../logic/mbp/assignment.js';
import { Rational } from '../../../logic/rational.js';
import { element } from '../../../logic/signature.js';
import { INT, isEnum } from '../../../logic/sort.js';
import { substitute } from '../../../logic/substitute.js';
import { FALSE, TRUE, bool, int, type Sym, type Term } from '../../../logic/term.js';
import { defaultValueOf, evaluator, valuesOf } from '../../../logic/values.js';
import { isConnective, reduceTerm, subterms } from '../../../logic/walk.js';
import { SatSolver } from '../../../solvers/sat/index.js';
import { cached } from '../../../support/cached.js';
import type { Deadline } from '../../../support/deadline.js';
import { addToGroup, groupBy } from '../../../support/groups.js';
import { MOST_CONGRUENT_TERMS, MOST_LIFTED_CASES, PROPOSITIONAL_CONFLICTS } from '../tuning.js';

type AtomReading =
  | { readonly kind: 'cases'; readonly parts: readonly Term[] }
  /** `form <= limit`, or its negation, or `form = limit`. */
  | { readonly kind: 'at most' | 'above' | 'equal'; readonly form: Term; readonly limit: number }
  | { readonly kind: 'other' };

const readings = new WeakMap<Term, AtomReading>();

function readingOf(atom: Term): AtomReading {
  const cases = subterms(atom).filter(({ op }) => op === 'ite');
  if (cases.length > 0 && cases.length <= MOST_LIFTED_CASES) {
    const split = cases[cases.length - 1];
    const [condition, ...branches] = split.args;
    return {
      kind: 'cases',
      parts: [condition, ...branches.map((branch) => substitute(atom, new Map([[split, branch]]), fold))],
    };
  }
  const constraint = cases.length === 0 ? constraintOf(atom) : undefined;
  if (!constraint?.form.isOverIntegers || constraint.form.isConstant) return { kind: 'other' };
  const { form, relation } = constraint;
  const constant = Number(form.constant.numerator);
  if (!Number.isSafeInteger(2 * constant)) return { kind: 'other' };
  const termOf = (linear: Linear): Term => linear.withConstant(Rational.ZERO).toTerm(INT);
  if (relation === '=') return { kind: 'equal', form: termOf(form), limit: -constant };
  return form.coefficientOf(form.atoms[0]).sign > 0
    ? { kind: 'at most', form: termOf(form), limit: -constant }
    : { kind: 'above', form: termOf(form.negate()), limit: constant - 1 };
}

export class PropositionalQuery {
  private readonly solver: SatSolver;
  private readonly truth: number;
  private readonly literals = new Map<Term, number>();
  private readonly bounds = new Map<Term, Map<number, number>>();
  /** Boolean applications, and terms of uninterpreted sorts and enumerations that are compared or are their arguments. */
  private readonly predicates = new Map<Sym, Term[]>();
  private readonly elements = new Set<Term>();
  private isSatisfied = false;

  constructor(
    private readonly facts: Term,
    private readonly assumptions: readonly Term[],
    deadline: Deadline,
  ) {
    this.solver = new SatSolver(deadline);
    this.solver.add([(this.truth = this.solver.newLiteral())]);
    this.solver.add([this.literalOf(facts)]);
    for (const assumption of assumptions) this.literalOf(assumption);
    this.addEquality();
    this.addOrder();
  }

  /** A core, if the facts and those of the assumptions that are `kept` cannot hold together. */
  refute(kept: readonly Term[] = this.assumptions): Term[] | undefined {
    const answer = this.solver.solve(
      kept.map((one) => this.literalOf(one)),
      undefined,
      PROPOSITIONAL_CONFLICTS,
    );
    this.isSatisfied = answer === true;
    if (answer !== false) return undefined;
    const core = new Set(this.solver.core);
    return kept.filter((one) => core.delete(this.literalOf(one)));
  }

  /** After `refute` has failed for all the assumptions. */
  model(): ValueSource | undefined {
    if (!this.isSatisfied) return undefined;
    const tables = new Map<Sym, Term>();
    const valueOf = (symbol: Sym): Term => tables.get(symbol) ?? defaultValueOf(symbol);
    const put = (table: Term, [index, ...rest]: readonly Term[], value: Term): Term =>
      index ? store(table, index, put(select(table, index), rest, value)) : value;
    const assign = (cell: Term, value: Term): void => {
      if (cell.op === 'apply')
        tables.set(cell.symbol, put(valueOf(cell.symbol), cell.args.map(evaluator(valueOf)), value));
    };
    const elements = [...this.elements].sort((a, b) => a.size - b.size);
    for (const term of elements) {
      const values = valuesOf(term.sort, new Map()) ?? elements.filter(({ sort }) => sort === term.sort);
      const position = Math.max(
        0,
        values.findIndex((other) => this.isTrue(this.literals.get(this.equation(term, other)))),
      );
      assign(term, isEnum(term.sort) ? values[position] : element(term.sort, position));
    }
    for (const [form, limits] of [...this.bounds].sort(([a], [b]) => a.size - b.size)) {
      const [above, below] = [false, true].map((wanted) =>
        [...limits].flatMap(([limit, literal]) => (this.isTrue(literal) === wanted ? limit : [])),
      );
      assign(form, int(Math.min(Math.max(0, Math.max(...above) + 1), ...below)));
    }
    for (const cell of [...this.predicates.values()].flat())
      assign(cell, bool(this.isTrue(this.literals.get(cell))));
    const evaluate = evaluator(valueOf);
    return [this.facts, ...this.assumptions].every((formula) => evaluate(formula) === TRUE)
      ? { evaluate, valueOf }
      : undefined;
  }

  private isTrue(literal: number | undefined): boolean {
    return literal !== undefined && this.solver.value(literal) > 0;
  }

  private literalOf(root: Term): number {
    const leaf = (term: Term): number | undefined =>
      isConnective(term) && term.op !== 'distinct' ? undefined : this.atomOf(term);
    return (
      this.literals.get(root) ??
      reduceTerm(root, (term, args) => this.gateOf(term, args), leaf, this.literals)
    );
  }

  private gateOf({ op }: Term, args: number[]): number {
    const [a, b, c] = args;
    if (op === 'not') return a ^ 1;
    if (op === 'and') return this.and(args);
    if (op === 'or' || op === '=>')
      return this.and(op === 'or' ? args.map((arg) => arg ^ 1) : [a, b ^ 1]) ^ 1;
    return op === 'ite' ? this.choice(a, b, c) : this.choice(a, b, b ^ 1) ^ Number(op === 'xor');
  }

  private and(args: readonly number[]): number {
    const gate = this.solver.newLiteral();
    for (const arg of args) this.solver.add([gate ^ 1, arg]);
    this.solver.add([gate, ...args.map((arg) => arg ^ 1)]);
    return gate;
  }

  private choice(condition: number, then: number, otherwise: number): number {
    return this.and([this.and([condition, then ^ 1]) ^ 1, this.and([condition ^ 1, otherwise ^ 1]) ^ 1]);
  }

  private atomOf(atom: Term): number {
    if (atom === TRUE || atom === FALSE) return this.truth ^ Number(atom === FALSE);
    if (atom.op === 'distinct')
      return this.and(pairsOf(atom.args).map(([a, b]) => this.literalOf(eq(a, b)) ^ 1));
    const reading = cached(readings, atom, () => readingOf(atom));
    if (reading.kind === 'cases') {
      const [condition, then, otherwise] = reading.parts.map((part) => this.literalOf(part));
      return this.choice(condition, then, otherwise);
    }
    if (reading.kind !== 'other') {
      const limits = cached(this.bounds, reading.form, () => new Map<number, number>());
      const atMost = (limit: number): number => cached(limits, limit, () => this.solver.newLiteral());
      this.noteElements(reading.form.args);
      if (reading.kind === 'equal') return this.and([atMost(reading.limit), atMost(reading.limit - 1) ^ 1]);
      return atMost(reading.limit) ^ Number(reading.kind === 'above');
    }
    if (atom.op === '=' && atom.args[0].id > atom.args[1].id)
      return this.literalOf(this.equation(atom.args[0], atom.args[1]));
    if (atom.op === 'apply') addToGroup(this.predicates, atom.symbol, atom);
    this.noteElements(atom.args);
    return this.solver.newLiteral();
  }

  private noteElements(terms: readonly Term[]): void {
    for (const term of terms) {
      if (term.op === 'apply' && (term.sort.kind === 'uninterpreted' || isEnum(term.sort)))
        this.elements.add(term);
      if (term.op === 'apply') this.noteElements(term.args);
    }
  }

  private equation(a: Term, b: Term): Term {
    return a.id < b.id ? eq(a, b) : eq(b, a);
  }

  private addOrder(): void {
    for (const limits of this.bounds.values()) {
      const ordered = [...limits].sort(([a], [b]) => a - b).map(([, literal]) => literal);
      for (let i = 1; i < ordered.length; i++) this.solver.add([ordered[i - 1] ^ 1, ordered[i]]);
    }
  }

  private addEquality(): void {
    const { solver } = this;
    const same = (a: Term, b: Term): number => this.literalOf(this.equation(a, b));
    const agree = (a: Term, b: Term, ...[first, second]: number[]): void => {
      const differs = a.args.map((arg, i) => same(arg, b.args[i]) ^ 1);
      for (const sign of [0, 1]) solver.add([...differs, first ^ sign, second ^ sign ^ 1]);
    };
    for (const term of [...this.elements].filter(({ sort }) => isEnum(sort))) {
      const options = valuesOf(term.sort, new Map())!.map((value) => same(term, value));
      solver.add(options);
      for (const [a, b] of pairsOf(options)) solver.add([a ^ 1, b ^ 1]);
    }
    const open = [...this.elements].filter(({ sort }) => !isEnum(sort));
    if (open.length > MOST_CONGRUENT_TERMS) return;
    for (const [a, b] of pairsOf(open).filter(([one, other]) => one.sort === other.sort))
      for (const c of open.filter((one) => one.sort === a.sort))
        solver.add([same(a, c) ^ 1, same(c, b) ^ 1, same(a, b)]);
    const numbers = groupBy(
      this.bounds,
      ([form]) => form.op === 'apply' && form.args.length > 0 && form.symbol,
    );
    for (const [symbol, cells] of numbers) {
      if (!symbol || cells.length > MOST_CONGRUENT_TERMS) continue;
      for (const limit of new Set(cells.flatMap(([, limits]) => [...limits.keys()])))
        for (const [[a, first], [b, second]] of pairsOf(cells))
          agree(a, b, ...[first, second].map((limits) => cached(limits, limit, () => solver.newLiteral())));
    }
    for (const cells of this.predicates.values()) {
      for (const [a, b] of cells.length <= MOST_CONGRUENT_TERMS ** 2 / 4 ? pairsOf(cells) : [])
        agree(a, b, this.literalOf(a), this.literalOf(b));
    }
  }
}
