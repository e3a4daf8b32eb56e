// Which arrays of Horn clauses are versions of one map, and where that map is read and written.
import { INT, sortsWithin, type Sort } from '../../logic/sort.js';
import { isBinder, type Sym, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { cached } from '../../support/cached.js';
import { stronglyConnected } from '../../support/graph.js';

/** An argument of a predicate, or a term in one clause. */
interface Version {
  readonly neighbours: Version[];
  /** Cells that no read or write names may matter, as under a quantifier or in a disequality. */
  isUsedWhole: boolean;
  isArgument: boolean;
  readonly accesses: MapAccess[];
  map?: MemoryMap;
}

export interface MapAccess {
  readonly clause: HornClause;
  readonly address: Term;
}

/** A map over the integers that predicates pass on, and that is only ever read, written and copied. */
export interface MemoryMap {
  readonly accesses: readonly MapAccess[];
}

export function isMemory(sort: Sort): boolean {
  return (
    sort.kind === 'array' &&
    sort.index === INT &&
    sortsWithin([sort]).every(({ kind }) => kind !== 'uninterpreted')
  );
}

export class MapFlow {
  readonly maps: MemoryMap[] = [];
  private readonly versions = new Map<Sym | HornClause, Map<number | Term, Version>>();

  constructor({ clauses }: HornSystem) {
    for (const clause of clauses) this.add(clause);
    const versions = [...this.versions.values()].flatMap((own) => [...own.values()]);
    for (const component of stronglyConnected(versions, ({ neighbours }) => neighbours)) {
      if (component.some(({ isUsedWhole }) => isUsedWhole) || !component.some(({ isArgument }) => isArgument))
        continue;
      const map = { accesses: component.flatMap(({ accesses }) => accesses) };
      this.maps.push(map);
      for (const version of component) version.map = map;
    }
  }

  /** Of a predicate's argument by its position, or of a clause's term. */
  mapAt(owner: Sym | HornClause, place: number | Term): MemoryMap | undefined {
    return this.versions.get(owner)?.get(place)?.map;
  }

  private version(owner: Sym | HornClause, place: number | Term): Version {
    return cached(
      cached(this.versions, owner, () => new Map()),
      place,
      () => ({ neighbours: [], isUsedWhole: false, isArgument: typeof place === 'number', accesses: [] }),
    );
  }

  private add(clause: HornClause): void {
    const own = (term: Term): Version => this.version(clause, term);
    const link = (a: Version, b: Version): void => {
      a.neighbours.push(b);
      b.neighbours.push(a);
    };
    const args = atomsOf(clause).flatMap((atom) => atom.args);
    for (const atom of atomsOf(clause))
      for (const [i, argument] of atom.args.entries())
        if (isMemory(argument.sort)) link(this.version(atom.symbol, i), own(argument));

    const terms = subterms([clause.constraint, ...args]);
    const quantified = new Set(subterms(terms.filter(isBinder)));
    const tested = testedIn(clause.constraint, args);
    for (const term of terms) {
      const { op } = term;
      const isKnown = op === 'variable' || op === 'store' || op === 'ite';
      if (isMemory(term.sort) && (!isKnown || quantified.has(term))) own(term).isUsedWhole = true;
      for (const [i, part] of term.args.entries()) {
        if (!isMemory(part.sort)) continue;
        const isAccessed = i === 0 && (op === 'select' || op === 'store');
        if (isAccessed) own(part).accesses.push({ clause, address: term.args[1] });
        if (op === 'ite' || (op === 'store' && isAccessed)) link(own(term), own(part));
        else if (op === '=' && !tested.has(term)) link(own(term.args[0]), own(part));
        else if (!isAccessed) own(part).isUsedWhole = true;
      }
    }
  }
}

/** The terms whose being false may matter. An equality of maps that is none of them is a copy. */
function testedIn(constraint: Term, args: readonly Term[]): Set<Term> {
  const isJunction = ({ op }: Term): boolean => op === 'and' || op === 'or';
  const literals = subterms(constraint, isJunction).filter((term) => !isJunction(term));
  return new Set(subterms([...args, ...literals.flatMap((literal) => literal.args)]));
}
