// Literals `forall y. a(y) or b(y) ...` that are true in a state because every element makes one of their
// parts a literal of the state's diagram. In a lemma they turn into `exists`.
import { countOnes } from '../../support/count-ones.js';
import { any, eq, forall } from '../../logic/build.js';
import type { Sort } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { Atom, hole, innerVariable, termOf, type Element, type ElementLiteral } from './atom.js';
import { COST } from './vocabulary.js';
import { MOST_COVERS } from '../tuning.js';

/** A literal with one element left open, and the elements that make it true, as bits. */
interface Pattern {
  readonly literal: Omit<ElementLiteral, 'cost'>;
  readonly isRigid: boolean;
  covered: number;
}

/** The index of the element that stands for the bound variable. */
const BOUND = -1;
/** Sets of them are bits of a word. */
const MOST_MEMBERS = 30;
/** A rigid part restricts the others, as in "every member of the quorum has voted". Most useful covers have one. */
const GUARDED_COST = 5;
const UNGUARDED_PART_COST = 3;

export class Covers {
  private readonly atoms = new Map<Term, Atom>();

  constructor(
    private readonly elements: readonly Element[],
    private readonly mostParts: number,
  ) {}

  /** Only those that need all their parts, the shortest first. */
  of(literals: readonly ElementLiteral[]): ElementLiteral[] {
    return [...new Set(this.elements.map(({ sort }) => sort))].flatMap((sort) => {
      const members = this.elements.filter((element) => element.sort === sort);
      if (members.length > MOST_MEMBERS) return [];
      const patterns = patternsOf(literals, members);
      const found: ElementLiteral[] = [];
      const extend = (parts: readonly Pattern[], covered: number, length: number): void => {
        if (covered === 2 ** members.length - 1) {
          if (parts.length === length && isMinimal(parts)) found.push(...this.literalFor(parts, sort));
          return;
        }
        const missing = ~covered & (covered + 1);
        for (const pattern of parts.length < length ? patterns : []) {
          if (!(pattern.covered & missing) || found.length >= MOST_COVERS) continue;
          const clashes = (part: Pattern): boolean =>
            part.literal.atom === pattern.literal.atom || (part.isRigid && pattern.isRigid);
          if (!parts.some(clashes)) extend([...parts, pattern], covered | pattern.covered, length);
        }
      };
      for (let length = 1; length <= this.mostParts; length++) extend([], 0, length);
      return found;
    });
  }

  private literalFor(parts: readonly Pattern[], sort: Sort): ElementLiteral[] {
    const bound = innerVariable(sort);
    const termFor = (element: Element): Term =>
      element.index === BOUND ? bound : hole(element.index, element.sort);
    const disjuncts = parts.map(({ literal }) => termOf(literal, termFor)).sort((a, b) => a.id - b.id);
    const term = forall([bound], any(disjuncts));
    if (!term.hasSymbol) return [];
    if (!this.atoms.has(term)) this.atoms.set(term, new Atom(term, costOf(parts)));
    const atom = this.atoms.get(term)!;
    const elements = atom.holes.map((free) => this.elements.find((element) => termFor(element) === free)!);
    return [{ atom, elements, negated: false, cost: atom.cost }];
  }
}

function costOf(parts: readonly Pattern[]): number {
  const isGuarded = parts.some(({ isRigid }) => isRigid);
  if (isGuarded && parts.length > 1) return GUARDED_COST + parts.length;
  return COST.quantified + UNGUARDED_PART_COST * (isGuarded ? 1 : parts.length - 1);
}

function patternsOf(literals: readonly ElementLiteral[], members: readonly Element[]): Pattern[] {
  const { sort } = members[0];
  const bound: Element = { sort, position: BOUND, index: BOUND };
  const patterns = new Map<string, Pattern>();
  for (const { atom, elements, negated } of literals) {
    if (atom.term.hasBinder || atom.cost > COST.derived) continue;
    elements.forEach((element, place) => {
      if (element.sort !== sort) return;
      const literal = { atom, elements: elements.with(place, bound), negated };
      const key = `${atom.term.id} ${negated} ${literal.elements.map(({ index }) => index)}`;
      if (!patterns.has(key)) patterns.set(key, { literal, isRigid: atom.cost < COST.plain, covered: 0 });
      patterns.get(key)!.covered |= 1 << element.position;
    });
  }
  const same = new Atom(eq(hole(0, sort), hole(1, sort)), 0);
  const exceptions = members.map((member) => ({
    literal: { atom: same, elements: [bound, member], negated: false },
    isRigid: true,
    covered: 1 << member.position,
  }));
  return [...patterns.values(), ...exceptions].sort((a, b) => countOnes(b.covered) - countOnes(a.covered));
}

function isMinimal(parts: readonly Pattern[]): boolean {
  const alone = (part: Pattern): number =>
    parts.reduce((rest, other) => (other === part ? rest : rest & ~other.covered), part.covered);
  return parts.every((part) => alone(part) !== 0);
}
