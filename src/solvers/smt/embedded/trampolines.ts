// Emscripten sends every C++ call that may throw through a JavaScript import `invoke_<signature>`, which
// costs more than the call. These are the same functions in WebAssembly. As Z3 runs through them all
// the time, they also call `poll` now and then, which lets a synchronous call be paused and cancelled.
import { OP, VALUE_TYPES, leb, type Bytes } from './binary.js';

const CALLS_BETWEEN_POLLS = 2000;
/** The linker makes C's stack pointer the first global. */
const STACK_POINTER = 0;
const Z3_TABLE = 0;
export const HOST_TABLE = 1;
const NO_RESULT = 0x40;
const NO_LOCALS = 0;
const ZEROS: Record<string, Bytes> = {
  v: [],
  i: [0x41, 0],
  j: [0x42, 0],
  f: [0x43, 0, 0, 0, 0],
  d: [0x44, 0, 0, 0, 0, 0, 0, 0, 0],
};

export interface Hooks {
  poll(): void;
  /** Called with the saved stack pointer when a call throws. Says whether it was a C++ exception. */
  recover(stackPointer: number): boolean;
}

/** A JavaScript function, by its place in the host table and the index of its type. */
export interface HostFunction {
  readonly slot: number;
  readonly type: number;
}

export interface Surroundings extends Record<keyof Hooks, HostFunction> {
  /** The global that counts down to the next poll. */
  readonly countdown: number;
}

/** Local 0 is the target's slot; its arguments follow, and then the saved stack pointer. */
export function trampolineBody(
  signature: string,
  targetType: number,
  { poll, recover, countdown }: Surroundings,
): Bytes {
  const saved = signature.length;
  const counter = leb(countdown);
  return [
    [1, 1, VALUE_TYPES.i],
    [OP.globalGet, ...counter, OP.const, 1, OP.subtract, OP.globalSet, ...counter],
    [OP.globalGet, ...counter, OP.isZero, OP.if, NO_RESULT],
    [OP.const, ...leb(CALLS_BETWEEN_POLLS), OP.globalSet, ...counter, ...callOf(poll), OP.end],
    [OP.globalGet, STACK_POINTER, OP.localSet, saved],
    [OP.try, NO_RESULT, ...locals(1, saved), OP.localGet, 0],
    [OP.callIndirect, ...leb(targetType), Z3_TABLE, OP.return],
    [OP.catchAll, OP.localGet, saved, ...callOf(recover)],
    [OP.isZero, OP.if, NO_RESULT, OP.rethrow, 1, OP.end, OP.end],
    [...ZEROS[signature[0]], OP.end],
  ].flat();
}

/** Passes its arguments on to JavaScript. */
export function forwarderBody(target: HostFunction, arity: number): Bytes {
  return [NO_LOCALS, ...locals(0, arity), ...callOf(target), OP.end];
}

function callOf({ slot, type }: HostFunction): Bytes {
  return [OP.const, ...leb(slot), OP.callIndirect, ...leb(type), HOST_TABLE];
}

function locals(from: number, to: number): Bytes {
  return Array.from({ length: to - from }, (_, i) => [OP.localGet, from + i]).flat();
}
