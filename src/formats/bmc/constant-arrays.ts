// cvc5 takes a constant array only of a value. Any other becomes a new symbol, with a formula that defines it.
import { eq, forall, select, store } from '../../logic/build.js';
import type { Rational } from '../../logic/rational.js';
import { REAL, type ArraySort } from '../../logic/sort.js';
import { variableAvoiding } from '../../logic/substitute.js';
import { Sym, apply, symbolOver, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { rewriteTerm } from '../../logic/walk.js';

interface NamedArrays {
  readonly formulas: readonly Term[];
  readonly symbols: readonly Sym[];
  readonly definitions: readonly Term[];
}

export function nameConstantArrays(given: readonly Term[]): NamedArrays {
  const [symbols, definitions]: [Sym[], Term[]] = [[], []];
  const named = (term: Term): Term => {
    if (term.op !== 'const-array' || isValue(term.args[0])) return term;
    const { freeVariables, sort } = term;
    const [element, { index }] = [term.args[0], sort as ArraySort];
    const symbol = symbolOver('filled', freeVariables, sort);
    symbols.push(symbol);
    const array = apply(symbol, freeVariables);
    const indices = valuesOf(index, new Map());
    if (indices) return indices.reduce<Term>((filled, at) => store(filled, at, element), array);
    const bound = variableAvoiding('index', index, new Set(freeVariables));
    definitions.push(forall([...freeVariables, bound], eq(select(array, bound), element)));
    return array;
  };
  const cache = new Map<Term, Term>();
  return { formulas: given.map((formula) => rewriteTerm(formula, named, cache)), symbols, definitions };
}

/** A real that is printed with a minus or a division is none. */
function isValue(term: Term): boolean {
  if (term.op !== 'literal')
    return (term.op === 'const-array' || term.op === 'construct') && term.args.every(isValue);
  return term.sort !== REAL || ((term.value as Rational).isInteger && (term.value as Rational).sign >= 0);
}
