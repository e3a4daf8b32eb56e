// A bit-vector symbol may stand for a range or an enumeration of its author's. People are shown what it stands for.
import { cached } from '../support/cached.js';
import { groupBy } from '../support/groups.js';
import { all, any, build, eq, fold, le, neq } from './build.js';
import { construct } from './signature.js';
import { BOOL, INT, enumSort, widthOf, type DatatypeSort } from './sort.js';
import { substitute } from './substitute.js';
import {
  FALSE,
  TRUE,
  apply,
  bitVec,
  constant,
  int,
  withArguments,
  type Sym,
  type Term,
  type WordCoding,
} from './term.js';
import { reduceTerm, symbolsIn } from './walk.js';

/** A formula over one symbol with at most this many values is shown by the values that satisfy it. */
const MOST_TRIED = 256n;
const COMPARISONS = new Map<string, '=' | '<' | '<='>([
  ['=', '='],
  ['bvult', '<'],
  ['bvslt', '<'],
  ['bvule', '<='],
  ['bvsle', '<='],
]);

const enumerations = new WeakMap<readonly string[], DatatypeSort>();
const namesakes = new WeakMap<Sym, Sym>();

function enumerationOf(names: readonly string[]): DatatypeSort {
  return cached(enumerations, names, () => enumSort('enumeration', names));
}

/** The symbol as its author declared it. */
function namesakeOf(symbol: Sym, { names }: WordCoding): Term {
  return apply(cached(namesakes, symbol, () => constant(symbol.name, names ? enumerationOf(names) : INT)));
}

function valueAt(number: bigint, { names }: WordCoding): Term {
  return names ? construct(enumerationOf(names), Number(number)) : int(number);
}

function numberIn(literal: Term & { op: 'literal' }, isSigned: boolean): bigint {
  return isSigned ? BigInt.asIntN(widthOf(literal.sort), literal.value as bigint) : (literal.value as bigint);
}

/** What a value of the symbol stands for. A bit pattern that stands for nothing stays as it is. */
export function decodedValue({ coding }: Sym, value: Term): Term {
  if (!coding || value.op !== 'literal') return value;
  const number = numberIn(value, coding.low < 0n);
  return number < coding.low || number > coding.high ? value : valueAt(number, coding);
}

/** Whether the same bits may stand for one value in the first symbol, and for another in the second. */
export function haveOtherCodings({ coding: first }: Sym, { coding: second }: Sym): boolean {
  return (
    !!first && !!second && (first.low < 0n !== second.low < 0n || `${first.names}` !== `${second.names}`)
  );
}

/** The same formula, wherever each coded symbol has one of its own values. It is only to be shown. */
export function decodedTerm(root: Term): Term {
  if (![...symbolsIn(root)].some(({ coding }) => coding)) return root;
  const alone = new Map<Term, Sym | undefined>();
  const onlySymbol = (term: Term): Sym | undefined =>
    cached<Term, Sym | undefined>(alone, term, () => {
      const [first, second] = symbolsIn(term);
      return !second && first?.coding && first.coding.high - first.coding.low < MOST_TRIED
        ? first
        : undefined;
    });
  const before = (term: Term): Term | undefined => {
    const symbol = term.sort === BOOL && onlySymbol(term);
    const listed = symbol && byValues(term, symbol);
    // A claim that the type alone settles is better shown as it stands.
    if (symbol)
      return listed && listed.hasSymbol ? listed : (comparison(term, decoded) ?? (listed || undefined));
    if (term.op !== 'and' && term.op !== 'or') return comparison(term, decoded);
    const join = term.op === 'and' ? all : any;
    const groups = groupBy(term.args, (arg) => onlySymbol(arg) ?? arg);
    return join([...groups.values()].map((group) => decoded(join(group))));
  };
  const known = new Map<Term, Term>();
  const decoded = (term: Term): Term => reduceTerm<Term>(term, withArguments, before, known);
  return decoded(root);
}

function byValues(formula: Term, symbol: Sym): Term | undefined {
  const coding = symbol.coding!;
  const numbers = Array.from(
    { length: Number(coding.high - coding.low) + 1 },
    (_, i) => coding.low + BigInt(i),
  );
  const truths = numbers.map((number) =>
    substitute(formula, new Map([[apply(symbol), bitVec(number, widthOf(symbol.sort))]]), fold),
  );
  if (truths.some(({ op }) => op !== 'literal')) return undefined;
  const [holding, failing] = [TRUE, FALSE].map((truth) => numbers.filter((_, i) => truths[i] === truth));
  const name = namesakeOf(symbol, coding);
  const [first, last] = [holding[0], holding.at(-1)!];
  if (
    !coding.names &&
    holding.length > 1 &&
    failing.length > 1 &&
    last - first + 1n === BigInt(holding.length)
  )
    return all([
      first > coding.low ? le(int(first), name) : TRUE,
      last < coding.high ? le(name, int(last)) : TRUE,
    ]);
  if (failing.length < holding.length)
    return all(failing.map((number) => neq(name, valueAt(number, coding))));
  return any(holding.map((number) => eq(name, valueAt(number, coding))));
}

/** A comparison of coded symbols and literals, with the extensions that make them equally wide left out. */
function comparison(term: Term, decoded: (condition: Term) => Term): Term | undefined {
  const operator = COMPARISONS.get(term.op);
  if (!operator) return undefined;
  const core = (word: Term): Term =>
    word.op === 'zero_extend' || word.op === 'sign_extend' ? word.args[0] : word;
  const [coding] = term.args.map(core).flatMap((word) => (word.op === 'apply' && word.symbol.coding) || []);
  if (!coding || (coding.names && operator !== '=')) return undefined;
  const isSigned = operator === '=' ? coding.low < 0n : term.op.startsWith('bvs');
  const side = (word: Term): Term | undefined => {
    if (word.op === 'literal') {
      const number = numberIn(word, isSigned);
      return coding.names && number > coding.high ? undefined : valueAt(number, coding);
    }
    if (word.op === 'ite') {
      const [then, otherwise] = word.args.slice(1).map(side);
      return then && otherwise && then.sort === otherwise.sort
        ? build('ite', [decoded(word.args[0]), then, otherwise])
        : undefined;
    }
    const inner = core(word);
    if (inner.op !== 'apply' || !inner.symbol.coding) return undefined;
    const keepsValue =
      inner.symbol.coding.low < 0n
        ? isSigned && word.op !== 'zero_extend'
        : word.op === 'zero_extend' || (word === inner && !isSigned);
    return keepsValue ? namesakeOf(inner.symbol, inner.symbol.coding) : undefined;
  };
  const [left, right] = term.args.map(side);
  return left && right && left.sort === right.sort ? build(operator, [left, right]) : undefined;
}
