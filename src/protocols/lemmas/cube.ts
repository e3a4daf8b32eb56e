// Cubes of literals, how they are generalised, and the lemmas that deny them.
import { all, any, eq, forall, implies, not, variablesFor } from '../../logic/build.js';
import type { Term } from '../../logic/term.js';
import { termOf, type Element, type ElementLiteral } from './atom.js';
import { Lemma } from './lemma.js';
import { MOST_SPLIT_PLACES, MOST_SPLIT_VARIABLES } from '../tuning.js';

type Pair = readonly [Element, Element];

/** Each element stands for a variable. */
export interface ElementCube {
  readonly literals: readonly ElementLiteral[];
  /** The variables that must differ. */
  readonly apart: readonly Pair[];
}

export function elementsIn(literals: readonly ElementLiteral[]): Element[] {
  return [...new Set(literals.flatMap(({ elements }) => elements))].sort((a, b) => a.index - b.index);
}

/** With all its elements apart. */
export function cubeOf(literals: readonly ElementLiteral[]): ElementCube {
  const elements = elementsIn(literals);
  const apart = elements.flatMap((second, i) =>
    elements.slice(0, i).flatMap((first): Pair[] => (first.sort === second.sort ? [[first, second]] : [])),
  );
  return { literals, apart };
}

/**
 * Lets variables coincide, and where the state happens to have one element in two roles, gives each role
 * its own variable. `freeIndex` and those above belong to no element.
 */
export function generalised(
  cube: ElementCube,
  freeIndex: number,
  isUnseen: (cube: ElementCube) => boolean,
): ElementCube {
  let general = cube;
  for (const pair of cube.apart) {
    const closer = { ...general, apart: general.apart.filter((other) => other !== pair) };
    if (isUnseen(closer)) general = closer;
  }
  const elements = elementsIn(cube.literals);
  for (const element of elements.length < MOST_SPLIT_VARIABLES ? elements : []) {
    const places = cube.literals
      .flatMap((literal) => literal.elements)
      .filter((used) => used === element).length;
    for (let moved = 1; places <= MOST_SPLIT_PLACES && moved < 2 ** (places - 1); moved++) {
      const split = splitElement(general, element, { ...element, index: freeIndex }, moved);
      if (isUnseen(split)) return generalised(split, freeIndex + 1, isUnseen);
    }
  }
  return general;
}

/** The new element takes those places of the old one that are among the bits of `moved`. */
function splitElement(
  { literals, apart }: ElementCube,
  old: Element,
  added: Element,
  moved: number,
): ElementCube {
  let place = 0;
  const rename = (element: Element): Element => (element === old && (moved >> place++) & 1 ? added : element);
  const others = apart
    .filter((pair) => pair.includes(old))
    .map(([first, second]) => (first === old ? second : first));
  return {
    literals: literals.map((literal) => ({ ...literal, elements: literal.elements.map(rename) })),
    apart: [...apart, ...others.map((other): Pair => [other, added])],
  };
}

export function lemmaAgainst({ literals, apart }: ElementCube): Lemma {
  const elements = elementsIn(literals);
  const variables = variablesFor(elements.map(({ sort }) => sort));
  const variableFor = (element: Element): Term => variables[elements.indexOf(element)];
  const terms = [
    ...apart.map(([first, second]) => not(eq(variableFor(first), variableFor(second)))),
    ...literals.map((literal) => termOf(literal, variableFor)),
  ];
  const premise = all(terms.filter(({ op }) => op !== 'not'));
  const conclusion = any(terms.filter(({ op }) => op === 'not').map(not));
  return new Lemma(forall(variables, implies(premise, conclusion)), variables, terms);
}
