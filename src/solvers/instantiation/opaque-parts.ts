// A derived symbol reaches the prover as copies of its definition. Where the goal and a hypothesis have a copy in common,
// it becomes an atom again, so that one settles the other without any witness.
import { and, forall, implies, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, variable, withArguments, type Term, type Variable } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';

/** A relation that implies a part, or its negation. */
export interface OpaqueSide {
  readonly relation: Sym;
  readonly definition: Term;
}

/** Each side has its own relation, since a least model then unfolds only those atoms that some clause asks for. */
export interface OpaquePart {
  readonly holds: OpaqueSide;
  readonly fails: OpaqueSide;
  readonly exclusion: Term;
}

/** The formula over canonical `parameters`. They stand for `outer`: its free variables, and the leaves that are chosen. */
export function shapeOf(
  formula: Term,
  isChosen: (leaf: Term) => boolean = () => false,
): { shape: Term; parameters: Variable[]; outer: Term[] } {
  const free = new Set<Term>(formula.freeVariables);
  const outer = subterms(formula).filter((term) => free.has(term) || isChosen(term));
  const parameters = outer.map(({ sort }, i) => variable(`#outer.${i}`, sort));
  return {
    shape: substitute(formula, new Map(outer.map((term, i) => [term, parameters[i]]))),
    parameters,
    outer,
  };
}

/** The negated goal comes last. Each key of `parts` is a new relation, which the formulas have in place of the part. */
export function withOpaqueParts(given: readonly Term[]): { formulas: Term[]; parts: Map<Sym, OpaquePart> } {
  const shapes = new Map<Term, ReturnType<typeof shapeOf>>();
  const shapesIn = (formulas: readonly Term[]): Term[] =>
    subterms(formulas, ({ hasBinder }) => hasBinder)
      .filter(({ op }) => op === 'forall' || op === 'exists')
      .map((term) => cached(shapes, term, () => shapeOf(term, isElement)).shape);
  const [assumed, asked] = [given.slice(0, -1), given.slice(-1)].map((side) => new Set(shapesIn(side)));
  const [names, parts] = [new Map<Term, Sym>(), new Map<Sym, OpaquePart>()];
  const named = (term: Term): Term | undefined => {
    const copy = shapes.get(term);
    if (!copy || !assumed.has(copy.shape) || !asked.has(copy.shape)) return term.hasBinder ? undefined : term;
    const name = cached(names, copy.shape, () => relationOver(copy.parameters));
    cached(parts, name, () => partOf(copy.shape, copy.parameters));
    return apply(name, copy.outer);
  };
  return { formulas: given.map((formula) => reduceTerm<Term>(formula, withArguments, named)), parts };
}

/** A guard or a goal has constants where a lemma has variables. */
function isElement({ op, args, sort }: Term): boolean {
  return op === 'apply' && args.length === 0 && sort.kind === 'uninterpreted';
}

function partOf(shape: Term, parameters: readonly Variable[]): OpaquePart {
  const [holds, fails] = [shape, not(shape)].map((meaning) => {
    const relation = relationOver(parameters);
    return { relation, definition: forall(parameters, implies(apply(relation, parameters), meaning)) };
  });
  const both = and(apply(holds.relation, parameters), apply(fails.relation, parameters));
  return { holds, fails, exclusion: forall(parameters, not(both)) };
}

export function relationOver(parameters: readonly Term[]): Sym {
  return new Sym(
    'part',
    parameters.map(({ sort }) => sort),
    BOOL,
  );
}
