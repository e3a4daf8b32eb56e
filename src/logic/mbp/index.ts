// Model-based projection (Komuravelli, Gurfinkel and Chaki, CAV 2014): of all the cases that quantifier
// elimination would list, the one that a given model satisfies.
import { build, multiply, subtract } from '../build.js';
import { isNumeric } from '../sort.js';
import type { Term } from '../term.js';
import { subterms } from '../walk.js';
import { isLinearDivision, remainderRange } from '../inequalities.js';
import { projectRows, rowOf, rowTerm, type Row } from './arithmetic.js';
import { eliminateArray, eliminateFunction } from './arrays.js';
import { Assignment, type ValueSource } from './assignment.js';
import { ProjectedCube } from './cube.js';
import { splitDatatype } from './datatypes.js';
import { substituteDefined, substituteWitness } from './witnesses.js';

export { Assignment } from './assignment.js';
export { implicant } from './implicant.js';

/**
 * Literals that hold in the model and imply that the formulas, which must hold in it, are true for some
 * values of the eliminated symbols and variables. `eliminate` is asked about applications and free
 * variables. Where a theory has no projection, the model's value is put in.
 */
export function project(
  formulas: readonly Term[],
  eliminate: (leaf: Term) => boolean,
  model: ValueSource,
): Term[] {
  const free = new Set(formulas.flatMap((formula) => formula.freeVariables));
  const cube = new ProjectedCube(Assignment.of(model), eliminate, free);
  cube.reopen(formulas);
  while (cube.open.length > 0) {
    if (substituteDefined(cube, (unknown) => !isNumeric(unknown.sort))) continue;
    if (splitDatatype(cube)) continue;
    const unknowns = cube.unknownsIn(cube.open);
    const application = unknowns.find((unknown) => unknown.args.length > 0);
    const array = unknowns.find((unknown) => unknown.sort.kind === 'array');
    const other = unknowns.find((unknown) => !isNumeric(unknown.sort));
    if (application?.op === 'apply') eliminateFunction(cube, application.symbol);
    else if (array) eliminateArray(cube, array);
    else if (other) substituteWitness(cube, other);
    else if (projectNumbers(cube, unknowns)) break;
  }
  return cube.literals;
}

/** Eliminates all the unknowns if they occur only linearly. Otherwise it takes one step towards that. */
function projectNumbers(cube: ProjectedCube, unknowns: readonly Term[]): boolean {
  const rows: Row[] = [];
  const opaque: Term[] = [];
  for (const literal of cube.open) {
    const row = rowOf(literal);
    if (row) rows.push(row);
    opaque.push(...(row ? row.form.atoms.filter((atom) => !cube.isUnknown(atom)) : [literal]));
  }
  const buried = cube.unknownsIn(opaque);
  if (buried.length === 0) {
    cube.reopen(projectRows(rows, unknowns, cube.model).map(rowTerm));
    return true;
  }
  if (!substituteDefined(cube, () => true) && !nameQuotient(cube)) substituteWitness(cube, buried[0]);
  return false;
}

/** Makes one `div` or `mod` by a number linear, with a new unknown for the quotient. */
function nameQuotient(cube: ProjectedCube): boolean {
  const division = subterms(cube.open, (term) => !term.hasBinder).find(
    (term) => isLinearDivision(term) && cube.hasUnknown(term),
  );
  if (!division) return false;
  const [dividend, divisor] = division.args;
  const quotient = cube.model.name(build('div', division.args));
  const remainder = subtract(dividend, multiply(divisor, quotient));
  const replacements = new Map([
    [build('div', division.args), quotient],
    [build('mod', division.args), remainder],
  ]);
  cube.replace(replacements, [...cube.open, ...remainderRange(remainder, divisor)]);
  return true;
}
