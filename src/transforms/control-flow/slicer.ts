// The part of an edge that bears on some variables. A guard can block a run, so its variables count, unless the
// edge can always satisfy that part of the guard by its choice of a local that nothing else reads.
import { fold } from '../../logic/build.js';
import { constraintOf } from '../../logic/linear.js';
import { normalForm } from '../../logic/normal-form.js';
import { solutionsOf } from '../../logic/solve.js';
import { TRUE, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import type { ControlFlowGraph, Edge } from './graph.js';
import { SymbolMasks } from './masks.js';

function isJunction(term: Term): boolean {
  return term.op === 'and' || term.op === 'or';
}

export class ControlSlicer {
  readonly masks: SymbolMasks;
  private readonly state: bigint;
  private readonly entangled = new Map<Term, bigint>();

  constructor(private readonly graph: ControlFlowGraph) {
    this.masks = new SymbolMasks((symbol) => !graph.rigid.has(symbol));
    this.state = this.masks.setOf(graph.nextOf.keys());
  }

  /** The part of the edge that bears on the `live` variables of its target, and the variables that it reads. */
  slice(edge: Edge, live: bigint): { edge: Edge; reads: bigint } {
    const { masks } = this;
    const updates = new Map<Sym, Term>();
    let needed = 0n;
    for (const symbol of edge.to.variables) {
      if (!(masks.bitOf(symbol) & live)) continue;
      const value = edge.updates.get(symbol);
      if (value) updates.set(symbol, value);
      needed |= value ? masks.of(value) : masks.bitOf(this.graph.nextOf.get(symbol)!);
    }
    const guard = this.dropFreeChoices(edge.guard, ~(needed | this.state));
    return { edge: { ...edge, guard, updates }, reads: (needed | masks.of(guard)) & this.state };
  }

  /** Eliminates those of the `unread` locals that only one literal mentions on each way through the guard. */
  private dropFreeChoices(guard: Term, unread: bigint): Term {
    for (let rest = guard; ;) {
      if (!(this.masks.of(rest) & unread)) return rest;
      const free = this.masks.of(rest) & unread & ~this.entangledIn(rest);
      if (!free) return rest;
      const drop = (term: Term): Term | undefined => {
        if (!(this.masks.of(term) & free)) return term;
        return isJunction(term) ? undefined : TRUE;
      };
      rest = normalForm(reduceTerm<Term>(rest, fold, drop));
    }
  }

  /** The symbols that two conjuncts share, or that a literal mentions but cannot be satisfied by. */
  private entangledIn(guard: Term): bigint {
    const { masks } = this;
    const combine = (term: Term, parts: bigint[]): bigint => {
      let [entangled, seen] = [0n, 0n];
      term.args.forEach((arg, i) => {
        entangled |= parts[i] | (term.op === 'and' ? seen & masks.of(arg) : 0n);
        seen |= masks.of(arg);
      });
      return entangled;
    };
    const ofLiteral = (term: Term): bigint | undefined =>
      isJunction(term) ? undefined : masks.of(term) & ~this.satisfiersOf(term);
    return reduceTerm(guard, combine, ofLiteral, this.entangled);
  }

  /** The constants that can make the literal true, whatever the others are. */
  private satisfiersOf(literal: Term): bigint {
    const { masks } = this;
    const isConstant = (term: Term): boolean => term.op === 'apply' && term.args.length === 0;
    let mask = 0n;
    for (const { unknown, value } of solutionsOf(literal, isConstant))
      mask |= masks.of(unknown) & ~masks.of(value);
    const sides = freeSidesOf(literal);
    const compound = sides.reduce((all, side) => (isConstant(side) ? all : all | masks.of(side)), 0n);
    return sides.reduce((all, side) => all | (masks.of(side) & ~compound), mask);
  }
}

/** The atoms of an inequality or disequality, any of which can be moved far enough to satisfy it. */
function freeSidesOf(literal: Term): readonly Term[] {
  const isDisequality = literal.op === 'not' && literal.args[0].op === '=';
  if (!isDisequality && literal.op !== '<' && literal.op !== '<=') return [];
  const atom = isDisequality ? literal.args[0] : literal;
  return constraintOf(atom)?.form.atoms ?? (atom.args[0].sort.kind === 'bitvec' ? atom.args : []);
}
