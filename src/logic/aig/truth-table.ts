// Functions of up to five variables, as the 32 bits of an integer.
import { assert } from '../../support/assert.js';
import { cached } from '../../support/cached.js';

export const VARIABLE_TABLES: readonly number[] = [
  0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000,
].map((table) => table | 0);

/** A conjunction. Each literal is twice a variable's position, plus one if negated. */
export type Product = readonly number[];

export function cofactor(table: number, variable: number, value: boolean): number {
  const distance = 1 << variable;
  const half = table & (value ? VARIABLE_TABLES[variable] : ~VARIABLE_TABLES[variable]);
  return half | (value ? half >>> distance : half << distance);
}

const covers = new Map<number, readonly Product[]>();

/** An irredundant sum of products. */
export function coverOf(table: number): readonly Product[] {
  return cached(covers, table, () => {
    const products = coverBetween(table, table, VARIABLE_TABLES.length - 1);
    assert(tableOf(products) === table, 'a cover is its function');
    return products;
  });
}

function tableOf(products: readonly Product[]): number {
  const conjoin = (table: number, literal: number): number =>
    table & (VARIABLE_TABLES[literal >> 1] ^ -(literal & 1));
  return products.reduce((table, product) => table | product.reduce(conjoin, ~0), 0);
}

/** By Minato and Morreale's algorithm. */
function coverBetween(lower: number, upper: number, variable: number): Product[] {
  if (lower === 0) return [];
  if (upper === ~0) return [[]];
  const [lower0, lower1] = [false, true].map((value) => cofactor(lower, variable, value));
  const [upper0, upper1] = [false, true].map((value) => cofactor(upper, variable, value));
  const whenFalse = coverBetween(lower0 & ~upper1, upper0, variable - 1);
  const whenTrue = coverBetween(lower1 & ~upper0, upper1, variable - 1);
  const rest = (lower0 & ~tableOf(whenFalse)) | (lower1 & ~tableOf(whenTrue));
  return [
    ...whenFalse.map((product) => [...product, 2 * variable + 1]),
    ...whenTrue.map((product) => [...product, 2 * variable]),
    ...coverBetween(rest, upper0 & upper1, variable - 1),
  ];
}
