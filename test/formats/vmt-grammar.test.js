import { readFileSync } from 'node:fs';
import test from 'ava';
import peggy from 'peggy';
import { Random } from '../../dist/support/random.js';
import { InputError } from '../../dist/support/source.js';
import { vmt } from '../support/engine.js';

const grammar = peggy.generate(readFileSync(new URL('../../grammars/vmt.peggy', import.meta.url), 'utf8'), {
  cache: true,
});

const SAMPLE = `(set-info :source |made up|) (declare-sort U 0) (define-sort Word () (_ BitVec 4))
(declare-datatypes ((L 0)) (((none) (some (item Int))))) (declare-datatype Side (left right))
(declare-fun f (U) Bool) (declare-const w Word) (declare-const l L) (define-const k Real 1.5)
(define-fun .f ((u U)) Bool (! (f u) :next g))
(define-fun i () Bool (let ((z #b01)) (! (= ((_ extract 1 0) w) z) :init)))
(define-fun t () Bool (! (forall ((u U)) (or (g u) ((_ is none) l) (= w (_ bv1 4)))) :trans true :note "x"))
(define-fun p () Bool (! (match l ((none true) ((some n) (select ((as const (Array Int Bool)) true) n)))) :invar-property 0))
(assert true)`;
const TOKENS = SAMPLE.match(/\|[^|]*\||[()]|[^\s()]+/g);

function mutated(random) {
  const tokens = [...TOKENS];
  const at = random.below(tokens.length);
  const edits = [
    [1],
    [1, random.pick(TOKENS)],
    [0, random.pick(TOKENS)],
    [1, '(', tokens[at], ')'],
    [0, '(', ')'],
  ];
  tokens.splice(at, ...random.pick(edits));
  return tokens.join(' ');
}

function errorOf(work) {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof InputError || error instanceof grammar.SyntaxError) return error;
    throw error;
  }
}

test('the grammar and the reader take the same language', (t) => {
  t.is(errorOf(() => vmt(SAMPLE)) ?? errorOf(() => grammar.parse(SAMPLE)), undefined);
  const random = new Random(3);
  const seen = { read: 0, syntax: 0 };
  for (let i = 0; i < 2500; i++) {
    const text = mutated(random);
    const readerError = errorOf(() => vmt(text));
    // Another kind of error may stop the reader before it comes to the syntax error.
    if (readerError && readerError.code !== 'syntax') continue;
    seen[readerError ? 'syntax' : 'read']++;
    if (!readerError !== !errorOf(() => grammar.parse(text)))
      t.fail(`${readerError?.message ?? 'only the reader takes'}: ${text}`);
  }
  t.true(seen.read > 100 && seen.syntax > 100);
});
