// How writers refuse what their format cannot express: by its name and its place in the input.
import { describeSort, sortsWithin, type Sort } from '../logic/sort.js';
import { InputError, type Location } from '../support/source.js';
import { isBinder, type Sym, type Term } from '../logic/term.js';
import { subterms } from '../logic/walk.js';
import { symbolsOf, type PropertyName, type TransitionSystem } from '../model/system.js';

export function inexpressible(format: string, construct: string, location?: Location): InputError {
  return new InputError('inexpressible', `${format} cannot express ${construct}`, location);
}

/** Refuses the first subterm that `describe` names. Rules and properties come first: they know their line. */
export function refuseTerms(
  format: string,
  system: TransitionSystem,
  describe: (term: Term) => string | undefined,
): void {
  const parts: { place: string; formula: Term; location?: Location }[] = [
    ...system.rules.map((rule) => ({ ...rule, place: `the transition ${rule.name}` })),
    ...system.properties.map((property) => ({ ...property, place: `the property ${property.name}` })),
    { formula: system.init, place: 'the initial condition' },
    ...system.constraints.map((formula) => ({ formula, place: 'a constraint' })),
  ];
  const seen = new Set<Term>();
  for (const { formula, place, location } of parts) {
    for (const term of subterms(formula, (part) => !seen.has(part))) {
      const construct = describe(term);
      if (construct) throw inexpressible(format, `${construct}, in ${place}`, location);
      seen.add(term);
    }
  }
}

/** For the formats that have no quantifiers, and only some sorts. */
export function refuseBindersAndSorts(
  format: string,
  system: TransitionSystem,
  hasSort: (sort: Sort) => boolean,
): void {
  const lackedSort = (sort: Sort): string | undefined => {
    if (hasSort(sort)) return undefined;
    const open = sortsWithin([sort]).find((part) => part.kind === 'uninterpreted');
    return open
      ? `the uninterpreted sort ${open.name} without --instance ${open.name}=N`
      : `the sort ${describeSort(sort)}`;
  };
  const lackedSymbol = ({ parameters, sort }: Sym): string | undefined =>
    [...parameters, sort].map(lackedSort).find(Boolean);
  refuseTerms(format, system, (term) => {
    if (isBinder(term)) return term.op === 'lambda' ? 'a lambda' : `the quantifier ${term.op}`;
    return term.op === 'apply' ? lackedSymbol(term.symbol) : lackedSort(term.sort);
  });
  for (const symbol of symbolsOf(system)) {
    const construct = lackedSymbol(symbol);
    if (construct) throw inexpressible(format, construct);
  }
}

/** SMT-LIB 2.6 has no lambda. One that is only read or compared is gone after `functionsToArrays`. */
export function describeLambda({ op }: Term): string | undefined {
  return op === 'lambda' ? 'a lambda that is passed on as a value' : undefined;
}

/** The invariant properties. With none, the output would read as safe. */
export function requireInvariants<P extends PropertyName>(format: string, properties: readonly P[]): P[] {
  const invariants = properties.filter(({ kind }) => kind === 'invariant');
  if (invariants.length > 0) return invariants;
  const [other] = properties as (P | undefined)[];
  throw inexpressible(
    format,
    other ? `the ${other.annotation ?? 'liveness property'} ${other.name}` : 'a model with no property',
    other?.location,
  );
}
