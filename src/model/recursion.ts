// Functions defined by structural recursion, such as the length of a list. A solution over datatypes may need them.
import { eq, fold } from '../logic/build.js';
import { substitute } from '../logic/substitute.js';
import { apply, type Application, type Sym, type Term, type Variable } from '../logic/term.js';
import { subterms } from '../logic/walk.js';

export interface RecursiveFunction {
  readonly symbol: Sym;
  readonly parameters: readonly Variable[];
  readonly body: Term;
}

/**
 * The position of the parameter that every recursive call takes a field of, under a test for that field's
 * constructor. If there is one, exactly one function satisfies the definition, so assuming it is sound.
 */
export function decreasingPosition({ symbol, parameters, body }: RecursiveFunction): number | undefined {
  const isCall = (term: Term): boolean => term.op === 'apply' && term.symbol === symbol;
  const position = parameters.findIndex((parameter, at) => {
    if (parameter.sort.kind !== 'datatype') return false;
    const descends = (branch: Term, constructor: number | undefined): boolean =>
      subterms(branch)
        .filter(isCall)
        .map(({ args }) => args[at])
        .every(
          (part) => part.op === 'field' && part.indices[0] === constructor && part.args[0] === parameter,
        );
    const untested = new Set(parameter.sort.constructors.keys());
    let rest = body;
    for (; rest.op === 'ite'; rest = rest.args[2]) {
      const [test, branch] = rest.args;
      if (test.op !== 'is' || test.args[0] !== parameter) break;
      if (!descends(branch, test.indices[0])) return false;
      untested.delete(test.indices[0]);
    }
    return descends(rest, untested.size === 1 ? [...untested][0] : undefined);
  });
  return position < 0 || body.hasBinder || new Set(parameters).size < parameters.length
    ? undefined
    : position;
}

export function unfolded({ parameters, body }: RecursiveFunction, args: readonly Term[]): Term {
  return substitute(body, new Map(parameters.map((parameter, i) => [parameter, args[i]])), fold);
}

/**
 * Instances of the definitions: at each call in the formulas, and with each constructed value in them, and each
 * of its fields, in the place of a call's decreasing argument.
 */
export function unfoldingsFor(functions: readonly RecursiveFunction[], formulas: readonly Term[]): Term[] {
  if (functions.length === 0) return [];
  const terms = subterms(
    formulas,
    (term) => term.op !== 'forall' && term.op !== 'exists' && term.op !== 'lambda',
  );
  const values = terms.filter(({ op }) => op === 'construct').flatMap((value) => [value, ...value.args]);
  return functions.flatMap((definition) => {
    const { symbol } = definition;
    const at = decreasingPosition(definition) ?? 0;
    const calls = new Set(
      terms.filter((term): term is Application => term.op === 'apply' && term.symbol === symbol),
    );
    for (const { args } of [...calls])
      for (const value of values)
        if (value.sort === args[at].sort) calls.add(apply(symbol, args.with(at, value)));
    return [...calls].map((call) => eq(call, unfolded(definition, call.args)));
  });
}
