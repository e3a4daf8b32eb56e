// Projection of arrays and functions (Komuravelli, Bjørner, Gurfinkel and McMillan, FMCAD 2015):
// an equality defines the array, and otherwise each read becomes an unknown of its own.
import { all, eq, fold, lt, neq, not, select, store } from '../build.js';
import { BOOL, isNumeric } from '../sort.js';
import { substitute, substituteSymbols } from '../substitute.js';
import type { Sym, Term } from '../term.js';
import { subterms } from '../walk.js';
import type { ProjectedCube } from './cube.js';

/** Removes the unknown array, though it may bring in unknowns of its index and element sorts. */
export function eliminateArray(cube: ProjectedCube, array: Term): void {
  cube.reopen(cube.open.map((literal) => compareCells(literal, array) ?? literal));
  for (const literal of cube.open) if (defineBy(cube, array, literal)) return;
  const literals = cube.open.filter((literal) => !isFreeDisequality(literal, array));
  const parts = subterms(literals);
  const isRead = (term: Term): boolean => term.op === 'select' && term.args[0] === array;
  const uses = parts.filter((term) => term.args.includes(array));
  if (uses.every((use) => isRead(use) && !isUnderBinder(use, literals)))
    nameReads(cube, literals, uses, (read) => [read.args[1]]);
  else cube.replace(new Map([[array, cube.model.evaluate(array)]]));
}

export function eliminateFunction(cube: ProjectedCube, symbol: Sym): void {
  const uses = subterms(cube.open).filter((term) => term.op === 'apply' && term.symbol === symbol);
  if (!uses.some((use) => isUnderBinder(use, cube.open))) nameReads(cube, cube.open, uses, (use) => use.args);
  else {
    const value = new Map([[symbol, cube.model.valueOf(symbol)]]);
    cube.reopen(cube.open.map((literal) => substituteSymbols(literal, value, fold)));
  }
}

function isUnderBinder(use: Term, literals: readonly Term[]): boolean {
  const isFree = (variable: Term): boolean =>
    literals.some((literal) => (literal.freeVariables as readonly Term[]).includes(variable));
  return !use.freeVariables.every(isFree);
}

function storesOf(array: Term): { base: Term; indices: Term[] } {
  const indices: Term[] = [];
  let base = array;
  for (; base.op === 'store'; base = base.args[0]) indices.push(base.args[1]);
  return { base, indices };
}

/** Two updates of the same array can differ only where they store. */
function compareCells(literal: Term, array: Term): Term | undefined {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  if (atom.op !== '=') return undefined;
  const [left, right] = atom.args;
  const sides = atom.args.map(storesOf);
  if (!sides.every(({ base }) => base === array)) return undefined;
  const agree = all(
    sides.flatMap(({ indices }) => indices.map((i) => eq(select(left, i), select(right, i)))),
  );
  return atom === literal ? agree : not(agree);
}

/** With infinitely many cells, one that no literal reads can always be made to differ. */
function isFreeDisequality(literal: Term, array: Term): boolean {
  if (literal.op !== 'not' || literal.args[0].op !== '=' || array.sort.kind !== 'array') return false;
  const { index, element } = array.sort;
  if (!isNumeric(index) || !(isNumeric(element) || element === BOOL || element.kind === 'bitvec'))
    return false;
  const bases = literal.args[0].args.map((side) => storesOf(side).base);
  return bases.includes(array) && bases.every((base) => base.args.length === 0) && bases[0] !== bases[1];
}

/** Solves `store(array, i, v) = other` as `array = store(other, i, w)` and `other[i] = v`. */
function defineBy(cube: ProjectedCube, array: Term, literal: Term): boolean {
  if (literal.op !== '=') return false;
  const position = literal.args.findIndex((side) => storesOf(side).base === array);
  if (position < 0) return false;
  const conditions: Term[] = [];
  let value = literal.args[1 - position];
  for (let side = literal.args[position]; side !== array; side = side.args[0]) {
    const [below, index, stored] = side.args;
    conditions.push(eq(select(value, index), stored));
    value = store(value, index, cube.model.name(select(below, index)));
  }
  const reads = subterms(value, (term) => !term.hasBinder).filter(
    (term) => term.op === 'select' && term.args[0] === array,
  );
  const names = new Map(reads.map((read) => [read, cube.model.name(read)]));
  value = substitute(value, names);
  if (subterms(value).includes(array)) return false;
  for (const [read, name] of names) conditions.push(eq(name, read));
  cube.replace(new Map([[array, value]]), [...cube.open.filter((other) => other !== literal), ...conditions]);
  return true;
}

/** Ackermann's reduction, for the one arrangement of the indices that the model has. */
function nameReads(
  cube: ProjectedCube,
  literals: readonly Term[],
  reads: readonly Term[],
  indicesOf: (read: Term) => readonly Term[],
): void {
  const { model } = cube;
  const names = new Map<Term, Term>();
  const conditions: Term[] = [];
  const distinct: Term[] = [];
  const sameCell = (a: Term, b: Term): Term =>
    all(indicesOf(a).map((index, i) => eq(index, indicesOf(b)[i])));
  for (const read of reads) {
    const twin = distinct.find((other) => model.holds(sameCell(read, other)));
    if (twin) conditions.push(sameCell(read, twin));
    else distinct.push(read);
    names.set(read, twin ? names.get(twin)! : model.name(read));
  }
  const cells = distinct.map(indicesOf);
  if (cells.every((cell) => cell.length === 1 && isNumeric(cell[0].sort))) {
    const ordered = cells.flat().sort((a, b) => model.numberOf(a).compare(model.numberOf(b)));
    const apart = ordered.length > 2 ? lt : neq;
    ordered.slice(1).forEach((index, i) => conditions.push(apart(ordered[i], index)));
  } else
    distinct.forEach((a, i) => distinct.slice(0, i).forEach((b) => conditions.push(not(sameCell(a, b)))));
  cube.replace(names, [...literals, ...conditions]);
}
