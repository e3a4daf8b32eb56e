// Recovers functions from a relation: next-state functions from a transition, reset values from an
// initial condition. Circuits need them, as formats and as the input of bit-level engines.
import { all, and, any, fold, implies, ite, not } from '../logic/build.js';
import { addToGroup } from '../support/groups.js';
import { solutionsOf } from '../logic/solve.js';
import { BOOL } from '../logic/sort.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { FALSE, TRUE, apply, fresh, type Application, type Sym, type Term } from '../logic/term.js';
import { conjuncts, disjuncts, mentionTest, subterms, symbolsIn } from '../logic/walk.js';

/**
 * The relation holds just where the unknowns equal their `values`, for some choice that satisfies `guard`.
 * A choice gives values to the selectors, and to the unknowns as they occur within `values` and `guard`.
 * An unknown without an entry is its own choice.
 */
export interface Functions {
  readonly values: ReadonlyMap<Sym, Term>;
  readonly guard: Term;
  /** New Boolean symbols that pick among alternatives. */
  readonly selectors: readonly Sym[];
}

/** Bounds the passes over a relation, since each may rebuild it. */
const ROUNDS = 2;

/**
 * Solves a quantifier-free relation for the unknowns, earlier groups first. Disjunctions that constrain the
 * first group are split, down to `depth` levels.
 */
export function recoverFunctions(
  relation: Term,
  unknowns: readonly ReadonlySet<Sym>[],
  depth: number,
): Functions {
  let result: Functions = { values: new Map(), guard: relation, selectors: [] };
  for (const group of unknowns) {
    for (let round = 0; round < ROUNDS; round++) {
      const step = solveFor(result.guard, group);
      if (step.values.size === 0) break;
      result = compose(result, step);
    }
  }
  const split = depth > 0 ? splitDisjunction(result.guard, unknowns, depth) : undefined;
  return split ? compose(result, split) : result;
}

/** `second` solves the guard of `first`. */
function compose(first: Functions, second: Functions): Functions {
  const resolve = substitution(second.values);
  const values = new Map(second.values);
  for (const [symbol, value] of first.values) values.set(symbol, resolve(value));
  return { values, guard: second.guard, selectors: [...first.selectors, ...second.selectors] };
}

function substitution(values: ReadonlyMap<Sym, Term>): (term: Term) => Term {
  return symbolSubstitution((symbol) => values.get(symbol), fold);
}

interface Equation {
  readonly formula: Term;
  readonly value: Term;
}

function solveFor(relation: Term, unknowns: ReadonlySet<Sym>): Functions {
  const parts = conjuncts(relation);
  const equations = new Map<Sym, Equation>();
  const isOpen = (term: Term): boolean =>
    term.op === 'apply' && unknowns.has(term.symbol) && !equations.has(term.symbol);
  for (const formula of parts) {
    const [solution] = solutionsOf(formula, isOpen);
    if (solution) equations.set((solution.unknown as Application).symbol, { formula, value: solution.value });
  }
  const values = new Map<Sym, Term>();
  if (equations.size === 0) return { values, guard: relation, selectors: [] };
  const resolve = substitution(values);
  const used = new Set<Term>();
  // In a circuit no value mentions an unknown, which one quick walk shows.
  const mentioned = symbolsIn([...equations.values()].map(({ value }) => value));
  const isSolved = (symbol: Sym): boolean => equations.has(symbol);
  const isDependent = [...mentioned].some(isSolved) ? mentionTest(isSolved) : () => false;
  for (const symbol of dependencyOrder(equations, isDependent)) {
    const { formula, value } = equations.get(symbol)!;
    // Folding would flatten a circuit's conjunctions, and so undo their sharing.
    values.set(symbol, isDependent(value) ? resolve(value) : value);
    used.add(formula);
  }
  return { values, guard: all(parts.filter((part) => !used.has(part)).map(resolve)), selectors: [] };
}

/** Each symbol after those that its value mentions. Symbols on or behind a cycle are left out. */
function dependencyOrder(equations: ReadonlyMap<Sym, Equation>, isDependent: (term: Term) => boolean): Sym[] {
  const waiting = new Map<Sym, number>();
  const readers = new Map<Sym, Sym[]>([...equations.keys()].map((symbol) => [symbol, []]));
  const order: Sym[] = [];
  for (const [symbol, { value }] of equations) {
    const needed = subterms(value, isDependent).flatMap((term) =>
      term.op === 'apply' && equations.has(term.symbol) ? [term.symbol] : [],
    );
    for (const other of needed) readers.get(other)!.push(symbol);
    waiting.set(symbol, needed.length);
    if (needed.length === 0) order.push(symbol);
  }
  for (const symbol of order) {
    for (const reader of readers.get(symbol)!) {
      waiting.set(reader, waiting.get(reader)! - 1);
      if (waiting.get(reader) === 0) order.push(reader);
    }
  }
  return order;
}

function alternativesOf(formula: Term): Term[] {
  if (formula.op !== 'ite') return disjuncts(formula);
  const [condition, then, otherwise] = formula.args;
  return [and(condition, then), and(not(condition), otherwise)];
}

/** Solves each alternative of the largest disjunction, and lets selectors pick one. */
function splitDisjunction(
  relation: Term,
  unknowns: readonly ReadonlySet<Sym>[],
  depth: number,
): Functions | undefined {
  const parts = conjuncts(relation);
  const constrains = mentionTest((symbol) => unknowns[0].has(symbol));
  const [largest] = parts
    .filter((part) => (part.op === 'or' || part.op === 'ite') && constrains(part))
    .sort((a, b) => b.size - a.size);
  if (!largest) return undefined;
  const branches = alternativesOf(largest)
    .map((alternative) => recoverFunctions(alternative, unknowns, depth - 1))
    .filter(({ guard }) => guard !== FALSE);
  const solved = new Set(branches.flatMap(({ values }) => [...values.keys()]));
  if (solved.size === 0) return undefined;

  const selectors = branches.slice(1).map(() => fresh('choice', BOOL));
  let noneYet = TRUE;
  const taken = branches.map((_, i) => {
    if (i === selectors.length) return noneYet;
    const condition = and(noneYet, selectors[i]);
    noneYet = and(noneYet, not(selectors[i]));
    return condition;
  });
  const values = new Map<Sym, Term>();
  for (const symbol of solved) {
    const options = branches.map((branch) => branch.values.get(symbol) ?? apply(symbol));
    values.set(symbol, multiplex(taken, options));
  }
  const others = parts.filter((part) => part !== largest).map(substitution(values));
  return {
    values,
    guard: all([...branches.map(({ guard }, i) => implies(taken[i], guard)), ...others]),
    selectors: [...selectors.map(({ symbol }) => symbol), ...branches.flatMap((branch) => branch.selectors)],
  };
}

/** The option whose condition holds, given that exactly one does. The commonest option needs no test. */
function multiplex(conditions: readonly Term[], options: readonly Term[]): Term {
  const groups = new Map<Term, Term[]>();
  options.forEach((option, i) => addToGroup(groups, option, conditions[i]));
  const [[commonest], ...rest] = [...groups].sort(([, a], [, b]) => b.length - a.length);
  return rest.reduce((otherwise, [option, when]) => ite(any(when), option, otherwise), commonest);
}
