// The reduced product of octagons, congruences and affine equalities.
import { Linear, normalise, type Constraint } from '../../logic/linear.js';
import { Rational, euclideanMod } from '../../logic/rational.js';
import { cancel } from '../../logic/inequalities.js';
import { congruences, type Congruences } from './congruences.js';
import type { Domain } from './domain.js';
import { equalities, type Equalities } from './equalities.js';
import { boundedForms, maximumOf, octagons, type Octagon } from './octagons.js';
import { assumeAll } from './post.js';

interface Product {
  readonly octagon: Octagon;
  readonly residues: Congruences;
  readonly rows: Equalities;
}

/** Gives each part its own constraints. */
function assumeInParts(
  state: Product,
  forOctagon: readonly Constraint[],
  forOthers: readonly Constraint[],
): Product | null {
  const rows = assumeAll(equalities, state.rows, forOthers);
  const residues = rows && assumeAll(congruences, state.residues, forOthers);
  const octagon = residues && assumeAll(octagons, state.octagon, forOctagon);
  if (!rows || !residues || !octagon) return null;
  const isSame = octagon === state.octagon && residues === state.residues && rows === state.rows;
  return isSame ? state : { octagon, residues, rows };
}

/** The octagonal constraints that one equality turns the constraint into. */
function octagonalVariants(rows: Equalities, { relation, form }: Constraint): Constraint[] {
  return [...rows.values()]
    .flatMap((row) =>
      form.atoms.filter((atom) => row.coefficients.has(atom)).map((atom) => cancel(form, row, atom)),
    )
    .filter(({ coefficients }) => coefficients.size === 1 || coefficients.size === 2)
    .map((variant) => normalise({ relation, form: variant }))
    .filter((variant) => octagons.expresses(variant));
}

/** Each bound, moved to the nearest number that has the right residue. */
function alignedBounds({ octagon, residues }: Product): Constraint[] {
  return [...residues].flatMap(([atom, { modulus, offset }]) =>
    [1n, -1n].flatMap((sign): Constraint[] => {
      const form = Linear.of([[atom, Rational.of(sign)]]);
      const bound = modulus === 0n ? sign * offset : maximumOf(octagon, form)?.floor();
      if (bound === undefined) return [];
      const excess = modulus === 0n ? 0n : euclideanMod(bound - sign * offset, modulus);
      return [{ relation: '<=', form: form.withConstant(Rational.of(excess - bound)) }];
    }),
  );
}

function reduce(state: Product): Product | null {
  const zero = (form: Linear): Constraint => normalise({ relation: '=', form });
  const rows = [...state.rows.values()].map(zero);
  const tight = boundedForms(state.octagon).filter(
    (form) => maximumOf(state.octagon, form.negate())?.sign === 0,
  );
  return assumeInParts(state, [...rows, ...alignedBounds(state)], [...tight.map(zero), ...rows]);
}

export const product: Domain<Product> = {
  top: { octagon: octagons.top, residues: congruences.top, rows: equalities.top },
  // Anything else may tell one part more, once another has learnt something.
  expresses: (constraint) => congruences.expresses(constraint),
  assume: (state, constraint) =>
    assumeInParts(state, [constraint, ...octagonalVariants(state.rows, constraint)], [constraint]),
  reduce,
  project: ({ octagon, residues, rows }, names) => ({
    octagon: octagons.project(octagon, names),
    residues: congruences.project(residues, names),
    rows: equalities.project(rows, names),
  }),
  join: (first, second) => ({
    octagon: octagons.join(first.octagon, second.octagon),
    residues: congruences.join(first.residues, second.residues),
    rows: equalities.join(first.rows, second.rows),
  }),
  widen: (old, larger, thresholds) => ({
    octagon: octagons.widen(old.octagon, larger.octagon, thresholds),
    residues: congruences.widen(old.residues, larger.residues, thresholds),
    rows: equalities.widen(old.rows, larger.rows, thresholds),
  }),
  includes: (outer, inner) =>
    equalities.includes(outer.rows, inner.rows) &&
    congruences.includes(outer.residues, inner.residues) &&
    octagons.includes(outer.octagon, inner.octagon),
  conjunctsOf: ({ octagon, residues, rows }) => [
    ...equalities.conjunctsOf(rows),
    ...congruences.conjunctsOf(residues),
    ...octagons.conjunctsOf(octagon),
  ],
};
