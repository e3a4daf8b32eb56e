// A rule's parameters: the variables of its outermost `exists`, and its inputs of uninterpreted sorts.
import { all } from '../logic/build.js';
import { instantiate, substitute, variableAvoiding } from '../logic/substitute.js';
import { apply, isBinder, type Sym, type Term, type Variable } from '../logic/term.js';
import { conjuncts, subterms, symbolsIn } from '../logic/walk.js';
import type { Rule } from '../model/system.js';

interface OpenRule {
  readonly parameters: readonly Variable[];
  readonly body: Term;
  /** The inputs that parameters stand for. */
  readonly inputs: ReadonlyMap<Variable, Sym>;
}

export function openRule(rule: Rule, isInput: (symbol: Sym) => boolean): OpenRule {
  const taken = new Set<Term>(subterms(rule.formula).flatMap((term) => (isBinder(term) ? term.bound : [])));
  const parameters: Variable[] = [];
  const addParameter = ({ name, sort }: Variable | Sym): Variable => {
    const parameter = variableAvoiding(name, sort, taken);
    taken.add(parameter);
    parameters.push(parameter);
    return parameter;
  };
  const inputs = new Map<Variable, Sym>();
  for (const symbol of symbolsIn(rule.formula))
    if (isInput(symbol) && symbol.parameters.length === 0 && symbol.sort.kind === 'uninterpreted')
      inputs.set(addParameter(symbol), symbol);
  const parts = conjuncts(
    substitute(rule.formula, new Map([...inputs].map(([to, from]) => [apply(from), to]))),
  );
  const opened: Term[] = [];
  for (const part of parts) {
    if (part.op === 'exists') parts.push(...conjuncts(instantiate(part, part.bound.map(addParameter))));
    else opened.push(part);
  }
  return { parameters, body: all(opened), inputs };
}
