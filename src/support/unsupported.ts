/** The system has something that the engine cannot handle, or is too large. The message goes into the reason for `unknown`. */
export class Unsupported extends Error {}
