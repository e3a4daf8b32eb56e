// Fits terms and the choice of logic to what the MoXI tools' sort checker takes.
import { eq } from '../../logic/build.js';
import { construct, make } from '../../logic/signature.js';
import { isEnum, type DatatypeSort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { rewriteTerm, subterms } from '../../logic/walk.js';
import { featuresOf } from '../../model/features.js';
import { rewriteSystem } from '../../model/rewrite.js';
import { formulasOf, type TransitionSystem } from '../../model/system.js';

/** Sums and products have two operands, and an enumeration has no testers. */
export function withPlainOperators(system: TransitionSystem): TransitionSystem {
  const plain = (term: Term): Term => {
    const { args } = term;
    if (term.op === 'is' && isEnum(args[0].sort))
      return eq(args[0], construct(args[0].sort as DatatypeSort, term.indices[0]));
    const { op } = term;
    return op === '+' || op === '*' ? args.reduce((left, right) => make(op, [left, right])) : term;
  };
  const cache = new Map<Term, Term>();
  return rewriteSystem(
    system,
    (symbol) => symbol,
    (term) => rewriteTerm(term, plain, cache),
  );
}

/** The linear logics have no division, and no product but of a numeral and a variable. */
function isLinear({ op, args }: Term): boolean {
  const isVariable = (term: Term): boolean => term.op === 'apply' && term.args.length === 0;
  if (op === '*') return args.some(isVariable) && args.some((arg) => arg.op === 'literal' && isWhole(arg));
  return op !== 'div' && op !== 'mod' && op !== '/';
}

/** A fraction is printed as a division. */
function isWhole({ value }: { value: unknown }): boolean {
  return !String(value).includes('/');
}

/** One of the seven logics that the tools know. */
export function logicOf(system: TransitionSystem): string {
  const { integers, reals, bitVectors, arrays, quantifiers, functions, uninterpretedSorts, datatypes } =
    featuresOf(system);
  if (quantifiers || functions || uninterpretedSorts || datatypes) return 'ALL';
  if (!integers && !reals) return arrays ? 'QF_ABV' : 'QF_BV';
  if (arrays || bitVectors || (integers && reals)) return 'ALL';
  return `QF_${subterms(formulasOf(system)).every(isLinear) ? 'L' : 'N'}${integers ? 'I' : 'R'}A`;
}
