// The instructions that Z3's module uses. One is `{ op, a, b }`: its opcode, with its prefix, and its immediates.
import { TYPE } from './binary.js';

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  try: 0x06,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  catchAll: 0x19,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  load: 0x28,
  store: 0x36,
  const: 0x41,
  const64: 0x42,
  constFloat: 0x43,
  constDouble: 0x44,
  isZero: 0x45,
  equal: 0x46,
  unequal: 0x47,
  add: 0x6a,
  subtract: 0x6b,
};

/** First and last opcode, immediates, and how many values it takes and gives. Control and calls have no fixed counts. */
const RANGES = [
  [0x00, 0x00, 'none'],
  [0x02, 0x04, 'signed'],
  [0x05, 0x05, 'none'],
  [0x06, 0x06, 'signed'],
  [0x0b, 0x0b, 'none'],
  [0x0c, 0x0c, 'one'],
  [0x0d, 0x0d, 'one'],
  [0x0e, 0x0e, 'labels'],
  [0x0f, 0x0f, 'none'],
  [0x10, 0x10, 'one'],
  [0x11, 0x11, 'two'],
  [0x19, 0x19, 'none'],
  [0x1a, 0x1a, 'none', 1, 0],
  [0x1b, 0x1b, 'none', 3, 1],
  [0x20, 0x20, 'one', 0, 1],
  [0x21, 0x21, 'one', 1, 0],
  [0x22, 0x22, 'one', 1, 1],
  [0x23, 0x23, 'one', 0, 1],
  [0x24, 0x24, 'one', 1, 0],
  [0x28, 0x35, 'two', 1, 1],
  [0x36, 0x3e, 'two', 2, 0],
  [0x3f, 0x3f, 'one', 0, 1],
  [0x41, 0x41, 'signed', 0, 1],
  [0x42, 0x44, 'bytes', 0, 1],
  [0x45, 0x45, 'none', 1, 1],
  [0x46, 0x4f, 'none', 2, 1],
  [0x50, 0x50, 'none', 1, 1],
  [0x51, 0x66, 'none', 2, 1],
  [0x67, 0x69, 'none', 1, 1],
  [0x6a, 0x78, 'none', 2, 1],
  [0x79, 0x7b, 'none', 1, 1],
  [0x7c, 0x8a, 'none', 2, 1],
  [0x8b, 0x91, 'none', 1, 1],
  [0x92, 0x98, 'none', 2, 1],
  [0x99, 0x9f, 'none', 1, 1],
  [0xa0, 0xa6, 'none', 2, 1],
  [0xa7, 0xc4, 'none', 1, 1],
  [0xfc00, 0xfc07, 'none', 1, 1],
  [0xfc08, 0xfc08, 'two', 3, 0],
  [0xfc09, 0xfc09, 'one', 0, 0],
  [0xfc0a, 0xfc0a, 'two', 3, 0],
  [0xfc0b, 0xfc0b, 'one', 3, 0],
  [0xfe00, 0xfe00, 'two', 2, 1],
  [0xfe01, 0xfe02, 'two', 3, 1],
  [0xfe03, 0xfe03, 'one', 0, 0],
  [0xfe10, 0xfe16, 'two', 1, 1],
  [0xfe17, 0xfe1d, 'two', 2, 0],
  [0xfe1e, 0xfe47, 'two', 2, 1],
  [0xfe48, 0xfe4e, 'two', 3, 1],
];
const FIRST_PREFIX = 0xfc;

export const SHAPES = new Array(0x10000).fill(undefined);
for (const [first, last, immediates, takes = -1, gives = -1] of RANGES)
  SHAPES.fill({ immediates, takes, gives }, first, last + 1);

export function instruction(op, a = 0, b = 0) {
  return { op, a, b };
}

export function zeroOf(type) {
  if (type === TYPE.i32) return instruction(OP.const);
  if (type === TYPE.i64) return instruction(OP.const64, 0, [0]);
  return type === TYPE.f32
    ? instruction(OP.constFloat, 0, new Uint8Array(4))
    : instruction(OP.constDouble, 0, new Uint8Array(8));
}

export function readInstruction(reader) {
  const first = reader.byte();
  const op = first < FIRST_PREFIX ? first : (first << 8) | reader.number();
  switch (SHAPES[op]?.immediates) {
    case 'none':
      return instruction(op);
    case 'one':
      return instruction(op, reader.number());
    case 'two':
      return instruction(op, reader.number(), reader.number());
    case 'signed':
      return instruction(op, reader.number(true));
    case 'labels':
      return instruction(op, 0, [...reader.vector(() => reader.number()), reader.number()]);
    case 'bytes':
      return instruction(op, 0, reader.take(constantLength(op, reader)));
  }
  throw new Error(`unknown opcode 0x${op.toString(16)}`);
}

function constantLength(op, { bytes, offset }) {
  if (op !== OP.const64) return op === OP.constFloat ? 4 : 8;
  let length = 1;
  while (bytes[offset + length - 1] >= 0x80) length++;
  return length;
}

export function writeInstruction({ op, a, b }, writer) {
  if (op > 0xff) writer.byte(op >> 8);
  writer.byte(op & 0xff);
  switch (SHAPES[op].immediates) {
    case 'one':
      return writer.number(a);
    case 'two':
      return writer.number(a).number(b);
    case 'signed':
      return writer.signed(a);
    case 'labels':
      return writer.vector(b.slice(0, -1), (label) => writer.number(label)).number(b.at(-1));
    case 'bytes':
      return writer.bytes(b);
  }
}
