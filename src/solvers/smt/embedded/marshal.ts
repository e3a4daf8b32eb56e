// Passes strings and arrays to the WebAssembly exports through a reused piece of their memory.
import { SIGNATURES, type Kind, type Z3 } from '../api.js';

export type RawExports = Record<string, (...args: number[]) => number>;
type Argument = number | string | number[];

const SCALARS: readonly Kind[] = ['handle', 'unsigned', 'int', 'double', 'bool', 'void'];

export function bindExports(raw: RawExports, memory: ArrayBufferLike): Z3 {
  const bytes = Buffer.from(memory);
  const words = new Int32Array(memory);
  let scratch = 0;
  let capacity = 0;

  function reserve(args: readonly Argument[]): void {
    let needed = 0;
    for (const arg of args) if (typeof arg !== 'number') needed += 4 * (arg.length + 1);
    if (needed <= capacity) return;
    raw.free(scratch);
    capacity = 2 * needed;
    scratch = raw.malloc(capacity);
  }

  function wrap(call: RawExports[string], [result, ...parameters]: readonly Kind[]): unknown {
    const out = parameters.indexOf('out');
    return (...args: Argument[]): number | string => {
      reserve(args);
      let free = scratch;
      const passed = args.map((arg) => {
        if (typeof arg === 'number') return arg;
        const address = free;
        free += 4 * (arg.length + 1);
        if (typeof arg === 'string') bytes[address + bytes.write(arg, address, 4 * arg.length)] = 0;
        else for (let i = 0; i < arg.length; i++) words[(address >> 2) + i] = arg[i];
        return address;
      });
      const value = call(...passed);
      if (out >= 0) {
        const filled = args[out] as number[];
        for (let i = 0; i < filled.length; i++) filled[i] = words[(passed[out] >> 2) + i];
      }
      if (result !== 'string') return value;
      let end = value;
      while (bytes[end] !== 0) end++;
      return bytes.toString('latin1', value, end);
    };
  }

  const bound = Object.entries<readonly Kind[]>(SIGNATURES).map(([name, kinds]) => {
    const call = raw[`Z3_${name}`];
    return [name, kinds.every((kind) => SCALARS.includes(kind)) ? call : wrap(call, kinds)];
  });
  return Object.fromEntries(bound) as Z3;
}
