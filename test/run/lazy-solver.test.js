import test from 'ava';
import { compileSolver, readSolver } from '../../dist/solvers/smt/embedded/module.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { decide, vmt } from '../support/engine.js';

const bytes = await readSolver();
let isLoaded = false;
await loadSolver({
  awaitModule() {
    isLoaded = true;
    return compileSolver(bytes);
  },
});

const counter = (property) =>
  vmt(`(declare-fun x () Int) (define-fun .x () Int (! x :next y))
    (define-fun .init () Bool (! (= x 0) :init true))
    (define-fun .trans () Bool (! (= y (+ x 1)) :trans true))
    (define-fun p () Bool (! ${property} :invar-property 0))`);

test('a bug that simulation finds is certified before Z3 has loaded, and a proof then loads it', async (t) => {
  t.is((await decide('guess', counter('(< x 2)'))).verdict, 'unsafe');
  t.false(isLoaded);
  t.is((await decide('guess', counter('(>= x 0)'))).verdict, 'safe');
  t.true(isLoaded);
});
