import { forall, implies } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { normalForm } from '../../logic/normal-form.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, variable, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { isLocalSymbol, type ControlFlowGraph } from '../../transforms/control-flow/index.js';
import { withoutPlainQuantifiers } from '../plain-quantifiers.js';

/**
 * The states from which an edge, whatever it chooses, leads to `outcome` if `guard` holds. Both are terms of
 * the edge. Undefined if it chooses a function.
 */
export function weakestPrecondition(
  graph: ControlFlowGraph,
  guard: Term,
  outcome: Term,
  deadline: Deadline,
): Term | undefined {
  const body = normalForm(implies(guard, outcome));
  const closed = quantified(forall, body, (symbol) => isLocalSymbol(graph, symbol));
  return closed === body ? body : closed && normalForm(withoutPlainQuantifiers(closed, deadline));
}

/** Binds the chosen symbols. Undefined if one is a function, over which no formula can quantify. */
export function quantified(
  quantifier: typeof forall,
  body: Term,
  isChosen: (symbol: Sym) => boolean,
): Term | undefined {
  const chosen = [...symbolsIn(body)].filter(isChosen);
  if (chosen.some(({ parameters }) => parameters.length > 0)) return undefined;
  const bound = new Map(chosen.map((symbol, i) => [apply(symbol), variable(`chosen${i}`, symbol.sort)]));
  return quantifier([...bound.values()], substitute(body, bound));
}
