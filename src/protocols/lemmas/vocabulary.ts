// The atoms that lemmas are made of: from the system's signature, and from its own formulas.
import { add, all, eq, exists, forall, le, lt } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { groupBy } from '../../support/groups.js';
import { BOOL, INT, isNumeric, type Sort } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { apply, int, isBinder, type Sym, type Term, type Variable } from '../../logic/term.js';
import { defaultValue, tuplesOf } from '../../logic/values.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { formulasOf, safetyOf, type TransitionSystem } from '../../model/system.js';
import type { Definitions } from '../definitions.js';
import { listedValuesOf } from '../instance/layout.js';
import { openRule } from '../parameters.js';
import type { Protocol } from '../protocol.js';
import { Atom, hole, innerVariable } from './atom.js';
import {
  LARGEST_BORROWED_ATOM,
  MOST_BOUNDS,
  MOST_FREELY_COMPARED,
  MOST_HOLES,
  MOST_NESTED_VARIANTS,
} from '../tuning.js';

export const COST = {
  rigid: 2,
  plain: 4,
  nesting: 1,
  /** A relation of the state at the value of a function. Such lemmas tend to hold only on small instances. */
  indirection: 2,
  derived: 5,
  /** In an ordered sort, a comparison most often makes the stronger lemma. */
  orderedEquality: 6,
  /** A rigid function that no axiom mentions. Samples have few of its meanings, so much seems true of it. */
  arbitrary: 8,
  quantified: 9,
} as const;

export class AtomVocabulary {
  /** The atoms in which every state is described. */
  readonly standing: readonly Atom[];
  private readonly system: TransitionSystem;
  private readonly definitions: Definitions;
  private readonly atoms = new Map<Term, Atom>();
  private readonly symbols: ReadonlySet<Sym>;
  private readonly rigid: ReadonlySet<Sym>;
  private readonly background: ReadonlySet<Sym>;
  /** The sorts with a rigid binary relation. */
  private readonly ordered: ReadonlySet<Sort>;
  private formulaSymbols: Set<Sym>[] | undefined;
  private holes = 0;

  constructor(
    { system, definitions, background, orders }: Protocol,
    private readonly deadline: Deadline,
  ) {
    this.system = system;
    this.definitions = definitions;
    this.rigid = new Set(this.system.rigid);
    this.background = background;
    this.ordered = new Set(orders.map(({ parameters }) => parameters[0]));
    const used = definitions.symbolsBehind(
      all([system.init, safetyOf(system), ...system.rules.map(({ formula }) => formula)]),
    );
    // A constant that only axioms mention, such as the top of an order, is in many accidental truths.
    const matters = (symbol: Sym): boolean => symbol.parameters.length > 0 || used.has(symbol);
    this.symbols = new Set([
      ...this.system.rigid.filter(matters),
      ...this.system.state.map(({ current }) => current),
    ]);
    this.standing = this.build();
  }

  /** The atom that the formula is an instance of, and the formula's variable for each of its holes. */
  atomOf(formula: Term, surcharge: number = 0): { atom: Atom; variables: Term[] } {
    const inOrder = subterms(formula).filter((term) => formula.freeVariables.includes(term as Variable));
    const holes = inOrder.map(({ sort }, i) => hole(i, sort));
    const term = substitute(formula, new Map(inOrder.map((free, i) => [free, holes[i]])));
    if (!this.atoms.has(term)) this.atoms.set(term, new Atom(term, this.costOf(term) + surcharge));
    const atom = this.atoms.get(term)!;
    return { atom, variables: atom.holes.map((free) => inOrder[holes.indexOf(free)]) };
  }

  private build(): Atom[] {
    const bySort = groupBy(this.symbols, ({ sort }) => sort);
    for (const [sort, symbols] of bySort) {
      for (const symbol of symbols) {
        for (const term of this.applications(symbol)) this.addValuesOf(term);
        if (sort === BOOL && !this.definitions.of(symbol)) this.addNested(symbol, bySort);
      }
      if (sort !== BOOL) this.addComparisons(symbols);
    }
    this.borrowFromFormulas();
    for (const symbol of bySort.get(BOOL) ?? []) if (!this.rigid.has(symbol)) this.addProjections(symbol);
    return [...this.atoms.values()];
  }

  private add(formula: Term, surcharge: number = 0): void {
    const { freeVariables } = formula;
    if (!formula.hasSymbol || freeVariables.length > MOST_HOLES) return;
    if (freeVariables.every(({ sort }) => sort.kind === 'uninterpreted')) this.atomOf(formula, surcharge);
  }

  private costOf(term: Term): number {
    const symbols = [...symbolsIn(term)];
    if (term.hasBinder) return COST.quantified;
    if (symbols.every((symbol) => this.background.has(symbol))) return COST.rigid;
    if (symbols.some((symbol) => this.rigid.has(symbol) && !this.background.has(symbol)))
      return COST.arbitrary;
    if (term.op === '=' && this.ordered.has(term.args[0].sort)) return COST.orderedEquality;
    return symbols.some((symbol) => this.definitions.of(symbol)) ? COST.derived : COST.plain;
  }

  /** A new hole, or the notable values of a sort that is not uninterpreted. */
  private argumentsFor(sort: Sort): readonly Term[] {
    if (sort.kind !== 'uninterpreted') return listedValuesOf(sort, new Map()) ?? this.boundsOf(sort);
    return [hole(MOST_HOLES + (this.holes++ % 64), sort)];
  }

  private applications(symbol: Sym): Term[] {
    return tuplesOf(symbol.parameters.map((sort) => this.argumentsFor(sort))).map((args) =>
      apply(symbol, args),
    );
  }

  private addValuesOf(term: Term): void {
    const { sort } = term;
    if (sort === BOOL) return this.add(term);
    if (sort.kind === 'array') return;
    if (!isNumeric(sort)) return this.argumentsFor(sort).forEach((value) => this.add(eq(term, value)));
    for (const bound of this.boundsOf(sort))
      for (const atom of [le(term, bound), lt(term, bound), eq(term, bound)]) this.add(atom);
  }

  private boundsOf(sort: Sort): Term[] {
    const literals = subterms(formulasOf(this.system)).filter(
      (term) => term.op === 'literal' && term.sort === sort,
    );
    return [...new Set([defaultValue(sort), ...literals])].slice(0, MOST_BOUNDS);
  }

  private addComparisons(symbols: readonly Sym[]): void {
    const { sort } = symbols[0];
    // The values of an enumeration can be named, so equalities among its terms rarely help.
    if (sort.kind === 'datatype' || sort.kind === 'array') return;
    symbols.forEach((first, i) => {
      this.deadline.check();
      for (const second of symbols.slice(i)) {
        if (symbols.length > MOST_FREELY_COMPARED && !this.meet(first, second)) continue;
        for (const [a, b] of tuplesOf([this.applications(first), this.applications(second)])) {
          this.add(eq(a, b));
          if (isNumeric(sort)) this.addOrders(a, b);
        }
      }
    });
  }

  private addOrders(first: Term, second: Term): void {
    for (const [a, b] of [
      [first, second],
      [second, first],
    ]) {
      this.add(lt(a, b));
      if (a.sort === INT) this.add(eq(add(a, int(1)), b), COST.nesting);
    }
  }

  private meet(first: Sym, second: Sym): boolean {
    this.formulaSymbols ??= formulasOf(this.system).slice(1).map(symbolsIn);
    return this.formulaSymbols.some((symbols) => symbols.has(first) && symbols.has(second));
  }

  /** A relation with applications for arguments: one of them, or two if it is rigid, as an order is. */
  private addNested(relation: Sym, bySort: ReadonlyMap<Sort, readonly Sym[]>): void {
    const inner = relation.parameters.map((sort) =>
      sort.kind === 'uninterpreted' ? (bySort.get(sort) ?? []) : [],
    );
    if (inner.length > MOST_HOLES || inner.flat().length > MOST_FREELY_COMPARED) return;
    const variants = tuplesOf<Sym | undefined>(inner.map((symbols) => [undefined, ...symbols]));
    const most = this.rigid.has(relation) && variants.length <= MOST_NESTED_VARIANTS ? 2 : 1;
    for (const variant of variants) {
      const count = variant.filter((symbol) => symbol !== undefined).length;
      if (count === 0 || count > most) continue;
      const choices = variant.map((symbol, i) =>
        symbol ? this.applications(symbol) : this.argumentsFor(relation.parameters[i]),
      );
      for (const args of tuplesOf(choices))
        this.add(
          apply(relation, args),
          this.rigid.has(relation) || args.every((arg) => arg.args.length === 0)
            ? COST.nesting
            : COST.indirection,
        );
    }
  }

  /** The relation with one or two of its arguments hidden by `exists`. */
  private addProjections(relation: Sym): void {
    for (const term of this.applications(relation)) {
      const holes = term.freeVariables;
      holes.forEach((first, i) => {
        this.add(hidden([first], term));
        for (const second of holes.slice(i + 1)) this.add(hidden([first, second], term), COST.nesting);
      });
    }
  }

  /** Quantified parts, also with a parameter hidden, as in "some quorum has voted", and arithmetic atoms. */
  private borrowFromFormulas(): void {
    const { system } = this;
    const inputs = new Set(system.inputs);
    const formulas = [
      ...system.rules.map((rule) => openRule(rule, (symbol) => inputs.has(symbol)).body),
      ...system.properties.map(({ formula }) => formula),
      ...(system.hints?.predicates ?? []),
    ];
    for (const term of subterms(formulas).flatMap(distributed)) {
      const isArithmetic =
        term.sort === BOOL && term.op !== 'apply' && term.args.some(({ sort }) => isNumeric(sort));
      if (!(isBinder(term) || isArithmetic) || term.size > LARGEST_BORROWED_ATOM) continue;
      if (![...symbolsIn(term)].every((symbol) => this.symbols.has(symbol))) continue;
      if (isArithmetic) this.add(term, COST.nesting);
      else if (!system.properties.some(({ formula }) => formula === term)) {
        this.add(term);
        for (const free of term.freeVariables)
          if (free.sort.kind === 'uninterpreted') this.add(hidden([free], term), COST.nesting);
      }
    }
  }
}

/** A guard may share its `forall` with updates. */
function distributed(term: Term): Term[] {
  if (term.op !== 'forall' || term.args[0].op !== 'and') return [term];
  return [term, ...term.args[0].args.map((part) => forall(term.bound, part))];
}

function hidden(variables: readonly Variable[], body: Term): Term {
  const taken = new Set<Term>(body.freeVariables);
  const bound = variables.map(({ sort }) => {
    const inner = innerVariable(sort, taken);
    taken.add(inner);
    return inner;
  });
  return exists(bound, substitute(body, new Map(variables.map((variable, i) => [variable, bound[i]]))));
}
