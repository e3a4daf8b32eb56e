// Inlining: the equations of a guard that define inputs and next symbols become substitutions and updates.
import { all, any, ite } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import { negation, normalForm, normalSubstitution, propagateUnits } from '../../logic/normal-form.js';
import { solutionsOf } from '../../logic/solve.js';
import { FALSE, type Sym, type Term } from '../../logic/term.js';
import { atomsIn, conjuncts } from '../../logic/walk.js';
import { isLocalSymbol, renameInEdge, rewriteEdge, type ControlFlowGraph, type Edge } from './graph.js';
import { SymbolMasks } from './masks.js';
import { MOST_ROUNDS, WIDEST_CLAUSE, MOST_CASES } from './tuning.js';

/** The conjuncts say no more than that any one of the `readings` holds. */
interface Equation {
  readonly conjuncts: readonly Term[];
  readonly readings: readonly (readonly [Sym, Term])[];
}

export class Inliner {
  private readonly currentOf: ReadonlyMap<Sym, Sym>;
  private readonly locals: SymbolMasks;
  private readonly nextSymbols: SymbolMasks;

  constructor(graph: Pick<ControlFlowGraph, 'nextOf' | 'rigid'>) {
    this.currentOf = new Map([...graph.nextOf].map(([current, next]) => [next, current]));
    this.locals = new SymbolMasks((symbol) => isLocalSymbol(graph, symbol));
    this.nextSymbols = new SymbolMasks((symbol) => this.currentOf.has(symbol));
  }

  /** Puts new inputs in the place of variables, and inlines what the edge then says of them. */
  inlineAsInputs(edge: Edge, inputs: ReadonlyMap<Sym, Sym>): Edge {
    return this.inline(renameInEdge(edge, inputs));
  }

  inline(original: Edge): Edge {
    let edge = { ...original, guard: propagateUnits(original.guard) };
    const kept = new Set(edge.to.variables);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const parts = new Set(conjuncts(edge.guard));
      const definitions = this.chooseDefinitions(parts);
      if (definitions.size === 0) break;
      const resolved = new Map<Sym, Term>();
      const replace = normalSubstitution((symbol) => resolved.get(symbol));
      for (const [symbol, value] of definitions) resolved.set(symbol, replace(value));
      const { guard, via, updates: earlier } = rewriteEdge({ ...edge, guard: all(parts) }, replace);
      const updates = new Map(earlier);
      for (const [symbol, value] of resolved) {
        const current = this.currentOf.get(symbol);
        if (current && kept.has(current)) updates.set(current, value);
      }
      edge = { ...edge, guard: propagateUnits(guard), updates, via };
    }
    return edge;
  }

  /** The inlined edge, as several if a few case distinctions turn its conditional equations into updates. */
  inlineByCases(original: Edge): Edge[] {
    const whole = this.inline(original);
    const cases: Edge[] = [];
    const pending = [whole];
    for (let edge = pending.pop(); edge; edge = pending.pop()) {
      if (edge.guard === FALSE) continue;
      const { guard } = edge;
      const condition = this.commonCondition(conjuncts(guard).filter((part) => this.nextSymbols.of(part)));
      if (!condition) cases.push(edge);
      else if (cases.length + pending.length + 2 > MOST_CASES) return [whole];
      else
        for (const side of [negation(condition), condition])
          pending.push(this.inline({ ...edge, guard: all([side, guard]) }));
    }
    return cases;
  }

  /** The literal without next symbols that most of the clauses depend on, if two do. */
  commonCondition(clauses: readonly Term[]): Term | undefined {
    const counts = new Map<Term, number>();
    for (const clause of clauses.filter(({ op }) => op === 'or')) {
      const conditions = atomsIn(clause.args.filter((part) => !this.nextSymbols.of(part))).map((atom) =>
        negation(atom).id < atom.id ? negation(atom) : atom,
      );
      for (const condition of new Set(conditions)) counts.set(condition, (counts.get(condition) ?? 0) + 1);
    }
    const [best] = [...counts].sort((a, b) => b[1] - a[1]);
    return best?.[1] > 1 ? best[0] : undefined;
  }

  /** Takes the conjuncts that it uses out of `parts`. A value mentions only symbols that are defined before it. */
  private chooseDefinitions(parts: Set<Term>): Map<Sym, Term> {
    const chosen: { symbol: Sym; bit: bigint; value: Term; needs: bigint }[] = [];
    let [defined, needed] = [0n, 0n];
    const equations = this.equationsIn([...parts]).sort((a, b) => a.readings.length - b.readings.length);
    for (const equation of equations) {
      if (!equation.conjuncts.every((part) => parts.has(part))) continue;
      for (const [symbol, value] of equation.readings) {
        const bit = this.locals.bitOf(symbol);
        let needs = this.locals.of(value);
        if (needs & defined) for (const other of chosen) if (needs & other.bit) needs |= other.needs;
        if ((defined | needs) & bit) continue;
        if (needed & bit) for (const other of chosen) if (other.needs & bit) other.needs |= needs;
        chosen.push({ symbol, bit, value, needs });
        defined |= bit;
        needed |= needs;
        for (const part of equation.conjuncts) parts.delete(part);
        break;
      }
    }
    // What a definition needs includes all that its needs do, so it is the greater number.
    chosen.sort((a, b) => ((a.needs | a.bit) < (b.needs | b.bit) ? -1 : 1));
    return new Map(chosen.map(({ symbol, value }) => [symbol, value]));
  }

  /** Literals, and pairs of clauses `c or x = a` and `not c or x = b`. */
  private equationsIn(parts: readonly Term[]): Equation[] {
    const equations: Equation[] = [];
    const byCondition = new Map<Term, Map<Sym, { clause: Term; value: Term }>>();
    for (const clause of parts) {
      if (clause.op !== 'or') equations.push({ conjuncts: [clause], readings: this.readingsOf(clause) });
      if (clause.op !== 'or' || clause.args.length > WIDEST_CLAUSE) continue;
      for (const literal of clause.args) {
        const readings = this.readingsOf(literal);
        if (readings.length === 0) continue;
        const unless = normalForm(any(clause.args.filter((other) => other !== literal)));
        const opposite = byCondition.get(negation(unless));
        const same = cached(byCondition, unless, () => new Map());
        const partners = new Map<Term, [Sym, Term][]>();
        for (const [symbol, value] of readings) {
          same.set(symbol, { clause, value });
          const other = opposite?.get(symbol);
          if (!other) continue;
          addToGroup(partners, other.clause, [symbol, ite(unless, other.value, value)]);
        }
        for (const [partner, merged] of partners)
          equations.push({ conjuncts: [clause, partner], readings: merged });
      }
    }
    return equations;
  }

  /** Those for inputs come first: a next symbol that stays free is a choice that needs no input. */
  private readingsOf(literal: Term): [Sym, Term][] {
    if (literal.op === 'and' || !this.locals.of(literal)) return [];
    const isLocal = (term: Term): boolean =>
      term.op === 'apply' && term.size === 1 && this.locals.of(term) > 0n;
    return solutionsOf(literal, isLocal)
      .flatMap(({ unknown, value }): [Sym, Term][] =>
        unknown.op === 'apply' ? [[unknown.symbol, value]] : [],
      )
      .sort(([a], [b]) => Number(this.currentOf.has(a)) - Number(this.currentOf.has(b)));
  }
}
