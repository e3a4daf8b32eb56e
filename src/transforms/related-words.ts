// Predicates for an abstraction of words that the model does not state: comparisons of the words that flow into one
// another, such as the stages of a pipeline, or a counter and the address of a memory's kept cell.
import { build, eq } from '../logic/build.js';
import { bitCount } from '../logic/aig/layout.js';
import { BOOL } from '../logic/sort.js';
import { substitute } from '../logic/substitute.js';
import { apply, type Sym, type Term } from '../logic/term.js';
import { subterms, symbolsIn } from '../logic/walk.js';
import type { StateVariable } from '../model/system.js';
import { stronglyConnected } from '../support/graph.js';
import { addToGroup } from '../support/groups.js';

/** Each pair of a class is a predicate. In a larger class, most say nothing. */
const LARGEST_CLASS = 8;
/** Each constant makes two predicates for each word. */
const MOST_LIMITS = 4;

interface WordClass {
  readonly words: readonly Term[];
  /** All the terms that they flow through. */
  readonly terms: ReadonlySet<Term>;
}

/** An address and then the cells there: as the abstraction keeps them, and as each port reads them. */
interface SlotSymbols {
  readonly kept: readonly Sym[];
  readonly ports: readonly (readonly Sym[])[];
}

export function isComparison({ sort, args }: Term): boolean {
  return sort === BOOL && args[0]?.sort.kind === 'bitvec';
}

/** For the classes of the kept addresses and cells. */
export function relatedPredicates(
  formulas: readonly Term[],
  state: readonly StateVariable[],
  rigid: readonly Sym[],
  slots: readonly SlotSymbols[],
): Term[] {
  const read = slots.filter(({ ports }) => ports.length > 0).map(({ kept }) => termsOf(kept));
  if (read.length === 0) return [];
  const terms = subterms(formulas);
  const atoms = terms.filter(isComparison);
  const links = [
    ...slots.flatMap(({ kept, ports }) =>
      ports.flatMap((port) => port.map((symbol, i) => [symbol, kept[i]])),
    ),
    ...state.map(({ current, next }) => [current, next]),
  ];
  const classes = classesOf(termsOf([...state.map(({ current }) => current), ...rigid]), [
    ...links.map(termsOf),
    ...terms.map((term) => [term, ...term.args]),
  ]);
  return classes
    .filter(({ words }) => read.flat().some((word) => words.includes(word)))
    .flatMap((one) => [
      ...equalitiesIn(one.words),
      ...boundsIn(one, atoms),
      ...read.flatMap(([address]) =>
        one.words.includes(address) ? positionsOf(address, one.words, atoms) : [],
      ),
    ]);
}

function termsOf(symbols: readonly Sym[]): Term[] {
  return symbols.map((symbol) => apply(symbol));
}

/** The classes of `words`, where the words within each of the `links` are in one class. */
function classesOf(words: readonly Term[], links: readonly (readonly Term[])[]): WordClass[] {
  const isWord = ({ sort, hasSymbol }: Term): boolean =>
    hasSymbol && sort.kind === 'bitvec' && sort.width > 1;
  const neighbours = new Map<Term, Term[]>();
  for (const link of links) {
    const [first, ...others] = link.filter(isWord);
    for (const other of others) {
      addToGroup(neighbours, first, other);
      addToGroup(neighbours, other, first);
    }
  }
  const wanted = new Set(words);
  return stronglyConnected(wanted, (term) => neighbours.get(term) ?? [])
    .map((terms) => ({ words: terms.filter((term) => wanted.has(term)), terms: new Set(terms) }))
    .filter(({ words: { length } }) => length > 1 && length <= LARGEST_CLASS);
}

/** Any two words of a class may be equal, in the bits that both have. */
function equalitiesIn(words: readonly Term[]): Term[] {
  return words.flatMap((word, i) =>
    words.slice(0, i).map((other) => {
      const width = Math.min(bitCount(word.sort), bitCount(other.sort));
      return eq(resized(word, width), resized(other, width));
    }),
  );
}

/** A loop that ends at a constant keeps its counters below it. */
function boundsIn({ words, terms }: WordClass, atoms: readonly Term[]): Term[] {
  const limits = atoms
    .filter(({ args }) => args.some((arg) => terms.has(arg)))
    .flatMap(({ args }) => args.filter(({ op }) => op === 'literal'));
  return [...new Set(limits)]
    .slice(0, MOST_LIMITS)
    .flatMap((limit) =>
      words
        .filter(({ sort }) => sort === limit.sort)
        .flatMap((word) => [eq(word, limit), build('bvult', [word, limit])]),
    );
}

/** Where an address lies against each word of its class, and what the `atoms` about one such word say of it. */
function positionsOf(address: Term, words: readonly Term[], atoms: readonly Term[]): Term[] {
  return words
    .filter((word) => word !== address && bitCount(word.sort) >= bitCount(address.sort))
    .flatMap((word) => {
      const wide = resized(address, bitCount(word.sort));
      const own = atoms.filter((atom) => isOnlyAbout(atom, word));
      const moved = own.map((atom) => substitute(atom, new Map([[word, wide]])));
      return [eq(wide, word), build('bvult', [wide, word]), ...moved];
    });
}

function isOnlyAbout(atom: Term, word: Term): boolean {
  const [symbol, ...others] = symbolsIn(atom);
  return symbol !== undefined && others.length === 0 && apply(symbol) === word;
}

function resized(word: Term, width: number): Term {
  const more = width - bitCount(word.sort);
  if (more === 0) return word;
  return more > 0 ? build('zero_extend', [word], [more]) : build('extract', [word], [width - 1, 0]);
}
