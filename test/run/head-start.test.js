import test from 'ava';
import { execa } from 'execa';
import { MAIN, folderWith } from '../support/cli.js';

const COUNTING_THREADS = `process.on('worker', () => console.error('a thread'));`;

/** A counter that is bad at `bad`, and goes up by `step`. */
const counter = (
  width,
  step,
  bad,
) => `1 sort bitvec 1\n2 sort bitvec ${width}\n3 state 2 count\n4 zero 2\n5 init 2 3 4
6 constd 2 ${step}\n7 add 2 3 6\n8 next 2 3 7\n9 constd 2 ${bad}\n10 eq 1 3 9\n11 bad 10\n`;

async function check(t, text, ...options) {
  const cwd = folderWith(t, { 'model.btor2': text, 'count.cjs': COUNTING_THREADS });
  const args = ['--require', './count.cjs', MAIN, 'check', 'model.btor2', '--json', ...options];
  const { stdout, stderr } = await execa(process.execPath, args, { cwd, reject: false });
  return { ...JSON.parse(stdout), hadThreads: stderr.includes('a thread') };
}

test('a small circuit is decided and certified without a thread', async (t) => {
  t.like(await check(t, counter(4, 2, 7)), { verdict: 'safe', certified: true, hadThreads: false });
  t.like(await check(t, counter(4, 1, 3), '--engine', 'bmc'), {
    verdict: 'unsafe',
    engine: 'bmc',
    certified: true,
    hadThreads: false,
  });
});

test('a circuit that outlasts its head start goes to a thread', async (t) => {
  t.like(await check(t, counter(64, 1, 1500), '--engine', 'bmc'), {
    verdict: 'unsafe',
    certified: true,
    hadThreads: true,
  });
});

test('a small circuit that needs Z3 goes to a thread', async (t) => {
  t.like(await check(t, counter(4, 1, 3), '--engine', 'bmc', '--set', 'level=words'), {
    verdict: 'unsafe',
    hadThreads: true,
  });
});

test('a circuit of few words but many gates goes straight to a thread', async (t) => {
  const product = `1 sort bitvec 1\n2 sort bitvec 160\n3 input 2\n4 input 2\n5 mul 2 3 4\n6 state 2\n7 next 2 6 5\n8 one 1\n9 bad 8\n`;
  t.like(await check(t, product, '--engine', 'bmc'), { verdict: 'unsafe', hadThreads: true });
});
