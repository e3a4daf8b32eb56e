// Runs one of the analyses in a worker, so that a time limit or a signal can end it.
import { InputError } from '../support/source.js';
import type { Analyses } from './analyses.js';
import { Codec } from './codec.js';
import { withinLimits, type Limits } from './limits.js';
import type { Workers } from './workers.js';

/** Undefined if a limit ends it before it has an answer. */
export function analyse<Name extends keyof Analyses>(
  workers: Workers,
  name: Name,
  input: Parameters<Analyses[Name]>[0],
  limits: Limits,
  seed: number = 0,
): Promise<ReturnType<Analyses[Name]> | undefined> {
  type Answer = ReturnType<Analyses[Name]> | undefined;
  const run = (stop: AbortSignal): Promise<Answer> =>
    new Promise((resolve, reject) => {
      if (stop.aborted) return resolve(undefined);
      const codec = new Codec();
      const thread = workers.take();
      let answer: Answer;
      thread.assign({ type: 'analysis', name, input: codec.pack(input), seed }, (message) => {
        if (message.type === 'answer') answer = codec.unpack(message.answer) as Answer;
        if (message.type === 'refusal') reject(new InputError(message.code, message.text));
        if (message.type === 'fault' || message.type === 'unloadable') reject(new Error(message.text));
        if (message.type === 'done') resolve(answer);
      });
      stop.addEventListener('abort', () => thread.cancel());
    });
  return withinLimits(limits, run);
}
