import test from 'ava';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { simplify } from '../../dist/logic/build.js';
import { showTerm } from '../../dist/smtlib/printer.js';
import { certificateText } from '../../dist/formats/answers.js';
import { sourceOfText } from '../../dist/support/source.js';
import { readCertificate } from '../../dist/formats/vmt/read-certificate.js';
import { write } from '../../dist/formats/vmt/write.js';
import { invariant } from '../../dist/model/evidence.js';
import { vmt } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { answerOf, assertRefusals, readAs, stepsToBug } from '../support/translation.js';

test.before(() => loadSolver());

const modelOf = (formula, declarations = '') =>
  vmt(`${declarations} (define-fun p () Bool (! ${formula} :invar-property 0))`);
const formulaOf = (...args) => modelOf(...args).system.properties[0].formula;
const holds = (...args) => showTerm(simplify(formulaOf(...args))) === 'true';

test('the operators on words agree with arithmetic on all words of up to three bits', (t) => {
  for (const width of [1, 2, 3]) {
    const size = 2 ** width;
    const word = (value) => `(_ bv${value % size} ${width})`;
    const signed = (value) => (value >= size / 2 ? value - size : value);
    const unfit = (value) => value < -size / 2 || value >= size / 2;
    const rotate = (a, by) => word((a << by) | (a >> (width - by)));
    for (let pair = 0; pair < size * size; pair++) {
      const [a, b] = [pair % size, Math.floor(pair / size)];
      const [x, y] = [signed(a), signed(b)];
      const binary = {
        bvuaddo: a + b >= size,
        bvusubo: a < b,
        bvumulo: a * b >= size,
        bvsaddo: unfit(x + y),
        bvssubo: unfit(x - y),
        bvsmulo: unfit(x * y),
        bvsdivo: y !== 0 && unfit(Math.trunc(x / y)),
        bvumul_noovfl: a * b < size,
        bvsmul_noovfl: x * y < size / 2,
        bvsmul_noudfl: x * y >= -size / 2,
        ext_rotate_left: rotate(a, b % width),
        ext_rotate_right: rotate(a, (width - (b % width)) % width),
      };
      const unary = {
        bvnego: unfit(-x),
        sbv_to_int: x,
        bvredor: `#b${+(a > 0)}`,
        bvredand: `#b${+(x === -1)}`,
      };
      for (const [name, value] of Object.entries({ ...binary, ...unary })) {
        const formula = `(= (${name} ${word(a)} ${name in binary ? word(b) : ''}) ${value})`;
        t.true(holds(formula), formula);
      }
    }
  }
});

testWith(['z3'], 'z3 finds its own operators equal to what we read them as', (t) => {
  const declarations = `(declare-const x Int) (declare-const y Int) (declare-const p1 Bool) (declare-const p2 Bool)
    (declare-const a (_ BitVec 3)) (declare-const b (_ BitVec 3)) (declare-const c (_ BitVec 3))`;
  const formulas = [
    ...['3', '(- 3)', '0', '(ite p1 2 (- 2))'].map((divisor) => `(= y (rem x ${divisor}))`),
    ...['bvumul_noovfl', 'bvsmul_noovfl', 'bvsmul_noudfl'].map((name) => `(${name} a b)`),
    ...['left', 'right'].map((way) => `(= c (ext_rotate_${way} a b))`),
    ...['at-most 1', 'at-least 2', 'pble 2 1 2', 'pbge 2 1 2', 'pbeq 1 1 2'].map(
      (head) => `((_ ${head}) p1 p2)`,
    ),
    '(= (bvredor a) (bvredand b))',
    '(= a (mkbv p1 p2 ((_ bit2bool 1) b)))',
    '(iff (implies p1 p2) (if p1 p2 false))',
    '(= y (^ 2 5))',
  ];
  const checks = formulas.map(
    (text) => `(push) (assert (xor ${text} ${showTerm(formulaOf(text, declarations))})) (check-sat) (pop)`,
  );
  t.deepEqual(
    answerOf('z3', declarations + checks.join('\n')).split('\n'),
    formulas.map(() => 'unsat'),
  );
});

test('a symbol may have the name of such an operator, and keeps it', (t) => {
  t.regex(write(modelOf('(= (rem 1 2) 7)', '(declare-fun rem (Int Int) Int)'), {}), /\(rem 1 2\)/);
});

const STACK = '(declare-datatypes ((Stack 1)) ((par (T) ((bottom) (put (top T) (below (Stack T)))))))';
const TRUTHS = [
  [STACK, '(and (top (put true (as bottom (Stack Bool)))) (= 3 (top (put 3 (as bottom (Stack Int))))))'],
  [`${STACK} (declare-const s (Stack Real))`, '(and (is-put (put 0.5 s)) (distinct (put 1 s) bottom))'],
  [
    '(declare-datatypes (T) ((Chain end (link (item T) (rest Chain))))) (declare-const c (Chain Int))',
    '(= (rest (link 1 c)) c)',
  ],
  [
    '(declare-datatype Either (par (L R) ((left (l L)) (right (r R))))) (declare-const e (Either Bool Int))',
    '(= 2 (match ((as left (Either Int Bool)) 2) (((left n) n) ((right b) 0))))',
  ],
  ['(declare-const l (List Int))', '(and (= (head (insert 4 l)) 4) (is-nil (tail (insert 4 nil))))'],
  ['(declare-datatypes ((Bit 0)) ((par () ((low) (high)))))', '(distinct low high)'],
  [
    `(declare-sort U 0) (declare-datatypes ((Tree 1) (Forest 1)) ((par (T) ((node (label T) (kids (Forest T)))))
       (par (T) ((none) (more (first (Tree T)) (others (Forest T))))))) (declare-const f (Forest (Array U Int)))`,
    '(=> (is-more f) (= (more (first f) (others f)) f))',
  ],
  [
    `${STACK} (declare-datatype Rose ((rose (thorns (Stack Rose))))) (declare-const r Rose)`,
    '(distinct (rose (put r bottom)) r)',
  ],
];

test('datatypes with parameters have their meaning, and keep their sorts in a certificate', async (t) => {
  for (const [declarations, formula] of TRUTHS) {
    const input = await readAs(
      'vmt',
      `${declarations} (define-fun p () Bool (! ${formula} :invar-property 0))`,
    );
    const { system } = input.model;
    t.is(stepsToBug(input.model, 0), null, formula);
    t.is(stepsToBug(modelOf(`(not ${formula})`, declarations), 0), 0, formula);
    const claim = invariant([system.properties[0].formula], 1);
    const certificate = certificateText(input, 0, claim);
    t.is(showTerm(vmt(certificate).system.properties[0].formula), showTerm(system.properties[0].formula));
    const { lemmas } = readCertificate(sourceOfText('c', certificate), system).evidence;
    t.true(
      lemmas.every((lemma) => lemma === claim.lemmas[0] || claim.lemmas[0].args.includes(lemma)),
      formula,
    );
  }
});

testWith(
  ['z3'],
  'z3 reads what we print over datatypes with parameters, under the input’s declarations',
  (t) => {
    for (const [declarations, formula] of TRUTHS.slice(0, 5))
      t.is(
        answerOf(
          'z3',
          `${declarations} (assert (not ${showTerm(formulaOf(formula, declarations))})) (check-sat)`,
        ),
        'unsat',
      );
  },
);

testWith(['z3'], 'what we write declares Z3’s lists, which the logic ALL lacks', (t) => {
  const text = write(modelOf('(is-nil l)', '(declare-const l (List Int))'), {});
  t.is(
    answerOf('z3', `(set-logic ALL) ${text.replace(/\(! (.*) :.*\)\)$/gm, '$1)')} (assert p) (check-sat)`),
    'sat',
  );
});

test('bad uses of parameters and operators are refused', async (t) => {
  await assertRefusals(t, 'vmt', [
    [`${STACK}\n(declare-const s Stack)`, /Stack takes 1 argument/],
    [`${STACK}\n(assert (is-put bottom))`, /bottom needs its sort/],
    [`${STACK} (declare-const s (Stack Int))\n(assert (is-put (put true s)))`, /put takes/],
    [`${STACK}\n(assert (top 1))`, /top takes \(Stack\)/],
    [
      '(declare-datatype N (par (T) ((z) (s (p (N (Array T T)))))))\n(declare-const n (N Int))',
      /too many instances/,
    ],
    ['(declare-datatype A ((z) (s (p (Array Int A)))))', /array of itself/],
    ['(declare-const x Int) (assert (= 1 (^ x 0)))', /exponent/],
    ['(assert (bvuaddo #b1 #b10))', /cannot be applied/],
    ['(define-fun-rec f () Int 1)', /recursive functions/],
  ]);
});
