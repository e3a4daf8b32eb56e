// Constructors that fold literals and trivial cases, and the simplifier that is made of them.
import { compute } from './compute.js';
import { make, type InferredOperator } from './signature.js';
import { BOOL, type Sort } from './sort.js';
import { instantiate } from './substitute.js';
import {
  FALSE,
  TRUE,
  apply,
  binder,
  bool,
  isBinder,
  isOperation,
  numberOf,
  numeral,
  variable,
  withArguments,
  type Literal,
  type Sym,
  type Term,
  type Variable,
} from './term.js';
import { reduceTerm } from './walk.js';

const LARGEST_FLATTENED = 64;

export function not(term: Term): Term {
  if (term.op === 'not') return term.args[0];
  return term === TRUE ? FALSE : term === FALSE ? TRUE : make('not', [term]);
}

function junction(op: 'and' | 'or', terms: Iterable<Term>): Term {
  const [neutral, absorbing] = op === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
  const kept = new Set<Term>();
  for (const term of terms) {
    if (term === absorbing) return absorbing;
    // Flattening without a bound would make long chains quadratic.
    if (term.op === op && term.args.length <= LARGEST_FLATTENED) for (const arg of term.args) kept.add(arg);
    else if (term !== neutral) kept.add(term);
  }
  const args = [...kept];
  if (args.length <= 1) return args[0] ?? neutral;
  return args.some((arg) => arg.op === 'not' && kept.has(arg.args[0])) ? absorbing : make(op, args);
}

export function all(terms: Iterable<Term>): Term {
  return junction('and', terms);
}
export function any(terms: Iterable<Term>): Term {
  return junction('or', terms);
}
export function and(...terms: Term[]): Term {
  return junction('and', terms);
}
export function or(...terms: Term[]): Term {
  return junction('or', terms);
}

export function implies(premise: Term, conclusion: Term): Term {
  if (premise === FALSE || conclusion === TRUE || premise === conclusion) return TRUE;
  if (premise === TRUE) return conclusion;
  return conclusion === FALSE ? not(premise) : make('=>', [premise, conclusion]);
}

/** Whether the terms are values that are known to differ. */
function differ(a: Term, b: Term): boolean {
  if (a === b || a.op !== b.op) return false;
  if (a.op === 'literal' || a.op === 'element') return true;
  return a.op === 'construct' && b.op === 'construct' && a.indices[0] !== b.indices[0];
}

export function eq(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.sort === b.sort) {
    if (differ(a, b)) return FALSE;
    if (a.sort === BOOL && a.op === 'literal') return a === TRUE ? b : not(b);
    if (a.sort === BOOL && b.op === 'literal') return b === TRUE ? a : not(a);
  }
  return make('=', [a, b]);
}

export function neq(a: Term, b: Term): Term {
  return not(eq(a, b));
}

export function distinct(terms: readonly Term[]): Term {
  if (terms.length <= 2) return terms.length < 2 ? TRUE : neq(terms[0], terms[1]);
  if (new Set(terms).size < terms.length) return FALSE;
  const isAtomicValue = (term: Term): boolean =>
    term.args.length === 0 && term.op !== 'apply' && term.op !== 'variable';
  return terms.every(isAtomicValue) ? TRUE : make('distinct', terms);
}

export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (then === TRUE) return or(condition, otherwise);
  if (then === FALSE) return and(not(condition), otherwise);
  if (otherwise === TRUE) return or(not(condition), then);
  if (otherwise === FALSE) return and(condition, then);
  return make('ite', [condition, then, otherwise]);
}

export function select(array: Term, index: Term): Term {
  let rest = array;
  while (rest.op === 'store' && differ(rest.args[1], index)) rest = rest.args[0];
  if (rest.op === 'store' && rest.args[1] === index) return rest.args[2];
  if (rest.op === 'const-array') return rest.args[0];
  return rest.op === 'lambda' ? instantiate(rest, [index], fold) : make('select', [rest, index]);
}

export function store(array: Term, index: Term, value: Term): Term {
  return make('store', [
    array.op === 'store' && array.args[1] === index ? array.args[0] : array,
    index,
    value,
  ]);
}

/** Merges the literals of a sum or product of one or more terms. */
function accumulate(op: '+' | '*', terms: readonly Term[]): Term {
  const others: Term[] = terms.filter((term) => term.op !== 'literal');
  const numbers = terms.filter((term) => term.op === 'literal').map((term) => numberOf(term)!);
  if (numbers.length > 0) {
    const total = numbers.reduce((a, b) => (op === '+' ? a.add(b) : a.multiply(b)));
    const literal = numeral(total, terms[0].sort);
    if (others.length === 0 || (op === '*' && total.sign === 0)) return literal;
    if (op === '+' && total.sign !== 0) others.push(literal);
    if (op === '*' && !(total.isInteger && total.numerator === 1n)) others.unshift(literal);
  }
  return others.length === 1 ? others[0] : make(op, others);
}

export function add(...terms: Term[]): Term {
  return accumulate('+', terms);
}
export function multiply(...terms: Term[]): Term {
  return accumulate('*', terms);
}
export function subtract(a: Term, b: Term): Term {
  return build('-', [a, b]);
}
export function negate(term: Term): Term {
  return build('neg', [term]);
}
export function le(a: Term, b: Term): Term {
  return build('<=', [a, b]);
}
export function lt(a: Term, b: Term): Term {
  return build('<', [a, b]);
}
export function ge(a: Term, b: Term): Term {
  return le(b, a);
}
export function gt(a: Term, b: Term): Term {
  return lt(b, a);
}

function quantify(kind: 'forall' | 'exists', bound: readonly Variable[], body: Term): Term {
  const free = new Set(body.freeVariables);
  const used = [...new Set(bound)].filter((candidate) => free.has(candidate));
  return used.length === 0 ? body : binder(kind, used, body);
}

export function forall(bound: readonly Variable[], body: Term): Term {
  return quantify('forall', bound, body);
}
export function exists(bound: readonly Variable[], body: Term): Term {
  return quantify('exists', bound, body);
}

/** Nested arrays, one level for each variable. */
export function lambda(bound: readonly Variable[], body: Term): Term {
  return bound.reduceRight<Term>((inner, index) => binder('lambda', [index], inner), body);
}

/** Distinct variables for these sorts, named after them: `node1`, `node2`, `value1`. */
export function variablesFor(sorts: readonly Sort[]): Variable[] {
  const taken = new Set<string>();
  return sorts.map((sort) => {
    const stem = 'name' in sort ? sort.name.toLowerCase() : sort.kind === 'int' ? 'i' : 'x';
    let number = 1;
    while (taken.has(`${stem}${number}`)) number++;
    taken.add(`${stem}${number}`);
    return variable(`${stem}${number}`, sort);
  });
}

/** The symbol as a term: a nested array, if it has parameters. */
export function asArray(symbol: Sym): Term {
  const indices = variablesFor(symbol.parameters);
  return lambda(indices, apply(symbol, indices));
}

/** The two symbols, of one signature, agree on all arguments. */
export function symbolsAgree(first: Sym, second: Sym): Term {
  const bound = variablesFor(first.parameters);
  return forall(bound, eq(apply(first, bound), apply(second, bound)));
}

/** Any operator, folded. */
export function build(op: InferredOperator, args: readonly Term[], indices: readonly number[] = []): Term {
  const [a, b, c] = args;
  switch (op) {
    case 'not':
      return not(a);
    case 'and':
    case 'or':
      return junction(op, args);
    case '=>':
      return implies(a, b);
    case 'xor':
      return a === b || a.op === 'literal' || b.op === 'literal' ? neq(a, b) : make(op, args);
    case '=':
      return eq(a, b);
    case 'distinct':
      return distinct(args);
    case 'ite':
      return ite(a, b, c);
    case 'select':
      return select(a, b);
    case 'store':
      return store(a, b, c);
    case '+':
    case '*':
      return accumulate(op, args);
    case 'is':
      return a.op === 'construct' ? bool(a.indices[0] === indices[0]) : make(op, args, indices);
    case 'field':
      return a.op === 'construct' && a.indices[0] === indices[0]
        ? a.args[indices[1]]
        : make(op, args, indices);
  }
  if (a === b && (op === '<=' || op === 'bvule' || op === 'bvsle')) return TRUE;
  if (a === b && (op === '<' || op === 'bvult' || op === 'bvslt')) return FALSE;
  if (op === '-' && numberOf(b)?.sign === 0) return a;
  if (op === 'neg' && a.op === 'neg') return a.args[0];
  const value = args.every((arg) => arg.op === 'literal') && compute(op, a.sort, args as Literal[], indices);
  return value || make(op, args, indices);
}

/** The term over other arguments, folded. Pass it to a substitution to simplify on the way. */
export function fold(term: Term, args: readonly Term[]): Term {
  if (isBinder(term))
    return term.op === 'lambda' ? withArguments(term, args) : quantify(term.op, term.bound, args[0]);
  if (!isOperation(term)) return withArguments(term, args);
  const { op } = term;
  if (op === 'const-array' || op === 'construct' || op === 'element') return withArguments(term, args);
  return build(op, args, term.indices);
}

export function simplify(term: Term, cache?: Map<Term, Term>): Term {
  return reduceTerm<Term>(term, fold, undefined, cache);
}
