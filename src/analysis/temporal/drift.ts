// When a formula stays true as the numbers in it move on for ever, each at a constant rate of its own.
import { add, all, and, build, eq, fold, ge, gt, ite, le, lt, not, or } from '../../logic/build.js';
import { isLinearDivision } from '../../logic/inequalities.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, isNumeric } from '../../logic/sort.js';
import { flipped, sureTruthOf, type SureTruth } from '../../logic/sure-truth.js';
import { FALSE, TRUE, isBinder, numeral, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm, symbolsIn } from '../../logic/walk.js';

/** Where `steady` holds, the term changes at a constant rate. One that is no number does not change. */
interface Motion {
  readonly steady: Term;
  readonly rate?: Term;
}

/** A formula's truth is that all along the ray. */
type Drift = SureTruth & Motion;

/** `rates` gives the rate of each constant that moves. The result implies the formula. */
export function alongRays(rates: ReadonlyMap<Sym, Term>): (formula: Term) => Term {
  const known = new Map<Term, Drift>();
  const leaf = (term: Term): Drift | undefined => {
    const rate = term.op === 'apply' ? rates.get(term.symbol) : undefined;
    if (rate) return { steady: TRUE, rate, never: FALSE, always: FALSE };
    if (!isBinder(term)) return undefined;
    return resting(term, all([...symbolsIn(term)].flatMap((symbol) => rates.get(symbol) ?? []).map(isZero)));
  };
  return (formula) => reduceTerm(formula, combine, leaf, known).always;
}

function zeroLike({ sort }: Term): Term {
  return numeral(Rational.ZERO, sort);
}

function isZero(rate: Term): Term {
  return eq(rate, zeroLike(rate));
}

/** A term that does not change where `steady` holds. */
function resting(term: Term, steady: Term): Drift {
  if (term.sort === BOOL) return { steady, never: and(not(term), steady), always: and(term, steady) };
  return { steady, rate: isNumeric(term.sort) ? zeroLike(term) : undefined, never: FALSE, always: FALSE };
}

function combine(term: Term, args: Drift[]): Drift {
  const isStill = ({ steady, rate }: Drift): boolean => steady === TRUE && !rate?.hasSymbol;
  if (args.every(isStill)) return resting(term, TRUE);
  const truth = term.sort === BOOL ? truthOf(term, args) : undefined;
  if (truth) return { ...truth, steady: or(truth.never, truth.always) };
  const motion = term.sort === BOOL ? undefined : motionOf(term, args);
  if (motion) return { ...motion, never: FALSE, always: FALSE };
  return resting(term, all(args.flatMap(({ steady, rate }) => (rate ? [steady, isZero(rate)] : [steady]))));
}

function truthOf({ op, args: terms }: Term, args: readonly Drift[]): SureTruth | undefined {
  const [a, b] = args;
  const isInequality = op === 'xor' || (op === 'distinct' && args.length === 2);
  if (op !== '=' && op !== '<' && op !== '<=' && !isInequality) return sureTruthOf(op, args);
  const same = terms[0].sort === BOOL ? sureTruthOf('ite', [a, b, flipped(b)]) : comparison(op, terms, a, b);
  return same && isInequality ? flipped(same) : same;
}

/** Any operator but `<` and `<=` is taken for `=`. */
function comparison(op: string, [left, right]: readonly Term[], a: Motion, b: Motion): SureTruth | undefined {
  if (!a.rate || !b.rate) return undefined;
  const steadily = (...facts: Term[]): Term => and(a.steady, b.steady, ...facts);
  const [sinks, rises] = [le(a.rate, b.rate), ge(a.rate, b.rate)];
  if (op === '<' || op === '<=') {
    const holds = (op === '<' ? lt : le)(left, right);
    return { never: steadily(not(holds), rises), always: steadily(holds, sinks) };
  }
  return {
    never: steadily(or(and(lt(left, right), sinks), and(gt(left, right), rises))),
    always: steadily(eq(left, right), eq(a.rate, b.rate)),
  };
}

function motionOf(term: Term, args: readonly Drift[]): Motion | undefined {
  const { op } = term;
  const [a, b, c] = args;
  if (op === 'ite') {
    const steady = or(and(a.always, b.steady), and(a.never, c.steady));
    return { steady, rate: b.rate && c.rate && ite(term.args[0], b.rate, c.rate) };
  }
  const rates = args.flatMap(({ rate }) => rate ?? []);
  const steady = all(args.map((arg) => arg.steady));
  if (op === '+') return { steady, rate: add(...rates) };
  if (op === '-' || op === 'neg' || op === 'to_real') return { steady, rate: fold(term, rates) };
  const moving = term.args.filter(({ hasSymbol }) => hasSymbol);
  const isScaling = moving.length === 1 && (op === '*' || (op === '/' && term.args[1].op === 'literal'));
  const scaled = (arg: Term, i: number): Term => (arg.hasSymbol ? rates[i] : arg);
  if (isScaling) return { steady, rate: fold(term, term.args.map(scaled)) };
  if (!isLinearDivision(term)) return undefined;
  const divided = [rates[0], term.args[1]];
  return {
    steady: and(steady, isZero(build('mod', divided))),
    rate: op === 'div' ? build('div', divided) : zeroLike(term),
  };
}
