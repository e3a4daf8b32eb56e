// What a system is made of. Engines and the schedule of `auto` choose by these alone.
import { isEnum } from '../logic/sort.js';
import { numberOf, type Sym, type Term } from '../logic/term.js';
import { subterms } from '../logic/walk.js';
import { cached } from '../support/cached.js';
import { atomsOf } from './horn.js';
import type { Model } from './model.js';
import { formulasOf, sortsIn, symbolsOf, type TransitionSystem } from './system.js';

export interface Features {
  readonly integers: boolean;
  readonly reals: boolean;
  readonly nonlinear: boolean;
  /** An Int or Real literal that a loop would need many steps to count up to. */
  readonly largeNumbers: boolean;
  readonly bitVectors: boolean;
  readonly arrays: boolean;
  readonly uninterpretedSorts: boolean;
  /** Symbols with parameters. */
  readonly functions: boolean;
  readonly enumerations: boolean;
  /** Datatypes with fields. */
  readonly datatypes: boolean;
  /** Lambdas too. */
  readonly quantifiers: boolean;
  /** The number of distinct subterms. */
  readonly size: number;
}

const SMALLEST_LARGE_NUMBER = 1000n;

const known = new WeakMap<TransitionSystem, Features>();

export function featuresOf(system: TransitionSystem): Features {
  return cached(known, system, () => measure(symbolsOf(system), formulasOf(system)));
}

/** Of the system, or else of the Horn clauses. */
export function featuresOfModel(model: Model): Features {
  if (model.system) return featuresOf(model.system);
  const { clauses, rigid, axioms } = model.horn;
  const args = clauses.flatMap(atomsOf).flatMap((atom) => atom.args);
  return measure(rigid, [...axioms, ...clauses.map(({ constraint }) => constraint), ...args]);
}

function measure(symbols: readonly Sym[], formulas: readonly Term[]): Features {
  const terms = subterms(formulas);
  const sorts = sortsIn(symbols, formulas);
  const kinds = new Set(sorts.map((sort) => sort.kind));
  return {
    integers: kinds.has('int'),
    reals: kinds.has('real'),
    nonlinear: terms.some(isNonlinear),
    largeNumbers: terms.some((term) => (numberOf(term)?.abs().floor() ?? 0n) >= SMALLEST_LARGE_NUMBER),
    bitVectors: kinds.has('bitvec'),
    arrays: kinds.has('array'),
    uninterpretedSorts: kinds.has('uninterpreted'),
    functions: symbols.some((symbol) => symbol.parameters.length > 0),
    enumerations: sorts.some(isEnum),
    datatypes: sorts.some((sort) => sort.kind === 'datatype' && !isEnum(sort)),
    quantifiers: formulas.some((formula) => formula.hasBinder),
    size: terms.length,
  };
}

function varies(term: Term): boolean {
  return term.hasSymbol || term.freeVariables.length > 0;
}

export function isProductOfUnknowns({ op, args }: Term): boolean {
  return op === '*' && args.filter(varies).length > 1;
}

function isNonlinear(term: Term): boolean {
  const divides = term.op === '/' || term.op === 'div' || term.op === 'mod';
  return divides ? varies(term.args[1]) : isProductOfUnknowns(term);
}

/** A parameterised system, whose state is indexed by uninterpreted sorts. */
export function isProtocol(features: Features): boolean {
  return features.uninterpretedSorts;
}

/** Only Booleans, bit-vectors and arrays of them, with no quantifier. */
export function isBitLevel(features: Features): boolean {
  const { integers, reals, uninterpretedSorts, functions, enumerations, datatypes, quantifiers } = features;
  return !(integers || reals || uninterpretedSorts || functions || enumerations || datatypes || quantifiers);
}

/** The fewest that a compiler leaves: a check goes through a few helpers, and `main` calls an initialiser. */
const MANY_CALLS = 4;

export function hasManyCalls(model: Model): boolean {
  if (model.kind !== 'program') return false;
  return [...model.summarisation.points.values()].filter(({ kind }) => kind === 'call').length >= MANY_CALLS;
}
