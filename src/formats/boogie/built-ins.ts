// Functions that an attribute identifies with one of SMT-LIB's.
import { build, ite, le, negate } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import type { Sort } from '../../logic/sort.js';
import { int, type Term } from '../../logic/term.js';
import { INDEXED_FUNCTIONS, THEORY_FUNCTIONS, type TheoryFunction } from '../../smtlib/theory.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import type { BoogieAttribute } from './syntax.js';

/** `{:bvbuiltin "sign_extend 8"}` and `{:builtin "sign_extend"} {:indices 8}` say the same. */
export function builtInOf(
  attributes: readonly BoogieAttribute[],
  args: Term[],
  result: { readonly sort: Sort; readonly text: string },
  source: Source,
): Term | undefined {
  const attribute = attributes.find(({ name }) => name === 'builtin' || name === 'bvbuiltin');
  if (!attribute) return undefined;
  const [text] = attribute.values;
  const [name, ...written] = (typeof text === 'string' ? text : '')
    .replace(/^\(_|\)$/g, '')
    .trim()
    .split(/\s+/);
  const listed = attributes.find((other) => other.name === 'indices')?.values ?? [];
  const indices = [
    ...written,
    ...listed.map((value) => (typeof value !== 'string' && value.kind === 'number' ? value.digits : 'none')),
  ].map(Number);
  const meaning = meaningOf(name, indices);
  if (!meaning)
    throw source.error('unsupported', `the built-in function "${name}" is not supported`, attribute.at);
  try {
    const term = meaning(args, indices);
    if (term.sort !== result.sort) throw new SortError(`${name} does not give a ${result.text} here`);
    return term;
  } catch (error) {
    throw error instanceof SortError ? source.error('sort', error.message, attribute.at) : error;
  }
}

function meaningOf(name: string, indices: readonly number[]): TheoryFunction | undefined {
  if (name === 'rem') return remainder;
  if (indices.length === 0) return THEORY_FUNCTIONS.get(name);
  const [count, meaning] = INDEXED_FUNCTIONS.get(name) ?? [];
  const areSane = indices.every((index) => Number.isInteger(index) && index >= 0 && index <= LIMITS.bitWidth);
  return areSane && count === indices.length ? meaning : undefined;
}

/** Z3's `rem` has the sign of the divisor. */
function remainder(args: Term[]): Term {
  const modulus = build('mod', args);
  return ite(le(int(0), args[1]), modulus, negate(modulus));
}
