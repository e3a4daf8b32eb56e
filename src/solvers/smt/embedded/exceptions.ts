// The part of the C++ exception ABI that Emscripten leaves to JavaScript. The module unwinds by itself.
import type { RawExports } from './marshal.js';

/** The header that precedes a thrown object: where its fields are, in bytes from that object. */
const HEADER = { type: -20, destructor: -16, isCaught: -12, isRethrown: -11, adjusted: -8 };
/** The imports that find a handler are named by their number of types, plus two. */
const HANDLER_ARITIES = [2, 3, 4, 5, 7, 8];

/** `unwind` throws. The exports are there only once the imports have been given. */
export function exceptionImports(
  memory: DataView,
  exports: () => RawExports,
  unwind: () => never,
): Record<string, (...args: number[]) => unknown> {
  const beingHandled: number[] = [];
  let inFlight = 0;
  let uncaught = 0;
  const setWord = (address: number, value: number): void => memory.setInt32(address, value, true);
  const raise = (object: number): never => {
    inFlight = object;
    return unwind();
  };

  /** Gives the object, and as a second result the first of the types that catches it, or else its own. */
  function findHandler(...types: number[]): number {
    const { __cxa_can_catch: canCatch, _emscripten_tempret_set: setSecondResult } = exports();
    const object = inFlight;
    const own = object && memory.getInt32(object + HEADER.type, true);
    if (object) setWord(object + HEADER.adjusted, object);
    const catches = (type: number): boolean =>
      type === 0 || type === own || canCatch(type, own, object + HEADER.adjusted) !== 0;
    setSecondResult(own && (types.find(catches) || own));
    return object;
  }

  return {
    ...Object.fromEntries(
      HANDLER_ARITIES.map((arity) => [`__cxa_find_matching_catch_${arity}`, findHandler]),
    ),
    llvm_eh_typeid_for: (type) => type,
    __cxa_uncaught_exceptions: () => uncaught,
    __resumeException: (object) => raise(inFlight || object),
    __cxa_throw(object, type, destructor) {
      setWord(object + HEADER.type, type);
      setWord(object + HEADER.destructor, destructor);
      setWord(object + HEADER.adjusted, 0);
      memory.setUint8(object + HEADER.isCaught, 0);
      uncaught++;
      raise(object);
    },
    __cxa_rethrow() {
      const object = beingHandled.at(-1)!;
      memory.setUint8(object + HEADER.isRethrown, 1);
      memory.setUint8(object + HEADER.isCaught, 0);
      uncaught++;
      raise(object);
    },
    __cxa_begin_catch(object) {
      if (!memory.getUint8(object + HEADER.isCaught)) uncaught--;
      memory.setUint8(object + HEADER.isCaught, 1);
      memory.setUint8(object + HEADER.isRethrown, 0);
      beingHandled.push(object);
      exports().__cxa_increment_exception_refcount(object);
      return exports().__cxa_get_exception_ptr(object);
    },
    __cxa_end_catch() {
      // This frees the object, unless it has been rethrown.
      exports().__cxa_decrement_exception_refcount(beingHandled.pop()!);
      inFlight = 0;
    },
  };
}
