// Puts a value in a variable: whether it fits the variable's type, and its term in that type's sort.
import { all, and, any, build, eq, ite, le, not } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import { FALSE, TRUE, bool, int, type Term } from '../../logic/term.js';
import { assert } from '../../support/assert.js';
import { enumerationIn, isMember, matches, numbersOf, valueOfConstant, within } from './membership.js';
import { describeType, sortOfType, withinType, type SmvType } from './types.js';
import { firstMatch, forSomeMember, integer, reduceValue, type SmvScalar, type SmvValue } from './values.js';

/** That the value, or some member of it, is none of the type's. */
export function leavesType(value: SmvValue, type: SmvType): Term {
  if (type.kind === 'enumeration') {
    const parts = [...type.values.keys()].map(valueOfConstant);
    return forSomeMember(value, (leaf) => {
      if (leaf.kind === 'symbol') return bool(!type.values.has(leaf.name));
      return leaf.kind === 'scalar' && leaf.type === type
        ? FALSE
        : not(within(leaf, { kind: 'set', parts }, 'cannot compare'));
    });
  }
  return forSomeMember(value, (leaf) => {
    if (leaf.kind === 'scalar' && leaf.type.kind === 'real' && type.kind !== 'real')
      throw new SortError(`a real cannot be stored in ${describeType(type)}; floor() rounds it`);
    if (leaf.kind === 'symbol') return TRUE;
    if (leaf.kind === 'scalar' && leaf.type === type) return FALSE;
    const mixed = enumerationIn(leaf);
    const fits = (number: SmvValue): Term => not(leavesType(number, type));
    if (mixed)
      return not(
        any(
          [...mixed.values].map(([constant, code]) =>
            and(eq(mixed.term, code), fits(valueOfConstant(constant))),
          ),
        ),
      );
    if (leaf.kind === 'scalar') return not(withinType(leaf.term, type));
    if (leaf.kind !== 'range' || type.kind !== 'integer' || !type.bounds) return FALSE;
    if (type.members) return not(all(numbersOf(leaf).map(fits)));
    return not(and(le(int(type.bounds.low), int(leaf.low)), le(int(leaf.high), int(type.bounds.high))));
  });
}

/** Inputs that pick a member of a set. */
export interface SetChooser {
  bit(position: number): Term;
  /** Any value of the variable's sort. */
  wish(): SmvScalar;
}

/** The value as a term of the type's sort, which means nothing where it `leavesType`. A set needs a chooser. */
export function stored(root: SmvValue, type: SmvType, chooser?: SetChooser): Term {
  return reduceValue<{ term: Term; bits: number }>(root, (value, parts) => {
    if (value.kind === 'range') {
      assert(chooser, 'a set is stored with a chooser');
      const wish = chooser.wish();
      return {
        term: ite(isMember(wish, value), wish.term, storedLeaf(integer(int(value.low)), type)),
        bits: 0,
      };
    }
    if (value.kind !== 'choice' && value.kind !== 'set') return { term: storedLeaf(value, type), bits: 0 };
    let terms = parts.map(({ term }) => term);
    // A set takes the bits after those of its members, so no bit is asked twice on the way to a member.
    let bits = parts.reduce((most, part) => Math.max(most, part.bits), 0);
    if (value.kind === 'choice') return { term: firstMatch(value.conditions, terms), bits };
    while (terms.length > 1) {
      assert(chooser, 'a set is stored with a chooser');
      const bit = chooser.bit(bits++);
      terms = terms.flatMap((term, i, row) => (i % 2 === 0 ? [ite(bit, row[i + 1] ?? term, term)] : []));
    }
    return { term: terms[0], bits };
  }).term;
}

function storedLeaf(leaf: SmvValue, type: SmvType): Term {
  if (leaf.kind === 'scalar' && leaf.term.sort === sortOfType(type)) return leaf.term;
  if (type.kind === 'enumeration') {
    const [first] = type.values.values();
    if (leaf.kind === 'symbol') return type.values.get(leaf.name) ?? first;
    const options = [...type.values].map(([constant, code]) => ({
      code,
      when: matches(leaf, valueOfConstant(constant)),
    }));
    const possible = options.filter(({ when }) => when !== FALSE);
    return possible
      .slice(0, -1)
      .reduceRight((rest, { when, code }) => ite(when, code, rest), possible.at(-1)?.code ?? first);
  }
  const mixed = enumerationIn(leaf);
  const numbers = [...(mixed?.values ?? [])].flatMap(([constant, code]) =>
    typeof constant === 'bigint' ? [{ constant, code }] : [],
  );
  const number =
    leaf.kind === 'scalar' && !mixed
      ? leaf.term
      : numbers.reduce((rest, { constant, code }) => ite(eq(mixed!.term, code), int(constant), rest), int(0));
  return type.kind === 'real' ? build('to_real', [number]) : number;
}
