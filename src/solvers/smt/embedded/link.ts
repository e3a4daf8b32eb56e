// Links the trampolines into Z3's module while it is read; the package's file stays as it is.
// Every imported function becomes a defined one with the same index, so Z3's own code needs no change.
// Those that are no trampolines call JavaScript through a second table, which a small host module fills.
import { closeSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import {
  Cursor,
  EXTERNAL,
  MAGIC,
  OP,
  SECTION,
  VALUE_TYPES,
  functionType,
  leb,
  section,
  sized,
  tableType,
  text,
  vector,
  type Bytes,
} from './binary.js';
import { HOST_TABLE, forwarderBody, trampolineBody, type HostFunction } from './trampolines.js';

/** The name of the custom section that holds the host module, and of the table that it fills. */
export const HOST = 'host';
const INVOKE = 'invoke_';
/** More than all that precedes Z3's function bodies, before and after linking. */
const HEAD_BYTES = 200_000;
const SECTION_HEADER_BYTES = 6;

interface Import {
  readonly name: string;
  readonly type: number;
}

/** The sections before the code, by id and in order, and where the function bodies lie in the file. */
interface Head {
  readonly sections: Map<number, Buffer>;
  readonly bodies: { readonly count: number; readonly start: number; readonly end: number };
}

/** Leaves out the names of functions, which are a seventh of the file. */
export async function readLinked(path: string): Promise<Buffer> {
  const descriptor = openSync(path, 'r');
  const cursorAt = (position: number, length: number): Cursor => {
    const bytes = Buffer.alloc(length);
    readSync(descriptor, bytes, 0, length, position);
    return new Cursor(bytes);
  };
  try {
    const head = readHead(cursorAt(0, HEAD_BYTES));
    const data = cursorAt(head.bodies.end, SECTION_HEADER_BYTES);
    if (data.number() !== SECTION.data) throw new Error(`${path} is not the expected build of Z3`);
    const end = data.number() + data.offset + head.bodies.end;
    const whole = Buffer.allocUnsafeSlow(HEAD_BYTES + end - head.bodies.start);
    const reading = fill(whole.subarray(HEAD_BYTES), descriptor, head.bodies.start);
    const linked = link(head);
    const start = HEAD_BYTES - linked.length;
    linked.copy(whole, start);
    await reading;
    return whole.subarray(start);
  } finally {
    closeSync(descriptor);
  }
}

/** In one request, which goes on while this thread is busy. `readFile` would need the thread after every chunk. */
async function fill(target: Buffer, descriptor: number, position: number): Promise<void> {
  const { bytesRead } = await promisify(read)(descriptor, target, 0, target.length, position);
  if (bytesRead === 0) throw new Error("Z3's file is cut short");
  if (bytesRead < target.length) await fill(target.subarray(bytesRead), descriptor, position + bytesRead);
}

function readHead(cursor: Cursor): Head {
  const sections = new Map<number, Buffer>();
  cursor.take(MAGIC.length);
  for (let id = cursor.number(); id !== SECTION.code; id = cursor.number()) sections.set(id, cursor.sized());
  const end = cursor.number() + cursor.offset;
  return { sections, bodies: { count: cursor.number(), start: cursor.offset, end } };
}

/** All that comes before Z3's own function bodies. */
function link({ sections, bodies }: Head): Buffer {
  const { functions, memory } = readImports(sections.get(SECTION.import)!);
  const arities = readArities(sections.get(SECTION.type)!);
  const addedTypes: Bytes[] = [];
  const addType = (signature: string): number =>
    arities.length + addedTypes.push(functionType(signature)) - 1;
  const hosted: Import[] = [];
  const host = (name: string, type: number): HostFunction => ({
    slot: hosted.push({ name, type }) - 1,
    type,
  });
  const surroundings = {
    poll: host('poll', addType('v')),
    recover: host('recover', addType('ii')),
    countdown: new Cursor(sections.get(SECTION.global)!).number(),
  };
  const addedBodies = functions.map(({ name, type }) => {
    if (!name.startsWith(INVOKE)) return sized(forwarderBody(host(name, type), arities[type]));
    const signature = name.slice(INVOKE.length);
    return sized(trampolineBody(signature, addType(signature), surroundings));
  });

  const extended = (id: number, before: Bytes[], after: Bytes[]): Buffer => {
    const old = new Cursor(sections.get(id)!);
    return section(
      id,
      leb(before.length + old.number() + after.length),
      before.flat(),
      old.rest(),
      after.flat(),
    );
  };
  const types = extended(SECTION.type, [], addedTypes);
  const changed = new Map([
    [SECTION.type, types],
    [SECTION.import, section(SECTION.import, vector([memory]))],
    [
      SECTION.function,
      extended(
        SECTION.function,
        functions.map(({ type }) => leb(type)),
        [],
      ),
    ],
    [SECTION.table, extended(SECTION.table, [], [tableType(hosted.length)])],
    [SECTION.global, extended(SECTION.global, [], [[VALUE_TYPES.i, 1, OP.const, 1, OP.end]])],
    [SECTION.export, extended(SECTION.export, [], [[...text(HOST), EXTERNAL.table, HOST_TABLE]])],
  ]);
  const code = [...leb(addedBodies.length + bodies.count), ...addedBodies.flat()];
  return Buffer.concat([
    Buffer.from(MAGIC),
    section(SECTION.custom, text(HOST), hostModule(types, hosted)),
    ...[...sections].map(([id, payload]) => changed.get(id) ?? section(id, payload)),
    Buffer.from([SECTION.code, ...leb(code.length + bodies.end - bodies.start), ...code]),
  ]);
}

function hostModule(types: Buffer, functions: readonly Import[]): Buffer {
  const imports = [
    [...text('env'), ...text(HOST), EXTERNAL.table, ...tableType(functions.length)],
    ...functions.map(({ name, type }) => [...text('env'), ...text(name), EXTERNAL.function, ...leb(type)]),
  ];
  const fillFromStart = [0, OP.const, 0, OP.end, ...vector(functions.map((_, index) => leb(index)))];
  return Buffer.concat([
    Buffer.from(MAGIC),
    types,
    section(SECTION.import, vector(imports)),
    section(SECTION.element, vector([fillFromStart])),
  ]);
}

/** Z3 imports functions, and one memory, which has flags, a minimum and a maximum. The minimum is dropped. */
function readImports(payload: Buffer): { functions: Import[]; memory: Bytes } {
  const cursor = new Cursor(payload);
  const functions: Import[] = [];
  let memory: Bytes = [];
  for (let left = cursor.number(); left > 0; left--) {
    const start = cursor.offset;
    const [, name] = [cursor.sized(), cursor.sized().toString()];
    if (cursor.number() === EXTERNAL.function) functions.push({ name, type: cursor.number() });
    else {
      cursor.number();
      const upToFlags = payload.subarray(start, cursor.offset);
      const [, maximum] = [cursor.number(), cursor.number()];
      memory = [...upToFlags, ...leb(0), ...leb(maximum)];
    }
  }
  return { functions, memory };
}

function readArities(types: Buffer): number[] {
  const cursor = new Cursor(types);
  return Array.from({ length: cursor.number() }, () => {
    const [, parameters] = [cursor.number(), cursor.sized(), cursor.sized()];
    return parameters.length;
  });
}
