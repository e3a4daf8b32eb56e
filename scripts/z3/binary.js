// WebAssembly's binary format, down to sections. instructions.js has the function bodies.

export const MAGIC = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
};
const FUNCTION_NAMES = 1;
export const EXTERNAL = { function: 0, table: 1, memory: 2, global: 3 };
export const TYPE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, function: 0x60, none: 0x40 };

export class Reader {
  offset = 0;

  constructor(bytes) {
    this.bytes = bytes;
  }

  get isAtEnd() {
    return this.offset >= this.bytes.length;
  }

  byte() {
    return this.bytes[this.offset++];
  }

  /** Of at most 32 bits. */
  number(isSigned = false) {
    let [value, shift, byte] = [0, 0, 0x80];
    for (; byte >= 0x80; shift += 7) value |= ((byte = this.byte()) & 0x7f) << shift;
    if (!isSigned) return value >>> 0;
    return shift < 32 && byte & 0x40 ? value | (-1 << shift) : value;
  }

  take(length) {
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  /** Bytes that follow their count. */
  sized() {
    return this.take(this.number());
  }

  vector(readItem) {
    return Array.from({ length: this.number() }, () => readItem(this));
  }
}

export class Writer {
  #buffer = Buffer.allocUnsafe(1024);
  #length = 0;

  get written() {
    return this.#buffer.subarray(0, this.#length);
  }

  byte(value) {
    this.#reserve(1);
    this.#buffer[this.#length++] = value;
    return this;
  }

  bytes(values) {
    this.#reserve(values.length);
    this.#buffer.set(values, this.#length);
    this.#length += values.length;
    return this;
  }

  number(value) {
    return value < 0x80 ? this.byte(value) : this.byte((value & 0x7f) | 0x80).number(value >>> 7);
  }

  signed(value) {
    if (value >= -0x40 && value < 0x40) return this.byte(value & 0x7f);
    return this.byte((value & 0x7f) | 0x80).signed(value >> 7);
  }

  sized(values) {
    return this.number(values.length).bytes(values);
  }

  vector(items, writeItem) {
    this.number(items.length);
    for (const item of items) writeItem(item, this);
    return this;
  }

  #reserve(count) {
    if (this.#length + count > this.#buffer.length)
      this.#buffer = Buffer.concat([this.#buffer], 2 * (this.#length + count));
  }
}

/** By id, in their order. Custom sections, such as the names of the functions, are left out. */
export function readSections(bytes) {
  const reader = new Reader(bytes);
  const sections = new Map();
  reader.take(MAGIC.length);
  while (!reader.isAtEnd) sections.set(reader.byte(), reader.sized());
  sections.delete(SECTION.custom);
  return sections;
}

/** By index, from the custom section `name`. */
export function readFunctionNames(bytes) {
  const reader = new Reader(bytes.subarray(MAGIC.length));
  for (;;) {
    const [id, section] = [reader.byte(), new Reader(reader.sized())];
    if (id !== SECTION.custom || section.sized().toString() !== 'name') continue;
    while (section.byte() !== FUNCTION_NAMES) section.sized();
    return new Map(new Reader(section.sized()).vector((entry) => [entry.number(), entry.sized().toString()]));
  }
}

export function writeSections(sections) {
  const writer = new Writer().bytes(MAGIC);
  for (const [id, payload] of sections) writer.byte(id).sized(payload);
  return writer.written;
}
