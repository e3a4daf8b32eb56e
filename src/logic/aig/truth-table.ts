// Functions of up to five variables, as the 32 bits of an integer.

export const VARIABLE_TABLES: readonly number[] = [
  0xaaaaaaaa | 0,
  0xcccccccc | 0,
  0xf0f0f0f0 | 0,
  0xff00ff00 | 0,
  0xffff0000 | 0,
];
