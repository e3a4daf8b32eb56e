// Atoms have holes for elements. A literal fills them with the elements of one finite instance.
import { HIGH, LOW } from '../../logic/aig/aig.js';
import { not } from '../../logic/build.js';
import type { Sort } from '../../logic/sort.js';
import { substitute, variableAvoiding } from '../../logic/substitute.js';
import { variable, type Term, type Variable } from '../../logic/term.js';
import { tuplesOf, type Universe } from '../../logic/values.js';
import type { Ground, Wire } from '../ground.js';

/** An element of a finite instance. Its index counts through all sorts. */
export interface Element {
  readonly sort: Sort;
  readonly position: number;
  readonly index: number;
}

/** For the index of each element of one instance, a position in another, or `UNMAPPED`. */
type Mapping = readonly number[];

export const UNMAPPED = -1;

interface Table {
  readonly sizes: readonly number[];
  readonly wires: Wire[];
}

export class Atom {
  readonly holes: readonly Variable[];
  private readonly tables = new Map<Ground, Table>();

  /** The search prefers lemmas whose atoms cost little. */
  constructor(
    readonly term: Term,
    readonly cost: number,
  ) {
    this.holes = term.freeVariables;
  }

  /** With the images of these elements in its holes; undefined if one has none. */
  wireIn(ground: Ground, elements: readonly Element[], mapping: Mapping): Wire | undefined {
    let table = this.tables.get(ground);
    if (!table) {
      table = { sizes: this.holes.map(({ sort }) => ground.universe.get(sort)!), wires: [] };
      this.tables.set(ground, table);
    }
    let key = 0;
    for (let i = 0; i < elements.length; i++) {
      const position = mapping[elements[i].index];
      if (position === UNMAPPED) return undefined;
      key = key * table.sizes[i] + position;
    }
    return (table.wires[key] ??= this.groundIn(ground, elements, mapping));
  }

  private groundIn(ground: Ground, elements: readonly Element[], mapping: Mapping): Wire {
    const positions = elements.map(({ index }) => mapping[index]);
    return ground.wireOf(this.term, this.holes, positions);
  }
}

export interface ElementLiteral {
  readonly atom: Atom;
  /** For the atom's holes. */
  readonly elements: readonly Element[];
  readonly negated: boolean;
  readonly cost: number;
}

export function wireOf(literal: ElementLiteral, ground: Ground, mapping: Mapping): Wire | undefined {
  const wire = literal.atom.wireIn(ground, literal.elements, mapping);
  return wire !== undefined && literal.negated ? wire ^ 1 : wire;
}

export function termOf(
  { atom, elements, negated }: Omit<ElementLiteral, 'cost'>,
  termFor: (element: Element) => Term,
): Term {
  const term = substitute(atom.term, new Map(atom.holes.map((hole, i) => [hole, termFor(elements[i])])));
  return negated ? not(term) : term;
}

export function elementsOf(universe: Universe): Element[] {
  return [...universe]
    .flatMap(([sort, size]) => Array.from({ length: size }, (_, position) => ({ sort, position })))
    .map((element, index) => ({ ...element, index }));
}

export interface GroundAtom {
  readonly atom: Atom;
  readonly elements: readonly Element[];
  readonly wire: Wire;
}

/** The atoms at all tuples of elements where they are not constant: the cheapest first, and about `most`. */
export function groundAtomsOf(
  atoms: readonly Atom[],
  ground: Ground,
  all: readonly Element[],
  most: number,
): GroundAtom[] {
  const identity = all.map(({ position }) => position);
  const groundAtoms: GroundAtom[] = [];
  for (const atom of atoms.toSorted((a, b) => a.cost - b.cost)) {
    if (groundAtoms.length > most) break;
    ground.deadline.check();
    const choices = atom.holes.map((free) => all.filter(({ sort }) => sort === free.sort));
    const seen = new Set([LOW, HIGH]);
    for (const elements of tuplesOf(choices)) {
      const wire = atom.wireIn(ground, elements, identity)!;
      if (!seen.has(wire)) groundAtoms.push({ atom, elements, wire });
      // Tuples that differ in the order of the holes alone may have one wire, as the sides of an equality do.
      if (atom.term.op === '=' && !atom.term.hasBinder && atom.holes.length === 2) seen.add(wire);
    }
  }
  return groundAtoms;
}

export function hole(number: number, sort: Sort): Variable {
  return variable(`?${number}`, sort);
}

/** A variable for a quantifier inside an atom. The lemma's own variables are numbered from 1. */
export function innerVariable(sort: Sort, taken: ReadonlySet<Term> = new Set()): Variable {
  return variableAvoiding(`${'name' in sort ? sort.name.toLowerCase() : 'x'}0`, sort, taken);
}
