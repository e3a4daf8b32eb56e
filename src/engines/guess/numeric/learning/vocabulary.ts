// The features and guards of each location, for a given language.
import { build, eq, fold, le, lt, multiply } from '../../../../logic/build.js';
import { linearOf } from '../../../../logic/linear.js';
import { BOOL, INT, isNumeric } from '../../../../logic/sort.js';
import { substitute } from '../../../../logic/substitute.js';
import { apply, int, type Term } from '../../../../logic/term.js';
import { defaultValue } from '../../../../logic/values.js';
import { subterms } from '../../../../logic/walk.js';
import { canonicalAtom } from '../../../../logic/inequalities.js';
import { cachedSymbolsIn, comparisonsIn, isNonlinear } from '../../../../analysis/simulation/formulas.js';
import {
  assignmentsOf,
  inNewState,
  isExpressibleAt,
  termsOf,
  type IndexedGraph,
  type IndexedLocation,
} from '../../../../analysis/simulation/graph.js';
import { GHOSTS, withNormalIndices } from '../../../../analysis/simulation/quantifiers.js';
import type { StateSample } from '../../../../analysis/simulation/collector.js';
import { termOf } from '../../../../analysis/simulation/values.js';
import { accessesIn, cellOf } from './accesses.js';
import type { CellCatalogue } from './cells.js';
import type { Language } from './language.js';
import type { LocationVocabulary } from './samples.js';
import {
  MOST_FEATURES,
  MOST_GUARDS,
  MOST_CELLS,
  MOST_DERIVED,
  MOST_PROBES,
  MOST_FACTORS,
  MOST_GHOST_GUARDS,
  MOST_SCALAR_GUARDS_WITH_GHOSTS,
  FEW_VALUES,
} from '../tuning.js';

function isFeature({ sort }: Term): boolean {
  return isNumeric(sort) || sort.kind === 'bitvec';
}

function distinctAtoms(literals: readonly Term[], limit: number): Term[] {
  return [...new Set(literals.map(canonicalAtom))].filter(({ op }) => op !== 'literal').slice(0, limit);
}

function localTerms(location: IndexedLocation): Term[] {
  return [...location.obligations, ...location.outgoing.flatMap(termsOf)];
}

/** The conditions that the location tests. They tell the phases of a loop apart. */
export function conditionsAt(location: IndexedLocation): Term[] {
  return distinctAtoms(
    comparisonsIn(localTerms(location)).filter((term) => isExpressibleAt(location, term)),
    MOST_GUARDS,
  );
}

/** What is known on arrival from elsewhere: the guard, and the values assigned. */
function entryConditions(location: IndexedLocation): Term[] {
  return location.incoming
    .filter(({ source }) => source !== location)
    .flatMap((edge) => [
      ...assignmentsOf(edge)
        .filter(([, value]) => value.sort !== BOOL && value.sort.kind !== 'array' && !value.hasBinder)
        .map(([symbol, value]) => eq(apply(symbol), inNewState(edge, value))),
      ...comparisonsIn([inNewState(edge, edge.guard)]),
    ]);
}

function monomials(variables: readonly Term[], degree: number): Term[] {
  let products = variables.map((variable, position) => ({ factors: [variable], position }));
  const all: Term[] = [];
  for (let reached = 1; reached < degree; reached++) {
    products = products.flatMap(({ factors, position }) =>
      variables
        .slice(position)
        .map((variable, offset) => ({ factors: [...factors, variable], position: position + offset })),
    );
    all.push(...products.map(({ factors }) => multiply(...factors)));
  }
  return all;
}

/** `x = c` for each value of a variable that has few. */
function valueGuards(variable: Term, slot: number, samples: readonly StateSample[]): Term[] {
  const values = [...new Set(samples.map((sample) => sample.values[slot]))];
  return values.length > FEW_VALUES ? [] : values.map((value) => eq(variable, termOf(value, variable.sort)));
}

export class Vocabularies {
  private readonly everywhere: Term[];

  /** `advice` holds formulas whose atoms make good guards. */
  constructor(
    private readonly graph: IndexedGraph,
    private readonly language: Language,
    advice: readonly Term[],
    private readonly cells?: CellCatalogue,
  ) {
    this.everywhere = comparisonsIn([...advice, ...graph.locations.flatMap(localTerms)]);
  }

  /** By the number of ghosts. */
  at(location: IndexedLocation, samples: readonly StateSample[]): LocationVocabulary[] {
    const all = this.scalarsAt(location, samples);
    const { cells } = this;
    const { indices } = this.language;
    if (!indices || !cells) return [all];
    const generic = this.cellsAt(location, cells);
    if (indices === 'fixed') {
      const probes = cells.indexing.probes
        .filter((term) => isExpressibleAt(location, term))
        .slice(0, MOST_PROBES);
      return [merge([withFewGuards(all), ...probes.map((probe) => renamed(generic, probe))])];
    }

    // A ghost does the job of a variable that stands for any index. Only that variable's own bounds are needed.
    const isRedundant = (term: Term): boolean =>
      cachedSymbolsIn(term).some((symbol) => cells.indexing.standsForAnyIndex(symbol));
    const scalar = without(all, (term) => isRedundant(term) && accessesIn([term]).length > 0);
    if (generic.features.length === 0) return [scalar];
    const plain = withFewGuards(without(scalar, isRedundant));
    const single = merge([ghostAlone(GHOSTS[0]), plain, generic]);
    return indices === 'one' ? [scalar, single] : [scalar, single, forPairs(generic, plain)];
  }

  private cellsAt(location: IndexedLocation, cells: CellCatalogue): LocationVocabulary {
    const terms = cells.featuresAt(location);
    return {
      features: terms.filter(isFeature).slice(0, MOST_CELLS),
      guards: distinctAtoms(
        [...terms.filter(({ sort }) => sort === BOOL), ...cells.guardsAt(location)],
        MOST_GHOST_GUARDS,
      ),
    };
  }

  private scalarsAt(location: IndexedLocation, samples: readonly StateSample[]): LocationVocabulary {
    const { graph, language } = this;
    const symbols = graph.variables.filter((symbol) => location.live.has(symbol));
    const isExpressible = (term: Term): boolean => isExpressibleAt(location, term);
    const variables = symbols
      .filter(({ parameters, sort }) => parameters.length === 0 && sort.kind !== 'array')
      .map((symbol) => apply(symbol));
    const numbers = variables.filter(isFeature);
    const terms = [...localTerms(location), ...graph.locations.flatMap(localTerms)];
    const reads = accessesIn(terms)
      .filter(({ isRead }) => isRead)
      .map(cellOf)
      .map(withNormalIndices);
    const products = subterms(terms, (term) => !term.hasBinder).filter(
      (term) => isNonlinear(term) && term.op !== 'mod',
    );
    const derived = [...new Set([...reads, ...products.flatMap((term) => linearOf(term).atoms)])].filter(
      isExpressible,
    );
    const powers = monomials(
      numbers.filter(({ sort }) => sort === numbers[0].sort && isNumeric(sort)).slice(0, MOST_FACTORS),
      language.degree ?? 1,
    );
    const features = [...numbers, ...derived.filter(isFeature).slice(0, MOST_DERIVED), ...powers];

    const guards = [
      ...variables.filter(({ sort }) => sort === BOOL),
      ...conditionsAt(location),
      ...entryConditions(location),
    ];
    if (language.guards === 'values')
      for (const variable of variables.filter(({ sort }) => sort !== BOOL && sort.kind !== 'real'))
        guards.push(...valueGuards(variable, graph.variables.indexOf(variable.symbol), samples));
    if (language.guards !== 'local')
      guards.push(...this.everywhere, ...numbers.flatMap(signs), ...numbers.flatMap(parity));
    return {
      features: [...new Set(features)].slice(0, MOST_FEATURES),
      guards: distinctAtoms(guards.filter(isExpressible), MOST_GUARDS),
    };
  }
}

function withFewGuards({ features, guards }: LocationVocabulary): LocationVocabulary {
  return { features, guards: guards.slice(0, MOST_SCALAR_GUARDS_WITH_GHOSTS) };
}

function ghostAlone(ghost: Term): LocationVocabulary {
  return { features: [ghost], guards: [] };
}

/** Pairs of cells are many, so they get one cell of each array, and only ranges and flags for guards. */
function forPairs(cells: LocationVocabulary, scalars: LocationVocabulary): LocationVocabulary {
  const [first, second] = GHOSTS;
  const firstOfArray = new Map(
    cells.features.toReversed().map((cell) => [accessesIn([cell]).at(-1)?.array, cell]),
  );
  const ranges = {
    features: [...firstOfArray.values()],
    guards: cells.guards.filter((guard) => accessesIn([guard]).length === 0),
  };
  const flags = { features: [], guards: scalars.guards.filter(({ op }) => op === 'apply') };
  const both = merge([ghostAlone(first), ghostAlone(second), flags, ranges, renamed(ranges, second)]);
  return { ...both, premise: lt(first, second) };
}

function signs(variable: Term): Term[] {
  const zero = defaultValue(variable.sort);
  if (variable.sort.kind === 'bitvec')
    return [build('bvslt', [variable, zero]), build('bvsle', [variable, zero])];
  return [lt(variable, zero), le(variable, zero)];
}

function parity(variable: Term): Term[] {
  return variable.sort === INT ? [eq(build('mod', [variable, int(2)]), int(0))] : [];
}

/** With this index in place of the first ghost. */
function renamed({ features, guards }: LocationVocabulary, index: Term): LocationVocabulary {
  const move = (term: Term): Term => withNormalIndices(substitute(term, new Map([[GHOSTS[0], index]]), fold));
  return { features: features.map(move), guards: guards.map(move) };
}

function without(
  { features, guards }: LocationVocabulary,
  isUnwanted: (term: Term) => boolean,
): LocationVocabulary {
  return {
    features: features.filter((term) => !isUnwanted(term)),
    guards: guards.filter((term) => !isUnwanted(term)),
  };
}

function merge(parts: readonly LocationVocabulary[]): LocationVocabulary {
  const features = [...new Set(parts.flatMap((part) => part.features))].filter(({ op }) => op !== 'literal');
  return {
    features,
    guards: distinctAtoms(
      parts.flatMap((part) => part.guards),
      Infinity,
    ),
  };
}
