// Translations of dataflow programs state each equation three times: initially, before a step and after
// it. The copy before the step says nothing new, but makes every intermediate value look like state.
import { all } from '../../logic/build.js';
import { normalSubstitution } from '../../logic/normal-form.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts, symbolsIn } from '../../logic/walk.js';
import type { NormalFormulas } from './control-variables.js';
import { endpoint, type ControlFlowGraph } from './graph.js';
import { Inliner } from './inline.js';

/** Finds the conjuncts that `init` and every step establish, and takes them out of the steps' guards. */
export function separateStateInvariants(
  formulas: NormalFormulas,
  symbols: Pick<ControlFlowGraph, 'nextOf' | 'rigid'>,
): { formulas: NormalFormulas; invariants: Term[] } {
  const { nextOf } = symbols;
  const prime = normalSubstitution((symbol) => nextOf.get(symbol));
  const stepParts = formulas.steps.map((step) => new Set(conjuncts(step)));
  const invariants = conjuncts(formulas.init).filter(
    (part) => prime(part) !== part && stepParts.every((parts) => parts.has(part) && parts.has(prime(part))),
  );
  if (invariants.length === 0) return { formulas, invariants };
  for (const parts of stepParts) for (const invariant of invariants) parts.delete(invariant);
  const steps = stepParts.map(all);

  // The property is then written in terms of the variables that the steps do read.
  const read = symbolsIn(steps);
  const unread = [...nextOf.keys()].filter((symbol) => !read.has(symbol));
  const currentOf = new Map<Sym, Sym>(unread.map((symbol) => [nextOf.get(symbol)!, symbol]));
  const primeUnread = normalSubstitution((symbol) => (read.has(symbol) ? undefined : nextOf.get(symbol)));
  const here = { ...endpoint('state'), variables: unread };
  const guard = primeUnread(all(invariants));
  const { updates } = new Inliner(symbols).inline({
    from: here,
    to: here,
    guard,
    updates: new Map(),
    via: [],
  });
  const unfolded = normalSubstitution((symbol) => updates.get(symbol))(formulas.bad);
  const bad = normalSubstitution((symbol) => currentOf.get(symbol))(unfolded);
  return { formulas: { init: formulas.init, steps, bad }, invariants };
}
