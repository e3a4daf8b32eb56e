// Capture-avoiding substitution.
import { make } from './signature.js';
import type { Sort } from './sort.js';
import {
  Sym,
  apply,
  binder,
  isBinder,
  variable,
  withArguments,
  type Binder,
  type Term,
  type Variable,
} from './term.js';
import { reduceTerm } from './walk.js';

/** How a term is put together again from its new arguments. */
export type Rebuild = (term: Term, args: readonly Term[]) => Term;

/**
 * What stands for each symbol: another symbol of its signature, or a closed term. The term for a symbol
 * with parameters is a nested array (stores or lambdas), indexed by one parameter at each level.
 */
type SymbolMap = ReadonlyMap<Sym, Sym | Term>;

/** A variable named like `hint` that is not among `taken`. */
export function variableAvoiding(hint: string, sort: Sort, taken: ReadonlySet<Term>): Variable {
  let candidate = variable(hint, sort);
  const stem = hint.replace(/_\d+$/, '');
  for (let suffix = 1; taken.has(candidate); suffix++) candidate = variable(`${stem}_${suffix}`, sort);
  return candidate;
}

/** Distinct variables, named like the `wanted` ones, that are not free in the terms. */
export function variablesAvoiding(
  wanted: readonly { readonly name: string; readonly sort: Sort }[],
  terms: readonly Term[],
): Variable[] {
  const taken = new Set<Term>(terms.flatMap(({ freeVariables }) => freeVariables));
  return wanted.map(({ name, sort }) => {
    const chosen = variableAvoiding(name, sort, taken);
    taken.add(chosen);
    return chosen;
  });
}

/** Replaces whole subterms (variables, constants or larger terms), all at once. */
export function substitute(
  root: Term,
  replacements: ReadonlyMap<Term, Term>,
  rebuild: Rebuild = withArguments,
): Term {
  return replacements.size === 0 && rebuild === withArguments
    ? root
    : substitution(replacements, rebuild)(root);
}

/** `substitute` for many terms, which remembers its work from call to call. */
export function substitution(
  replacements: ReadonlyMap<Term, Term>,
  rebuild: Rebuild = withArguments,
): (root: Term) => Term {
  let onlyVariables = true;
  for (const [from, to] of replacements) {
    if (from.sort !== to.sort) throw new TypeError('a substitution changes a sort');
    onlyVariables &&= from.op === 'variable';
  }
  let involved: ReadonlySet<Term> | undefined;
  const isInvolved = (bound: Variable): boolean =>
    (involved ??= new Set([...replacements].flat().flatMap((term) => term.freeVariables))).has(bound);
  const before = (term: Term): Term | undefined => {
    const replacement = replacements.get(term);
    if (replacement) return replacement;
    if (onlyVariables && !term.freeVariables.some((free) => replacements.has(free))) return term;
    if (!isBinder(term) || !term.bound.some(isInvolved)) return undefined;
    return substituteUnderClash(term, replacements, rebuild);
  };
  const cache = new Map<Term, Term>();
  return (root) => reduceTerm<Term>(root, rebuild, before, cache);
}

function substituteUnderClash(term: Binder, replacements: ReadonlyMap<Term, Term>, rebuild: Rebuild): Term {
  const applies = (from: Term): boolean =>
    from.freeVariables.every((free) => term.freeVariables.includes(free));
  const inner = new Map([...replacements].filter(([from]) => applies(from)));
  const incoming = new Set<Term>([...inner.values()].flatMap((to) => to.freeVariables));
  const taken = new Set<Term>([...incoming, ...term.freeVariables, ...term.bound]);
  const bound = term.bound.map((old) => {
    if (!incoming.has(old)) return old;
    const renamed = variableAvoiding(old.name, old.sort, taken);
    taken.add(renamed);
    inner.set(old, renamed);
    return renamed;
  });
  const body = substitute(term.args[0], inner, rebuild);
  return rebuild(binder(term.op, bound, body), [body]);
}

/** The binder's body, with these terms for its variables. */
export function instantiate(term: Binder, values: readonly Term[], rebuild?: Rebuild): Term {
  return substitute(term.args[0], new Map(term.bound.map((bound, i) => [bound, values[i]])), rebuild);
}

/** A function that replaces symbols in terms, and remembers its work from call to call. */
export function symbolSubstitution(
  replacementOf: (symbol: Sym) => Sym | Term | undefined,
  rebuild: Rebuild = withArguments,
): (term: Term) => Term {
  const cache = new Map<Term, Term>();
  const read = (array: Term, index: Term): Term =>
    array.op === 'lambda'
      ? instantiate(array, [index], rebuild)
      : rebuild(make('select', [array, index]), [array, index]);
  const combine = (term: Term, args: Term[]): Term => {
    const replacement = term.op === 'apply' ? replacementOf(term.symbol) : undefined;
    if (!replacement) return rebuild(term, args);
    return replacement instanceof Sym ? apply(replacement, args) : args.reduce(read, replacement);
  };
  const untouched = (term: Term): Term | undefined => (term.hasSymbol ? undefined : term);
  return (term) => reduceTerm(term, combine, rebuild === withArguments ? untouched : undefined, cache);
}

export function substituteSymbols(term: Term, replacements: SymbolMap, rebuild?: Rebuild): Term {
  return symbolSubstitution((symbol) => replacements.get(symbol), rebuild)(term);
}
