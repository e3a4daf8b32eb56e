// The entry of a thread that supervises its parent's native calls, where no other thread does.
import { workerData } from 'node:worker_threads';
import { supervise } from './supervise.js';
import { Watch } from './watch.js';

supervise(new Watch(workerData as SharedArrayBuffer));
