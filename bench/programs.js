// Times the engines for programs on generated ones: `node bench/programs.js [loops|chain|compiled] [SECONDS]`.
// A time is that of the whole command, start-up and certification included. The lazy annotation paper
// compares the time in the invariant generator alone, so that is given too.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import * as compiled from './families/compiled.js';
import { chainOfProcedures, manyLoops } from './families/programs.js';

const MAIN = join(import.meta.dirname, '..', 'dist', 'bundles', 'vmtkit.cjs');
const [only, limit = '60'] = process.argv.slice(2);

function check(program, engine) {
  const start = performance.now();
  const options = ['check', '-', '--from', 'boogie', '--json', '--engine', engine, '--timeout', limit];
  const { stdout, stderr } = spawnSync(process.execPath, [MAIN, ...options], {
    input: program,
    encoding: 'utf8',
  });
  if (stdout === '') throw new Error(stderr);
  const { verdict, stats } = JSON.parse(stdout);
  return { verdict, seconds: Number(((performance.now() - start) / 1000).toFixed(2)), stats };
}

const EXPERIMENTS = {
  loops: () => {
    const startUp = check('procedure p(x: int) { assume x > 1; assert x > 0; }', 'lazy').seconds;
    return [20, 80].flatMap((loops) =>
      [false, true].map((sentinels) => {
        const [lazy, eager] = ['lazy', 'eager'].map((engine) =>
          check(manyLoops(loops, { sentinels }), engine),
        );
        const ratio = ((eager.seconds - startUp) / (lazy.seconds - startUp)).toFixed(1);
        return {
          loops,
          sentinels,
          lazy: `${lazy.verdict} ${lazy.seconds} s`,
          eager: `${eager.verdict} ${eager.seconds} s`,
          'eager / lazy, without start-up': eager.verdict === 'unknown' ? `over ${ratio}` : ratio,
          'in the generator': `${lazy.stats.innerSeconds ?? 0} s against ${eager.stats.innerSeconds ?? '?'} s`,
        };
      }),
    );
  },
  chain: () =>
    [5, 10, 20, 30, 40].map((procedures) => {
      const { verdict, seconds, stats } = check(chainOfProcedures(procedures), 'summaries');
      return { procedures, verdict, seconds, lemmas: stats.lemmas };
    }),
  compiled: () =>
    Object.entries(compiled).flatMap(([family, programOf]) =>
      [2, 20].map((objects) => {
        const { verdict, seconds } = check(programOf(objects), 'auto');
        return { family, objects, verdict, seconds };
      }),
    ),
};

if (only !== undefined && !Object.hasOwn(EXPERIMENTS, only)) {
  console.error('usage: node bench/programs.js [loops|chain|compiled] [SECONDS]');
  process.exit(2);
}
for (const name of only ? [only] : Object.keys(EXPERIMENTS)) console.table(EXPERIMENTS[name]());
