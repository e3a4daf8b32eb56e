// Projection by substitution. Any term may stand for an unknown if the literals then still hold in the model.
import { build, fold } from '../build.js';
import { constraintOf, constraintTerm } from '../linear.js';
import { solutionsOf } from '../solve.js';
import { isNumeric, type Sort } from '../sort.js';
import { substitute } from '../substitute.js';
import { bitVec, type Term } from '../term.js';
import { subterms } from '../walk.js';
import type { ProjectedCube } from './cube.js';

/** Substitutes the chosen unknowns that equations define. Says whether there were any. */
export function substituteDefined(cube: ProjectedCube, chosen: (unknown: Term) => boolean): boolean {
  const definitions = new Map<Term, Term>();
  const used = new Set<Term>();
  const isWanted = (term: Term): boolean => cube.isUnknownConstant(term) && chosen(term);
  for (const literal of cube.open) {
    for (const { unknown, value } of solutionsOf(literal, isWanted)) {
      if (definitions.has(unknown) || used.has(unknown)) continue;
      const needed = cube.unknownsIn(value);
      if (needed.some((other) => other === unknown || definitions.has(other))) continue;
      definitions.set(unknown, value);
      for (const other of needed) used.add(other);
      break;
    }
  }
  if (definitions.size > 0) cube.replace(definitions);
  return definitions.size > 0;
}

/** Replaces the unknown by a term that one of its bounds suggests, or else by its value. */
export function substituteWitness(cube: ProjectedCube, unknown: Term): void {
  const own = cube.open.filter((literal) => cube.unknownsIn(literal).includes(unknown));
  if (own.every((literal) => excludesOneValue(literal, unknown)) && own.length < fewestValues(unknown.sort)) {
    cube.open = cube.open.filter((literal) => !own.includes(literal));
    return;
  }
  const fits = (witness: Term): boolean => {
    if (cube.hasUnknown(witness)) return false;
    const replacement = new Map([[unknown, witness]]);
    return own.every((literal) => cube.model.holds(substitute(literal, replacement, fold)));
  };
  const witness = own.flatMap((literal) => boundsIn(literal, unknown)).find(fits);
  cube.replace(new Map([[unknown, witness ?? cube.model.evaluate(unknown)]]));
}

function excludesOneValue(literal: Term, unknown: Term): boolean {
  if (literal.op !== 'not' || literal.args[0].op !== '=') return false;
  const others = literal.args[0].args.filter((side) => side !== unknown);
  return others.length === 1 && !subterms(others).includes(unknown);
}

function fewestValues(sort: Sort): number {
  if (sort.kind === 'bitvec') return 2 ** sort.width;
  if (sort.kind !== 'datatype') return 1;
  const isUnbounded = sort.constructors.some(({ fields }) =>
    fields.some((field) => field.sort === sort || isNumeric(field.sort)),
  );
  return isUnbounded ? Infinity : sort.constructors.length;
}

const BIT_VECTOR_ORDERS: ReadonlySet<string> = new Set(['bvult', 'bvule', 'bvslt', 'bvsle']);

/** The values of the unknown at the edge of what the literal allows. */
function boundsIn(literal: Term, unknown: Term): Term[] {
  if (isNumeric(unknown.sort)) {
    const form = constraintOf(literal)?.form;
    const edge = form ? solutionsOf(constraintTerm({ relation: '=', form }), (term) => term === unknown) : [];
    return edge.map(({ value }) => value);
  }
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  if (unknown.sort.kind !== 'bitvec' || !BIT_VECTOR_ORDERS.has(atom.op) || !atom.args.includes(unknown))
    return [];
  const other = atom.args[atom.args[0] === unknown ? 1 : 0];
  const one = bitVec(1, unknown.sort.width);
  return [other, build('bvadd', [other, one]), build('bvsub', [other, one])];
}
