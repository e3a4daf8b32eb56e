// The spuriousness check: follows an abstract trace's rules in the concrete system. If they lead to no
// bad state, the unsat core names the hidden variables that stand in the way.
import { shrunkCore } from '../../analysis/queries.js';
import { checkTrace } from '../../certify/trace.js';
import { all, implies } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { BOOL } from '../../logic/sort.js';
import { fresh, type Sym, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { Solver, universeAxiom, type Answer } from '../../solvers/smt/index.js';
import { unknown, type Unknown } from '../../analysis/unknown.js';
import { AbstractPath, type Fact } from './path.js';
import { MINIMISING_BUDGET, REPLAY_BUDGET } from './tuning.js';

export interface Spurious {
  readonly kind: 'spurious';
  /** Hidden so far, and never none. */
  readonly variables: readonly Sym[];
  readonly fromCore: boolean;
  /** The names of the trace's rules. */
  readonly rules: readonly string[];
}

export function replay(
  concrete: TransitionSystem,
  abstraction: TransitionSystem,
  found: Trace,
  deadline: Deadline,
): Trace | Spurious | Unknown {
  const checked = checkTrace(abstraction, found, deadline);
  if (checked.kind !== 'valid')
    return unknown(`the inner checker's trace is ${checked.kind}: ${checked.reason}`);
  const rulesByName = new Map(concrete.rules.map((rule) => [rule.name, rule]));
  const names = checked.trace.steps.slice(0, -1).map(({ rule }) => rule!);
  const rules = names.map((name) => rulesByName.get(name)!);
  const path = new AbstractPath(concrete, rules, checked.trace.universe);
  const visible = new Set(abstraction.state.map(({ current }) => current));
  const hidden = new Set(
    concrete.state.map(({ current }) => current).filter((symbol) => !visible.has(symbol)),
  );

  // A fact counts only while all its hidden variables are switched on, so a core is a set of variables.
  const switches = new Map<Sym, Term>();
  const switchOf = (symbol: Sym): Term => cached(switches, symbol, () => fresh(symbol.name, BOOL));
  using solver = new Solver({ deadline, name: 'replay' });
  for (const [sort, size] of checked.trace.universe) solver.assert(universeAxiom(sort, size));
  const checkWith = (facts: readonly Fact[]): Answer => {
    for (const { formula, variables } of facts)
      solver.assert(implies(all(variables.filter((symbol) => hidden.has(symbol)).map(switchOf)), formula));
    return solver.check([...switches.values()], REPLAY_BUDGET);
  };
  // Most traces fail without the initial conditions of the many components that they leave alone.
  let answer = checkWith(path.nearFacts());
  if (answer === 'sat') answer = checkWith(path.initialFacts());
  if (answer === 'sat') return path.traceIn(solver.model());

  const mentioned = new Set(
    [...symbolsIn([...rules.map(({ formula }) => formula), ...concrete.constraints])].filter((symbol) =>
      hidden.has(symbol),
    ),
  );
  if (answer === 'unsat') {
    const core = new Set(solver.core());
    const suspects = [...hidden].filter(
      (symbol) => switches.has(symbol) && (mentioned.has(symbol) || core.has(switchOf(symbol))),
    );
    const ordered = leastPromisingFirst(suspects, concrete, abstraction);
    const variables = shrunkCore(ordered, ordered, (rest) =>
      solver.check(rest.map(switchOf), MINIMISING_BUDGET) === 'unsat' ? rest : undefined,
    );
    if (variables.length > 0) return { kind: 'spurious', variables, fromCore: true, rules: names };
  }
  // With no core to go by: what the trace's rules mention, and at worst everything.
  const variables = [...(mentioned.size > 0 ? mentioned : hidden)];
  return variables.length > 0
    ? { kind: 'spurious', variables, fromCore: false, rules: names }
    : unknown('the solver cannot replay the trace of the inner checker');
}

/**
 * A trace often has several cores. A variable that J does not write would be frozen in the abstraction,
 * and only draw its writers into J. Among equals, one that many rules read is likelier to matter.
 */
function leastPromisingFirst(
  variables: readonly Sym[],
  concrete: TransitionSystem,
  abstraction: TransitionSystem,
): Sym[] {
  const inJ = new Set(abstraction.rules.map(({ name }) => name));
  const writtenByJ = new Set(
    concrete.rules.filter(({ name }) => inJ.has(name)).flatMap(({ owned }) => [...owned!]),
  );
  const readers = new Map<Sym, number>();
  for (const { formula } of concrete.rules)
    for (const symbol of symbolsIn(formula)) readers.set(symbol, (readers.get(symbol) ?? 0) + 1);
  return variables.toSorted(
    (a, b) =>
      Number(writtenByJ.has(a)) - Number(writtenByJ.has(b)) || (readers.get(a) ?? 0) - (readers.get(b) ?? 0),
  );
}
