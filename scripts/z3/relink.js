// Makes our copy of Z3's module from that of the z3-solver package; docs/solver.md says what changes and why.
import { ok } from 'node:assert';
import {
  EXTERNAL,
  Reader,
  SECTION,
  TYPE,
  Writer,
  readFunctionNames,
  readSections,
  writeSections,
} from './binary.js';
import { withoutDeadCode } from './dead-code.js';
import { OP, instruction, readInstruction, writeInstruction } from './instructions.js';
import { withoutInvokes } from './invokes.js';
import { patch } from './patches.js';

/** Globals of this build: C's stack pointer, and the address of the thread's `__THREW__`. */
const STACK_POINTER = 0;
const FLAG_ADDRESS = 12;
/** A tick is a call of a function with invokes, or a round of a loop with some. */
const TICKS_BETWEEN_POLLS = 1600;

/** `isWanted` tells by its name whether an export is kept. */
export function relink(bytes, isWanted) {
  const sections = readSections(bytes);
  const module = readModule(sections);
  patch(module.functions, readFunctionNames(bytes));
  addHooks(module);
  const kept = (items, isKept) => items.filter(isKept).map((item, index) => Object.assign(item, { index }));
  const exports = module.exports.filter(({ name }) => isWanted(name));
  const isExported = (global) =>
    exports.some(({ kind, item }) => kind === EXTERNAL.global && module.globals[item] === global);
  const globals = kept(module.globals, (global) => !global.isConstant || isExported(global));
  const imported = module.functions.filter(({ name, invokes }) => name && invokes === undefined);
  // The hooks come first, where their indices are short.
  const defined = [
    ...module.functions.filter(({ code }) => code),
    ...module.functions.filter(({ body }) => body),
  ];
  kept([...imported, ...defined], () => true);
  const indexOf = (original) => module.functions[original].index;
  const replace = (id, write) => sections.set(id, write(new Writer()).written);
  const constant = (value, out) => out.byte(OP.const).signed(value).byte(OP.end);

  replace(SECTION.import, (out) =>
    out.vector([...imported, module.memory], ({ name, type, limits }) => {
      out.sized(Buffer.from('env')).sized(Buffer.from(name));
      // The memory's minimum is dropped, so that it fits under a limit on address space.
      if (limits) out.byte(EXTERNAL.memory).byte(limits.flags).number(0).number(limits.maximum);
      else out.byte(EXTERNAL.function).number(type);
    }),
  );
  replace(SECTION.function, (out) => out.vector(defined, ({ type }) => out.number(type)));
  replace(SECTION.global, (out) =>
    out.vector(globals, ({ isConstant, value }) =>
      constant(value, out.byte(TYPE.i32).byte(Number(!isConstant))),
    ),
  );
  replace(SECTION.export, (out) =>
    out.vector(exports, ({ name, kind, item }) => {
      const items = { [EXTERNAL.function]: module.functions, [EXTERNAL.global]: module.globals }[kind];
      out
        .sized(Buffer.from(name))
        .byte(kind)
        .number(items?.[item].index ?? item);
    }),
  );
  replace(SECTION.start, (out) => out.number(indexOf(new Reader(sections.get(SECTION.start)).number())));
  replace(SECTION.element, (out) =>
    constant(1, out.bytes([1, 0])).vector(module.table.slice(1), (target) => out.number(indexOf(target))),
  );
  replace(SECTION.code, (out) =>
    out.vector(defined, (one) => out.sized(writeBody(one.body ? rewritten(one, module) : one, module))),
  );
  return writeSections(sections);
}

function readModule(sections) {
  const all = (id, readItem) => new Reader(sections.get(id)).vector(readItem);
  const text = (reader) => reader.sized().toString();
  const constant = (reader) => {
    const [first, second] = [readInstruction(reader), readInstruction(reader)];
    ok(first.op === OP.const && second.op === OP.end, 'an initial value is no i32');
    return first.a;
  };
  const types = all(SECTION.type, (reader) => {
    reader.byte();
    return { parameters: [...reader.sized()], results: [...reader.sized()] };
  });
  const imports = all(SECTION.import, (reader) => {
    const [, name] = [text(reader), text(reader)];
    if (reader.byte() === EXTERNAL.function) return { name, type: reader.number() };
    return { name, limits: { flags: reader.byte(), minimum: reader.number(), maximum: reader.number() } };
  });
  const bodies = all(SECTION.code, (reader) => reader.sized());
  const defined = all(SECTION.function, (reader) => reader.number()).map((type, i) => ({
    type,
    body: bodies[i],
  }));
  const [table] = all(SECTION.element, (reader) => {
    ok(reader.byte() === 0 && constant(reader) === 1, 'the table is not filled from slot 1');
    return [undefined, ...reader.vector(() => reader.number())];
  });
  const module = {
    types,
    table,
    functions: [...imports.filter(({ limits }) => !limits), ...defined],
    memory: imports.find(({ limits }) => limits),
    globals: all(SECTION.global, (reader) => ({
      type: reader.byte(),
      isConstant: reader.byte() === 0,
      value: constant(reader),
    })),
    exports: all(SECTION.export, (reader) => ({
      name: text(reader),
      kind: reader.byte(),
      item: reader.number(),
    })),
    flagAddress: FLAG_ADDRESS,
  };
  for (const one of imports.filter(({ name }) => name.startsWith('invoke_')))
    one.invokes = typeIndex(types, types[one.type].parameters.slice(1), types[one.type].results);
  return module;
}

function typeIndex(types, parameters, results) {
  const index = types.findIndex(
    (type) => `${type.parameters}:${type.results}` === `${parameters}:${results}`,
  );
  ok(index >= 0, 'a type is missing');
  return index;
}

/** The imports `poll` and `caught`, which src/solvers/smt/embedded/instantiate.ts supplies, and what calls them. */
function addHooks(module) {
  const { types, functions, globals } = module;
  const add = (one) => functions.push({ type: typeIndex(types, [], []), ...one }) - 1;
  const steps = (...pairs) => pairs.map(([op, a]) => instruction(op, a));
  const [poll, caught] = [add({ name: 'poll' }), add({ name: 'caught' })];
  const countdown = globals.push({ isConstant: false, value: 1 }) - 1;
  module.recover = add({
    type: typeIndex(types, [TYPE.i32], [TYPE.i32]),
    code: steps([OP.localGet, 0], [OP.globalSet, STACK_POINTER], [OP.call, caught], [OP.const, 1], [OP.end]),
  });
  const pollAgain = add({
    code: steps([OP.const, TICKS_BETWEEN_POLLS], [OP.globalSet, countdown], [OP.call, poll], [OP.end]),
  });
  module.tick = [
    ...steps([OP.globalGet, countdown], [OP.const, 1], [OP.subtract], [OP.globalSet, countdown]),
    ...steps([OP.globalGet, countdown], [OP.isZero], [OP.if, -TYPE.none], [OP.call, pollAgain], [OP.end]),
  ];
}

function rewritten({ type, body, edit }, module) {
  const reader = new Reader(body);
  const locals = reader.vector(() => ({ count: reader.number(), type: reader.byte() }));
  const original = [];
  while (!reader.isAtEnd) original.push(readInstruction(reader));
  const first = locals.reduce((sum, { count }) => sum + count, module.types[type].parameters.length);
  const added = { flag: first, stackPointer: first + 1, slot: first + 2 };
  const code = withoutInvokes(edit?.(original) ?? original, module, added);
  if (!code.some(({ op }) => op === OP.try)) return { locals, code: withoutDeadCode(code) };
  return {
    locals: [...locals, { count: Object.keys(added).length, type: TYPE.i32 }],
    code: withoutDeadCode(withBookkeeping(code, module.tick, added.stackPointer)),
  };
}

/** Counts ticks, and keeps in a local the stack pointer that a handler has to restore. */
function withBookkeeping(code, tick, local) {
  const ticking = new Set();
  const open = [];
  for (const step of code) {
    if (step.op === OP.try) ticking.add(open.findLast(({ op }) => op === OP.loop));
    if ([OP.block, OP.loop, OP.if, OP.try].includes(step.op)) open.push(step);
    else if (step.op === OP.end) open.pop();
  }
  const out = [...tick, instruction(OP.globalGet, STACK_POINTER), instruction(OP.localSet, local)];
  for (const step of code) {
    if (step.op === OP.globalSet && step.a === STACK_POINTER) out.push(instruction(OP.localTee, local));
    out.push(step);
    if (step.op === OP.loop && ticking.has(step)) out.push(...tick);
  }
  return out;
}

function writeBody({ locals = [], code }, { functions, globals }) {
  const out = new Writer();
  out.vector(locals, ({ count, type }) => out.number(count).byte(type));
  for (const step of code) {
    const { op, a } = step;
    const items =
      op === OP.call ? functions : op === OP.globalGet || op === OP.globalSet ? globals : undefined;
    writeInstruction(items ? instruction(op, items[a].index) : step, out);
  }
  return out.written;
}
