import test from 'ava';
import { execa } from 'execa';
import { showTerm } from '../../dist/smtlib/printer.js';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { satisfy } from '../../dist/certify/satisfy.js';
import { queriesOf } from '../../dist/certify/queries.js';
import { sourceOfText } from '../../dist/support/source.js';
import { writeCertificate } from '../../dist/formats/vmt/certificate.js';
import { readCertificate } from '../../dist/formats/vmt/read-certificate.js';
import { Deadline } from '../../dist/support/deadline.js';
import { Random } from '../../dist/support/random.js';
import { secondOpinion } from '../../dist/run/second-opinion.js';
import { decide, useSolver, vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';

test.before(useSolver);
const forever = Deadline.after(Infinity);
const SET = '(Array Node Bool)';
const TABLE = `(Array Node ${SET})`;
const [NONE, EVERY] = [false, true].map((value) => `((as const ${SET}) ${value})`);

// Unsafe where there is one node.
const ONE_VISIT = `(declare-sort Node 0) (declare-const n Node)
  (declare-const seen ${SET}) (define-fun .seen () ${SET} (! seen :next Seen))
  (declare-const idle Bool) (define-fun .idle () Bool (! idle :next Idle))
  (define-fun i () Bool (! (and idle (= seen ${NONE})) :init true))
  (define-fun t () Bool (! (and idle (not Idle) (= Seen (store seen n true))) :trans true))
  (define-fun p () Bool (! (distinct seen ${EVERY}) :invar-property 0))`;
const FALSE_PROOF = `${ONE_VISIT} (define-fun .inv () Bool (! (and (=> idle (= seen ${NONE})) (distinct seen ${EVERY}))
  :invar-property 1 :certifies 0 :induction-depth 1))`;

function claimOf(modelText, certificateText) {
  const { system } = vmt(modelText);
  return { system, certificate: readCertificate(sourceOfText('cert', certificateText), system) };
}

test('an invariant that needs a sort to be large is invalid', (t) => {
  t.regex(checkCertificate(claimOf(ONE_VISIT, FALSE_PROOF), forever).reason, /^consecution .* fails$/);
});

for (const solver of ['z3', 'cvc5']) {
  testWith([solver], `${solver} finds the same in the written obligations`, async (t) => {
    const claim = claimOf(ONE_VISIT, FALSE_PROOF);
    const own = async () => checkCertificate(claim, forever);
    t.is((await secondOpinion(queriesOf(claim), solver, { startedAt: 0 }, own)).kind, 'invalid');
  });
}

test('the run that fills an array is found, and its certificate is valid', async (t) => {
  const model = vmt(ONE_VISIT);
  const { verdict, evidence } = await decide('guess', model);
  t.is(verdict, 'unsafe');
  t.is(
    checkCertificate(claimOf(ONE_VISIT, writeCertificate(model.system, 0, evidence)), forever).kind,
    'valid',
  );
});

/** A closed formula about arrays over the two nodes `n0` and `n1`, and whether it holds if `flag` does. */
function randomFact(random) {
  const cell = (levels, depth) =>
    levels === 0 ? [true, false].map((v) => [`${v}`, v])[random.below(2)] : array(levels, depth);
  const array = (levels, depth) => {
    const [inner, value] = cell(levels - 1, Math.min(depth, 2));
    if (depth === 0) return [`((as const ${levels === 1 ? SET : TABLE}) ${inner})`, [value, value]];
    const [below, cells] = array(levels, depth - 1);
    const at = random.below(2);
    const stored = `(store ${below} n${at} ${inner})`;
    return random.below(4) === 0 ? [`(ite flag ${below} ${stored})`, cells] : [stored, cells.with(at, value)];
  };
  const levels = 1 + random.below(2);
  const sides = Array.from({ length: 2 + random.below(2) }, () => array(levels, random.below(4)));
  const different = new Set(sides.map(([, cells]) => `${cells}`)).size;
  const texts = sides.map(([text]) => text).join(' ');
  return random.below(2) === 0
    ? [`(= ${texts})`, different === 1]
    : [`(distinct ${texts})`, different === sides.length];
}

test('random comparisons of arrays over two nodes get the answer that their cells give', (t) => {
  const random = new Random(1);
  const truths = new Set();
  for (let round = 0; round < 60; round++) {
    const [text, holds] = randomFact(random);
    truths.add(holds);
    for (const [formula, isTrue] of [
      [text, holds],
      [`(not ${text})`, !holds],
    ]) {
      const { init } =
        vmt(`(declare-sort Node 0) (declare-const n0 Node) (declare-const n1 Node) (declare-const flag Bool)
        (define-fun i () Bool (! (and flag (distinct n0 n1) (forall ((n Node)) (or (= n n0) (= n n1))) ${formula}) :init true))
        (define-fun p () Bool (! true :invar-property 0))`).system;
      const answer = satisfy([init], new Map(), forever);
      t.is(answer.universe ? 'sat' : answer, isTrue ? 'sat' : 'unsat', formula);
    }
  }
  t.is(truths.size, 2);
});

testWith(
  ['z3'],
  'a proof that stores cannot fill an array is written so that a plain z3 accepts it',
  async (t) => {
    const SLOTS = '(Array (_ BitVec 8) Bool)';
    const start = `(= used (store (store ((as const ${SLOTS}) false) a true) b true))`;
    const declarations = `(declare-const used ${SLOTS}) (declare-const a (_ BitVec 8)) (declare-const b (_ BitVec 8))`;
    const model = vmt(`${declarations} (define-fun .used () ${SLOTS} (! used :next Used))
    (define-fun i () Bool (! ${start} :init true)) (define-fun t () Bool (! (= Used used) :trans true))
    (define-fun p () Bool (! (distinct used ((as const ${SLOTS}) true)) :invar-property 0))`);
    const { lemmas } = (await decide('kind', model)).evidence;
    const input = `${declarations} (assert ${start}) (assert (not (and true ${lemmas.map(showTerm).join(' ')}))) (check-sat)`;
    t.is((await execa('z3', ['-in'], { input })).stdout, 'unsat');
  },
);
