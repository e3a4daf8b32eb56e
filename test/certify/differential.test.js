import test from 'ava';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { compare } from '../support/differential.js';
import { testUnlessMissing } from '../support/programs.js';

const MODELS = 20;
/** A lambda in Z3's model, pruning on a wrong `unsat`, and ground datatypes in a finite instance. */
const ONCE_FAULTY = [1552, 5895, 16274];

const missing = await loadSolver({ backend: 'native' }).then(
  () => [],
  () => ['libz3'],
);

for (const [position, backend] of ['embedded', 'native'].entries()) {
  const title = `check and certify agree with enumeration on the ${backend} back end`;
  testUnlessMissing(backend === 'native' ? missing : [], test.serial, title, async (t) => {
    process.env.VMTKIT_TEST_BACKEND = backend;
    await loadSolver({ backend });
    const outcomes = [];
    for (let seed = 1; seed <= MODELS; seed++) outcomes.push(...(await compare(position * MODELS + seed)));
    for (const seed of ONCE_FAULTY) outcomes.push(...(await compare(seed)));
    t.deepEqual(
      outcomes.filter(({ outcome }) => outcome === 'wrong' || outcome === 'fault'),
      [],
    );
    const decided = outcomes.filter(({ outcome }) => outcome === 'right');
    t.true(decided.length > 0.8 * outcomes.length);
    t.is(
      new Set(decided.map(({ what, expected }) => `${what} ${expected}`)).size,
      7,
      'every kind of answer occurs',
    );
  });
}
