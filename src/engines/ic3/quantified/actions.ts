// The rules as this engine wants them: their parameters are inputs.
import { fold } from '../../../logic/build.js';
import { readingsOf } from '../../../logic/equations.js';
import type { Sort } from '../../../logic/sort.js';
import { substitute, substituteSymbols } from '../../../logic/substitute.js';
import { fresh, type Application, type Sym, type Term, type Variable } from '../../../logic/term.js';
import { conjuncts, symbolsIn } from '../../../logic/walk.js';
import type { Rule } from '../../../model/system.js';
import { openRule } from '../../../protocols/parameters.js';
import type { Protocol } from '../../../protocols/protocol.js';

export interface Action {
  readonly rule: Rule;
  readonly formula: Term;
}

export function actionsOf(protocol: Protocol): Action[] {
  const { rigid, state, rules } = protocol.system;
  const lasting = new Set([...rigid, ...state.flatMap(({ current, next }) => [current, next])]);
  const inputs = new Map<Sort, Term[]>();
  return rules.map((rule) => {
    const formula = withParametersAsInputs({ ...rule, formula: protocol.stepOf(rule).formula }, inputs);
    return { rule, formula: withoutTemporaries(formula, (symbol) => !lasting.has(symbol)) };
  });
}

/** Rules share these inputs, since a step takes only one rule. */
function withParametersAsInputs(rule: Rule, inputs: Map<Sort, Term[]>): Term {
  const used = new Map<Sort, number>();
  const inputFor = ({ name, sort }: Variable): Term => {
    const position = used.get(sort) ?? 0;
    used.set(sort, position + 1);
    if (!inputs.has(sort)) inputs.set(sort, []);
    return (inputs.get(sort)![position] ??= fresh(name, sort));
  };
  const { parameters, body } = openRule(rule, () => false);
  return substitute(body, new Map(parameters.map((parameter) => [parameter, inputFor(parameter)])));
}

/** Puts in the values that the rule gives to inputs, so that a step depends on fewer choices. */
function withoutTemporaries(formula: Term, isInput: (symbol: Sym) => boolean): Term {
  const isTemporary = (term: Term): term is Application =>
    term.op === 'apply' &&
    term.args.length === 0 &&
    term.sort.kind !== 'uninterpreted' &&
    isInput(term.symbol);
  for (let rest = formula; ;) {
    const values = new Map<Sym, Term>();
    const used = new Set<Sym>();
    for (const [side, value] of conjuncts(rest).flatMap(readingsOf)) {
      if (!isTemporary(side) || values.has(side.symbol) || used.has(side.symbol)) continue;
      const symbols = [...symbolsIn(value)];
      if (symbols.some((symbol) => symbol === side.symbol || values.has(symbol))) continue;
      values.set(side.symbol, value);
      for (const symbol of symbols) used.add(symbol);
    }
    if (values.size === 0) return rest;
    rest = substituteSymbols(rest, values, fold);
  }
}
