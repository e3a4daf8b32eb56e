import { forall, implies } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { normalForm } from '../logic/normal-form.js';
import { substitute } from '../logic/substitute.js';
import { apply, variable, type Term } from '../logic/term.js';
import { symbolsIn } from '../logic/walk.js';
import { isLocalSymbol, type ControlFlowGraph } from '../transforms/control-flow/index.js';
import { withoutPlainQuantifiers } from './plain-quantifiers.js';

/**
 * The states from which an edge, whatever it chooses, leads to `outcome` if `guard` holds. Both are terms of
 * the edge. Undefined if it chooses a function, over which no formula can quantify.
 */
export function weakestPrecondition(
  graph: ControlFlowGraph,
  guard: Term,
  outcome: Term,
  deadline: Deadline,
): Term | undefined {
  const body = normalForm(implies(guard, outcome));
  const locals = [...symbolsIn(body)].filter((symbol) => isLocalSymbol(graph, symbol));
  if (locals.length === 0) return body;
  if (locals.some(({ parameters }) => parameters.length > 0)) return undefined;
  const bound = new Map(locals.map((local, i) => [apply(local), variable(`chosen${i}`, local.sort)]));
  return normalForm(withoutPlainQuantifiers(forall([...bound.values()], substitute(body, bound)), deadline));
}
