// The predicates that tell where a system's control is.
import { eq } from '../../logic/build.js';
import { BOOL, isEnum } from '../../logic/sort.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { conjuncts, subterms, symbolsIn } from '../../logic/walk.js';
import { formulasOf, type StateVariable, type TransitionSystem } from '../../model/system.js';
import { addToGroup } from '../../support/groups.js';

/** With more Boolean variables than this, only those of the property count, since each may double the control states. */
const MOST_FLAGS = 12;
const COMPARISONS: ReadonlySet<string> = new Set(['=', 'distinct', 'ite', '<', '<=', 'bvult', 'bvule']);

/** Boolean variables, and the values of those variables that are only set and compared, as a program counter is. */
export function controlPredicates(system: TransitionSystem, without: readonly StateVariable[] = []): Term[] {
  const scalars = system.state.filter(({ current }) => current.parameters.length === 0);
  const variableOf = new Map(
    scalars.flatMap(({ current, next }) => [current, next].map((one) => [one, current])),
  );
  const variableIn = (term: Term): Sym | undefined =>
    term.op === 'apply' ? variableOf.get(term.symbol) : undefined;
  const computed = new Set<Sym | undefined>();
  const assigned = new Map<Sym | undefined, Term[]>();
  for (const { op, args } of subterms(formulasOf(system))) {
    if (!COMPARISONS.has(op)) for (const arg of args) computed.add(variableIn(arg));
    if (op !== '=' || args[0].sort === BOOL) continue;
    const leaves = subterms(args, (term) => term.op === 'ite').filter(({ sort }) => sort === args[0].sort);
    for (const value of leaves.filter((leaf) => leaf.op === 'literal'))
      for (const arg of args) addToGroup(assigned, variableIn(arg), value);
  }
  const flags = scalars.flatMap((one) =>
    one.current.sort === BOOL && !without.includes(one) ? one.current : [],
  );
  const observed = symbolsIn(system.properties[0].formula);
  const equations = scalars.flatMap(({ current }) => {
    if (current.sort === BOOL || (computed.has(current) && !isEnum(current.sort))) return [];
    const values = valuesOf(current.sort, new Map()) ?? new Set(assigned.get(current));
    return [...values].map((value) => eq(apply(current), value));
  });
  const chosen =
    flags.length > MOST_FLAGS ? flags.filter((flag) => observed.has(flag)).slice(0, MOST_FLAGS) : flags;
  return [...equations, ...chosen.map((flag) => apply(flag))];
}

/** The property's Booleans that any step may clear, as those that remember a fairness condition. */
export function fairnessFlags({ state, rules, properties }: TransitionSystem): StateVariable[] {
  const observed = symbolsIn(properties[0].formula);
  const parts = rules.flatMap(({ formula }) => conjuncts(formula));
  const needed = symbolsIn(
    parts.map((part) => (part.op === '=>' && part.args[0].op === 'apply' ? part.args[1] : part)),
  );
  const bounded = symbolsIn(parts);
  return state.filter(
    ({ current, next }) =>
      current.sort === BOOL && observed.has(current) && bounded.has(next) && !needed.has(next),
  );
}
