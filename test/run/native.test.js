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
  (define-fun i () Bool (! true :init true)) (define-fun t () Bool (! true :trans true))
  (define-fun p () Bool (! (distinct (bvmul ${wide('a')} ${wide('b')}) (_ bv${(2n ** 64n - 59n) * (2n ** 63n - 25n)} 128))
    :invar-property 0))`;

testUnlessMissing(
  missing,
  test,
  'a worker that is inside a native call is stopped at the time limit',
  async (t) => {
    const results = await check(await read(FACTORING), { backend: 'native', engine: 'kind', timeout: 1 });
    t.deepEqual(
      results.map(({ verdict, reason }) => [verdict, reason]),
      [['unknown', 'the time limit of 1 s was reached']],
    );
  },
);
