import test from 'ava';
import { check, read } from '../../dist/index.js';
import { InputError } from '../../dist/support/source.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { testUnlessMissing } from '../support/programs.js';

const missing = await loadSolver({ backend: 'native' }).then(
  () => [],
  (error) => (error instanceof InputError ? ['libz3'] : Promise.reject(error)),
);

// One query that outlasts any test: the factors of a product of two large primes.
const WORD = '(_ BitVec 64)';
const wide = (name) => `((_ zero_extend 64) ${name})`;
const FACTORING = `(declare-const a ${WORD}) (declare-const b ${WORD})
  (declare-const n Int) (declare-const N Int) (define-fun .n () Int (! n :next N))
  (define-fun i () Bool (! (= n 0) :init true)) (define-fun t () Bool (! (= N (+ n 1)) :trans true))
  (define-fun p () Bool (! (or (< n 1) (distinct (bvmul ${wide('a')} ${wide('b')})
    (_ bv${(2n ** 64n - 59n) * (2n ** 63n - 25n)} 128))) :invar-property 0))`;

testUnlessMissing(missing, test, 'a worker that is inside a native call is stopped', async (t) => {
  // The engine logs once the first state is cleared, and that query comes next. A time limit stops it by the same signal.
  const controller = new AbortController();
  const onProgress = ({ kind }) => kind === 'log' && setTimeout(() => controller.abort(), 300);
  const options = { backend: 'native', engine: 'kind', signal: controller.signal, onProgress };
  const results = await check(await read(FACTORING), options);
  t.deepEqual(
    results.map(({ verdict, reason }) => [verdict, reason]),
    [['unknown', 'interrupted']],
  );
});
