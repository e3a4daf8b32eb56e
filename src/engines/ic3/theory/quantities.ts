// Programs use numbers both to count and as mere labels, such as the states of a protocol. Bounds and sums
// make good lemmas about the first kind and bad ones about the second.
import { addToGroup } from '../../../support/groups.js';
import { linearOf } from '../../../logic/linear.js';
import { INT, isNumeric } from '../../../logic/sort.js';
import { apply, type Sym, type Term } from '../../../logic/term.js';
import { subterms } from '../../../logic/walk.js';
import { edgeFormula, type ControlFlowGraph } from '../../../transforms/control-flow/index.js';

export class Quantities {
  private readonly labels = new Set<Term>();
  private readonly counters = new Set<Term>();

  /** A variable is a label if its value is only ever copied, or compared with literals and other labels. */
  constructor(graph: ControlFlowGraph) {
    for (const { from, to, updates } of graph.edges) {
      const isComputed = (symbol: Sym): boolean =>
        (updates.get(symbol)?.args.length ?? Number(from !== graph.entry)) > 0;
      for (const symbol of to.variables)
        if (symbol.sort === INT && symbol.parameters.length === 0 && isComputed(symbol))
          this.counters.add(apply(symbol));
    }
    const copies = new Map<Term, Term[]>();
    const link = (a: Term, b: Term): void => {
      if (a.op === 'literal' || b.op === 'literal') return;
      addToGroup(copies, a, b);
      addToGroup(copies, b, a);
    };
    for (const [current, next] of graph.nextOf)
      if (current.parameters.length === 0) link(apply(current), apply(next));
    const quantities = new Set<Term>();
    const terms = subterms(graph.edges.map((edge) => edgeFormula(graph, edge)));
    for (const term of terms) {
      const [first, second, third] = term.args;
      const isOrder = term.op === '<' || term.op === '<=';
      if (term.op === '=') link(first, second);
      else if (term.op === 'ite') [second, third].forEach((branch) => link(term, branch));
      else if (first && !(isOrder && (first.op === 'literal' || second.op === 'literal')))
        for (const part of [term, ...term.args]) if (isNumeric(part.sort)) quantities.add(part);
    }
    for (const quantity of quantities) for (const copy of copies.get(quantity) ?? []) quantities.add(copy);
    for (const term of copies.keys())
      if (isNumeric(term.sort) && !quantities.has(term)) this.labels.add(term);
  }

  /** Whether some edge computes the variable, or leaves it open. Others, such as base addresses, are only copied. */
  readonly isCounter = (variable: Term): boolean => this.counters.has(variable);

  /** Whether the literal is arithmetic, and about no label. */
  readonly areCompared = (literal: Term): boolean => {
    const { op, args } = literal.op === 'not' ? literal.args[0] : literal;
    if ((op !== '=' && op !== '<' && op !== '<=') || !isNumeric(args[0].sort)) return false;
    return !args.some((side) => linearOf(side).atoms.some((atom) => this.labels.has(atom)));
  };
}
