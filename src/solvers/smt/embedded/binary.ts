// As much of WebAssembly's binary format as linking needs.

export type Bytes = readonly number[];

export const MAGIC: Bytes = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
  data: 11,
};
export const EXTERNAL = { function: 0, table: 1, memory: 2 };
export const OP = {
  if: 0x04,
  try: 0x06,
  rethrow: 0x09,
  end: 0x0b,
  return: 0x0f,
  callIndirect: 0x11,
  catchAll: 0x19,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  const: 0x41,
  isZero: 0x45,
  subtract: 0x6b,
};
/** By the letters of Emscripten's signatures, where the result comes first and `v` is none. */
export const VALUE_TYPES: Record<string, number> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c };

export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public offset: number = 0,
  ) {}

  number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes.readUInt8(this.offset++);
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  /** Bytes that follow their count. */
  sized(): Buffer {
    return this.take(this.number());
  }

  rest(): Buffer {
    return this.bytes.subarray(this.offset);
  }
}

export function functionType([result, ...parameters]: string): Bytes {
  const results = result === 'v' ? [] : [VALUE_TYPES[result]];
  return [0x60, ...sized(parameters.map((letter) => VALUE_TYPES[letter])), ...sized(results)];
}

export function tableType(length: number): Bytes {
  return [0x70, 0, ...leb(length)];
}

export function vector(entries: readonly Bytes[]): Bytes {
  return [...leb(entries.length), ...entries.flat()];
}

export function section(id: number, ...parts: (Bytes | Uint8Array)[]): Buffer {
  const payload = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([id, ...leb(payload.length)]), payload]);
}

export function text(name: string): Bytes {
  return sized([...Buffer.from(name)]);
}

export function sized(bytes: Bytes): Bytes {
  return [...leb(bytes.length), ...bytes];
}

/** LEB128 of a natural number, valid both as signed and as unsigned. */
export function leb(value: number): Bytes {
  return value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >> 7)];
}
