// Emscripten compiles a C++ call that may throw to
//   __THREW__ = 0; invoke_<signature>(slot, ...arguments); threw = __THREW__; __THREW__ = 0;
// where the import `invoke_` calls the table's slot inside a JavaScript `try`. Here that becomes a plain call inside
// WebAssembly's own `try`, and the flag becomes a local. Code that does not have this form stops the build.
import { ok } from 'node:assert';
import { OP, SHAPES, instruction, zeroOf } from './instructions.js';

/** What a value is known to be, if it is no constant. */
const FLAG_ADDRESS = 'address';
const FLAG = 'flag';
const DROP = instruction(OP.drop);
const NOTHING = { value: undefined, end: -1 };

/**
 * `added` numbers three more locals. The result has dropped values and dead locals, which dead-code.js removes.
 * It follows constants within straight-line code only.
 */
export function withoutInvokes(code, module, added) {
  // Where the flag's address was computed in an earlier block, the flag stays in memory.
  return rewriteAll(code, module, added, true) ?? rewriteAll(code, module, added, false);
}

function rewriteAll(code, module, added, isFlagLocal) {
  const out = [];
  /** By position in `out`: an instruction that takes the value made there off the stack again. */
  const takers = new Map();
  const locals = new Map();
  let stack = [];
  let awaitsFlag = false;
  let lastInvoke = -1;
  const pop = () => stack.pop() ?? NOTHING;
  const push = (value) => stack.push({ value, end: out.length - 1 });
  const divert = ({ end }, taker = DROP) => {
    ok(end >= 0 && !takers.has(end), 'an operand of an invoke comes from another block');
    takers.set(end, taker);
  };
  const emit = (step, value) => {
    out.push(step);
    push(value);
  };
  const apply = (step, takes, gives) => {
    stack.length = Math.max(0, stack.length - takes);
    out.push(step);
    if (gives > 0) push(undefined);
  };

  function invoke(type) {
    const { parameters, results } = module.types[type];
    stack.length = Math.max(0, stack.length - parameters.length);
    const slot = pop();
    const target = module.table[slot.value];
    const isDirect = target !== undefined && module.functions[target].type === type;
    divert(slot, isDirect ? DROP : instruction(OP.localSet, added.slot));
    const call = isDirect
      ? [instruction(OP.call, target)]
      : [instruction(OP.localGet, added.slot), instruction(OP.callIndirect, type)];
    // Nested invokes would overwrite the slot.
    ok(!awaitsFlag && slot.end > lastInvoke, 'two invokes overlap');
    const recover = [instruction(OP.localGet, added.stackPointer), instruction(OP.call, module.recover)];
    const handler = isFlagLocal
      ? [...recover, instruction(OP.localSet, added.flag)]
      : [instruction(OP.globalGet, module.flagAddress), ...recover, instruction(OP.store, 2, 0)];
    out.push(
      instruction(OP.const, 0),
      instruction(OP.localSet, added.flag),
      instruction(OP.try, type),
      ...call,
    );
    out.push(instruction(OP.catchAll), ...handler, ...results.map(zeroOf), instruction(OP.end));
    if (results.length > 0) push(undefined);
    for (const [local, value] of locals) if (value === FLAG) locals.delete(local);
    [awaitsFlag, lastInvoke] = [isFlagLocal, out.length - 1];
  }

  /** False where the step needs no special care. */
  function rewrite(step) {
    const { op, a, b } = step;
    const [under, top] = [stack.at(-2), stack.at(-1)];
    if (op === OP.const) emit(step, a);
    else if (op === OP.globalGet && module.globals[a].isConstant)
      emit(instruction(OP.const, module.globals[a].value), module.globals[a].value);
    else if (op === OP.globalGet && a === module.flagAddress && isFlagLocal) emit(step, FLAG_ADDRESS);
    else if (op === OP.localGet)
      emit(locals.get(a) === FLAG ? instruction(op, added.flag) : step, locals.get(a));
    else if (op === OP.localSet || op === OP.localTee) {
      locals.set(a, pop().value);
      out.push(step);
      if (op === OP.localTee) push(locals.get(a));
    } else if (op === OP.add && typeof under?.value === 'number' && typeof top.value === 'number') {
      const sum = (under.value + top.value) | 0;
      [pop(), pop()].forEach((operand) => divert(operand));
      emit(instruction(OP.const, sum), sum);
    } else if (op === OP.store && under?.value === FLAG_ADDRESS) {
      ok(top.value === 0 && b === 0, '__THREW__ is set');
      [pop(), pop()].forEach((operand) => divert(operand));
    } else if (op === OP.load && top?.value === FLAG_ADDRESS) {
      ok(awaitsFlag && b === 0, '__THREW__ is read after no invoke');
      divert(pop());
      emit(instruction(OP.localGet, added.flag), FLAG);
      awaitsFlag = false;
    } else if ((op === OP.equal || op === OP.unequal) && under?.value === FLAG && top.value === 1) {
      divert(pop());
      if (op === OP.unequal) apply(instruction(OP.isZero), 1, 1);
    } else if (op === OP.call && module.functions[a].invokes !== undefined)
      invoke(module.functions[a].invokes);
    else return false;
    return true;
  }

  for (const step of code) {
    if (rewrite(step)) continue;
    const { op, a } = step;
    if (op === OP.call || op === OP.callIndirect) {
      const { parameters, results } = module.types[op === OP.call ? module.functions[a].type : a];
      apply(step, parameters.length + Number(op === OP.callIndirect), results.length);
    } else if (SHAPES[op].takes >= 0) apply(step, SHAPES[op].takes, SHAPES[op].gives);
    else {
      if (awaitsFlag) return undefined;
      out.push(step);
      stack = [];
      if (op !== OP.block && op !== OP.brIf) locals.clear();
    }
  }
  const result = [];
  out.forEach((step, position) => {
    result.push(step);
    if (takers.has(position)) result.push(takers.get(position));
  });
  return result;
}
