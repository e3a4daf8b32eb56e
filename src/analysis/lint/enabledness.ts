// The states in which some rule can fire, as a formula.
import { all, any, exists, fold, lambda } from '../../logic/build.js';
import { definitionsBy } from '../../logic/definitions.js';
import { readingsOf } from '../../logic/equations.js';
import { skolemise } from '../../logic/skolemise.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts, mentions, symbolsIn } from '../../logic/walk.js';
import { primerAfter } from '../../model/ownership.js';
import { promoteInputs, type TransitionSystem } from '../../model/system.js';
import { decompose } from '../../transforms/decompose.js';
import { quantified } from '../control-flow/weakest-precondition.js';

/** Undefined where a rule chooses a function, which no first-order quantifier can. */
export function enabledness(given: TransitionSystem): Term | undefined {
  const system = promoteInputs(decompose(given));
  const visible = new Set([...system.rigid, ...system.state.map(({ current }) => current)]);
  const isChosen = (symbol: Sym): boolean => !visible.has(symbol);
  const guards = system.rules.map((rule) => {
    const after = primerAfter(system, rule);
    const kept = system.constraints.filter((one) => after(one) !== one).map(after);
    const guard = withoutDefined(skolemise(all([rule.formula, ...kept])), isChosen);
    return quantified(exists, guard, isChosen);
  });
  return guards.every((guard) => guard !== undefined) ? any(guards) : undefined;
}

/** Replaces the chosen symbols that a conjunct defines. */
function withoutDefined(formula: Term, isChosen: (symbol: Sym) => boolean): Term {
  for (let rest = formula; ;) {
    const values = new Map<Sym, Term>();
    const used = new Set<Sym>();
    const undefining = conjuncts(rest).filter((conjunct) => {
      const definition = definitionsIn(conjunct).find(
        ([symbol, value]) =>
          isChosen(symbol) &&
          !values.has(symbol) &&
          !used.has(symbol) &&
          !mentions(value, (other) => other === symbol || values.has(other)),
      );
      if (!definition) return true;
      values.set(...definition);
      for (const symbol of symbolsIn(definition[1])) used.add(symbol);
      return false;
    });
    if (values.size === 0) return rest;
    rest = symbolSubstitution((symbol) => values.get(symbol), fold)(all(undefining));
  }
}

function definitionsIn(conjunct: Term): [Sym, Term][] {
  if (conjunct.op === 'forall')
    return definitionsBy(conjunct).map(({ symbol, parameters, body }) => [symbol, lambda(parameters, body)]);
  return readingsOf(conjunct).flatMap(([side, value]): [Sym, Term][] =>
    side.op === 'apply' && side.args.length === 0 ? [[side.symbol, value]] : [],
  );
}
