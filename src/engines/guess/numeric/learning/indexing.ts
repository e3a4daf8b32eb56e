// How a graph indexes its arrays: which variables move through them, and which stay as they are.
import { Linear, linearOf } from '../../../../logic/linear.js';
import { Rational } from '../../../../logic/rational.js';
import { INT } from '../../../../logic/sort.js';
import { apply, type Sym, type Term } from '../../../../logic/term.js';
import { subterms, symbolsIn } from '../../../../logic/walk.js';
import { cachedSymbolsIn, comparisonsIn } from '../../../../analysis/simulation/formulas.js';
import {
  assignmentsOf,
  reachableFrom,
  termsOf,
  type IndexedGraph,
  type IndexedLocation,
} from '../../../../analysis/simulation/graph.js';
import { valueSortOf } from '../../../../analysis/simulation/values.js';
import { ArrayFamilies, accessesIn, type Access } from './accesses.js';

/** The terms of one edge, or of one location's property. */
export interface Site {
  readonly location: IndexedLocation;
  readonly terms: readonly Term[];
  readonly accesses: readonly Access[];
}

export class Indexing {
  readonly families: ArrayFamilies;
  readonly sites: readonly Site[];
  /** Indices that are read, and that no loop changes or uses. They stand for an arbitrary index already. */
  readonly probes: readonly Term[];
  /** The variables that no loop changes. */
  readonly frozen: Set<Sym>;
  private readonly usedInLoops = new Set<Sym>();

  constructor(private readonly graph: IndexedGraph) {
    this.families = new ArrayFamilies(graph);
    this.frozen = new Set(graph.variables);
    this.sites = graph.locations.flatMap((location) =>
      [location.obligations, ...location.outgoing.map(termsOf)].map((terms) => ({
        location,
        terms,
        accesses: accessesIn(terms),
      })),
    );
    const inLoops = this.findLoops();
    const reads = this.sites.flatMap(({ accesses }) => accesses.filter(({ isRead }) => isRead));
    const isProbe = (index: Term): boolean =>
      this.isFrozen(index) && index.freeVariables.length === 0 && !inLoops.has(index);
    const probes = new Set(reads.map(({ index }) => index).filter(isProbe));
    this.probes = [...probes].sort((a, b) => a.size - b.size);
  }

  /** Whether the variable only says which cell the property is about. */
  standsForAnyIndex(symbol: Sym): boolean {
    return (
      symbol.sort === INT &&
      !this.usedInLoops.has(symbol) &&
      this.probes.some((probe) => cachedSymbolsIn(probe).includes(symbol))
    );
  }

  isFrozen(term: Term): boolean {
    return cachedSymbolsIn(term).every((symbol) => this.frozen.has(symbol));
  }

  /** The parts of the site's indices that move. */
  cursorsOf({ accesses }: Site): Term[] {
    const parts = subterms(accesses.map(({ index }) => index));
    return parts.filter((part) => this.isCursor(part));
  }

  /** The variables that are compared with cursors or assigned to them, such as the counter of an enclosing loop. */
  outerCounters(): Term[] {
    const cursors = new Set(this.sites.flatMap((site) => this.cursorsOf(site)));
    const comparisons = comparisonsIn(this.sites.flatMap(({ terms }) => terms)).filter(
      (atom) => accessesIn([atom]).length === 0,
    );
    const related = [
      ...comparisons.filter((atom) => subterms(atom).some((part) => cursors.has(part))),
      ...this.graph.edges
        .flatMap(assignmentsOf)
        .flatMap(([symbol, value]) => (cursors.has(apply(symbol)) ? [value] : [])),
    ];
    const isCounter = (symbol: Sym): boolean => !this.frozen.has(symbol) && valueSortOf(symbol) === INT;
    return [...symbolsIn(related)].filter(isCounter).map((symbol) => apply(symbol));
  }

  /** The frozen variables that most indices into the array's family add: a pointer to where the array starts. */
  baseOf(member: Sym): Linear {
    const family = this.families.of(member);
    const accesses = this.sites
      .flatMap((site) => site.accesses)
      .filter(({ array }) => this.families.of(array) === family);
    const forms = accesses.map(({ index }) => linearOf(index));
    const isPointer = (atom: Term): boolean =>
      this.isFrozen(atom) &&
      !this.isCursor(atom) &&
      2 * forms.filter((form) => form.coefficientOf(atom).equals(Rational.ONE)).length > forms.length;
    const pointers = [...new Set(forms.flatMap((form) => form.atoms))].filter(isPointer);
    return Linear.of(pointers.map((pointer) => [pointer, Rational.ONE]));
  }

  /** Finds what loops change and use, and gives the indices that they access. */
  private findLoops(): Set<Term> {
    const indices = new Set<Term>();
    const reachable = new Map(this.graph.locations.map((location) => [location, reachableFrom(location)]));
    for (const edge of this.graph.edges) {
      if (!edge.source || !reachable.get(edge.target)!.has(edge.source)) continue;
      for (const symbol of edge.updates.keys()) this.frozen.delete(symbol);
      for (const symbol of symbolsIn(termsOf(edge))) this.usedInLoops.add(symbol);
      for (const { index } of accessesIn(termsOf(edge))) indices.add(index);
    }
    return indices;
  }

  private isCursor(atom: Term): boolean {
    if (atom.op === 'variable') return true;
    if (atom.op !== 'apply' || atom.args.length > 0 || atom.sort !== INT) return false;
    return !this.frozen.has(atom.symbol) || this.standsForAnyIndex(atom.symbol);
  }
}
