/** The system has something that the engine cannot handle, or is too large. The message goes into the reason for `unknown`. */
export class Unsupported extends Error {}

/** The work's result, or undefined if it throws an error of this kind. */
export function unless<T>(kind: abstract new (...args: never[]) => Error, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}
