// vmtkit and its peers. A tool's `run` gives a verdict with its cost, or undefined for a file that it cannot take.
// The translation that a peer needs is not timed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { detectFormat } from '../../dist/formats/detect.js';
import { VMTKIT, findProgram, inScratchFolder, measure } from './measure.js';

const GRACE_SECONDS = 2;
const VERDICTS = { 0: 'safe', 10: 'unsafe', 30: 'unknown' };

function vmtkit(...options) {
  return {
    isInstalled: true,
    async run(file, seconds, asksTermination) {
      const question = asksTermination ? ['--termination'] : [];
      const run = await measure(
        [...VMTKIT, 'check', file, '--json', '--timeout', `${seconds}`, ...question, ...options],
        seconds + GRACE_SECONDS,
      );
      const results = run.stdout
        .split('\n')
        .filter((line) => line.startsWith('{'))
        .map((line) => JSON.parse(line));
      // Properties that are proved together report one certification.
      const certifications = new Set(results.map(({ stats }) => stats.certificationSeconds ?? 0));
      return {
        ...run,
        verdict: VERDICTS[run.exitCode] ?? 'error',
        certificationSeconds: [...certifications].reduce((sum, one) => sum + one, 0),
      };
    },
  };
}

function peer(program, { takes, translation, command, safe, unsafe }) {
  const run = (file, seconds, asksTermination) =>
    inScratchFolder(async (folder) => {
      const input = translation?.(file) ? join(folder, translation(file)) : file;
      if (
        asksTermination ||
        !takes.test(file) ||
        (input !== file && (await measure([...VMTKIT, 'convert', file, '-o', input])).exitCode !== 0)
      )
        return undefined;
      const result = await measure([program, ...command(input, seconds)], seconds + GRACE_SECONDS);
      return {
        ...result,
        verdict: safe.test(result.stdout) ? 'safe' : unsafe?.test(result.stdout) ? 'unsafe' : 'unknown',
      };
    });
  return { isInstalled: program !== undefined, run };
}

export const TOOLS = {
  vmtkit: vmtkit(),
  z3: peer(findProgram('z3'), {
    takes: /\.(vmt|smt2|moxi|btor2?)$/,
    translation: (file) => detectFormat(readFileSync(file, 'utf8')) !== 'horn' && 'model.smt2',
    command: (input, seconds) => [`-T:${seconds}`, 'fp.engine=spacer', input],
    safe: /^sat\s*$/,
    unsafe: /^unsat\s*$/,
  }),
  abc: peer(findProgram('berkeley-abc', 'abc'), {
    takes: /\.a[ai]g$/,
    translation: () => 'model.aig',
    command: (input, seconds) => ['-q', `read ${input}; logic; undc; strash; zero; fold; pdr -T ${seconds}`],
    safe: /Property proved/,
    unsafe: /was asserted in frame/,
  }),
  dprove: peer(findProgram('berkeley-abc', 'abc'), {
    takes: /\.a[ai]g$/,
    translation: () => 'model.aig',
    command: (input) => ['-q', `read ${input}; logic; undc; strash; zero; fold; dprove`],
    safe: /Networks are equivalent/,
    unsafe: /Networks are not equivalent|was asserted in frame/i,
  }),
  // Only its proofs count: its errors may be for want of an invariant.
  boogie: peer(findProgram('boogie'), {
    takes: /\.bpl$/,
    command: (input, seconds) => ['/infer:j', `/timeLimit:${seconds}`, input],
    safe: /finished with [1-9]\d* verified, 0 errors$/m,
  }),
};

/** Beside the names of `TOOLS`: `native`, and `engine:NAME` for one engine of vmtkit. */
export function toolNamed(name) {
  if (name === 'native') return vmtkit('--backend', 'native');
  return name.startsWith('engine:') ? vmtkit('--engine', name.slice('engine:'.length)) : TOOLS[name];
}
