// Node has WebAssembly, but TypeScript declares it only together with a browser's globals.
declare namespace WebAssembly {
  type Exports = Record<string, unknown>;
  class Module {
    constructor(bytes: Uint8Array | ArrayBuffer);
    static imports(module: Module): { name: string }[];
  }
  class Table {
    get(slot: number): (...args: number[]) => number;
  }
  class Memory {
    constructor(pages: { initial: number; maximum: number; shared: boolean });
    readonly buffer: SharedArrayBuffer;
  }
  class Instance {
    constructor(module: Module, imports: Record<string, Exports>);
    readonly exports: Exports;
  }
}
