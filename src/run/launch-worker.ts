// What a worker thread starts with. Its first message comes when V8's flags are settled, and names its first task.
import { fileURLToPath } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { runBundle } from './code-cache.js';

parentPort!.once('message', ({ use }: { use: string }) =>
  runBundle(fileURLToPath(new URL('../bundles/worker.code.js', import.meta.url)), `worker-${use}`),
);
