// Tiny inputs for each parser. Together they use most of its constructs, and each is read in microseconds.
const X = '(declare-fun x () Int)(declare-fun y () Int)(define-fun n () Int (! x :next y))';

/** The models that the evidence below speaks of. */
export const MODELS = {
  system: `${X}(define-fun p () Bool (! (< x 2) :invar-property 0))(define-fun q () Bool (! (< x 0) :live-property 1))`,
  clauses:
    '(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))(assert (forall ((x Int)) (=> (p x) (< x 0))))',
  circuit: 'aag 2 1 1 0 0 1\n2\n4 2\n4\n',
};

export const SEEDS = {
  vmt: [
    `${X}(assert (! (= y (+ x 1)) :trans true))`,
    `${X}(assert (! (ltl.G (< x (ltl.N x))) :ltl-property 0))`,
    '(declare-sort S 0)(declare-fun r (S) Bool)(define-fun n ((s S)) Bool (! (r s) :next t))',
    '(declare-const a Bool)(define-fun t () Bool (let ((b (! a :next c))) (! b :action go)))',
    '(define-fun p () Bool (! (= ((_ extract 1 0) #x5) (bvudiv #b01 (_ bv1 2))) :invar-property 0))',
    '(declare-datatype L ((e) (c (h Int))))(assert (match (c 1) ((e true) ((c k) (> k 0.5)))))',
    '(declare-datatypes ((P 1)) ((par (T) ((m (f T))))))(assert ((_ is m) (as (m 1) (P Int))))',
    '(define-sort A () (Array Int Int))(assert (= ((as const A) 0) (lambda ((i Int)) (^ i 2))))',
    '(assert (! (forall ((i Int)) ((_ pble 1 2 3) (> i 0) ((_ divisible 2) i))) :axiom |a b|))',
  ],
  horn: [
    MODELS.clauses,
    '(declare-rel p (Int))(declare-var x Int)(rule (=> (p x) (p (+ x 1))) r)(query p)',
    '(declare-fun p () Bool)(assert (! (=> (and p p) false) :named q))(set-info :query "0 a")',
    '(declare-fun p (Real) Bool)(assert (not (exists ((x Real)) (let ((y x)) (or (p y) (p 1.5))))))',
    '(declare-rel p ())(declare-rel q (Bool))(query p)(rule (=> (q true) p))(query q)(exit)',
  ],
  btor2: [
    '1 sort bitvec 1\n2 state 1 s\n3 zero 1\n4 init 1 2 3\n5 next 1 2 -2\n6 bad 2\n',
    '1 sort bitvec 1\n2 sort array 1 1\n3 state 2\n4 one 1\n5 write 2 3 4 4\n6 read 1 5 4\n7 fair 6\n',
    '1 sort bitvec 2\n2 sort bitvec 1\n3 constd 1 -1\n4 slice 2 3 1 1\n5 sext 1 4 1\n6 justice 1 4\n',
    '1 sort bitvec 1\n2 input 1\n3 consth 1 1\n4 rol 1 2 3\n5 smulo 1 4 2\n6 constraint 5 ; c\n',
  ],
  aiger: [
    MODELS.circuit,
    'aag 3 1 1 1 1\n2\n4 6 4\n7\n6 2 5\ni0 a\nl0 b\nc\nnote\n',
    'aag 1 0 1 0 0 0 1 1 1\n2 3 1\n1\n2\n2\n3\n1\nj0 live\n',
    'aig 3 1 1 0 1 1\n6 1\n7\n\x02\x02b0 bad\n',
  ],
  moxi: [
    "(define-system S :output ((x Int)) :trans (= x' 1))(check-system S :reachable (r (> x 0)) :query (q (r)))",
    '(define-system S :input ((a Bool)))(define-system T :local ((b Bool)) :subsys (s (S b)) :inv b)',
    '(declare-enum-sort E (a b))(define-system S :local ((x E)) :init (!= x a) :trans (OnlyChange x))',
    '(define-system S)(check-system S :fairness (f true) :current (c true) :queries ((q (f c))))',
  ],
  cubicle: [
    'type t = A | B\narray S[proc] : t\ninit (p) { S[p] = A }\nunsafe (p q) { S[p] = B && p < q }',
    'var X : int\ntransition t (p) requires { forall_other q. X > 0 } { X := X + 1 }',
    'array A[proc] : bool\ntransition t (p) { A[q] := case | q = p : True | _ : A[q] }',
    'number_procs 2\nvar P : proc\npredicate f (p) { P = p }\ninvariant () { f(#1) } (* c *)',
    'const C : real\nvar X : real\ntransition t () { let y = C in X := .; }\nunsafe { X <> 0.5 }',
  ],
  boogie: [
    'procedure p(x: int) { while (*) invariant x > 0; { break; } }',
    'var g: [int]int; procedure p() modifies g; { g[0] := old(g[1]); }',
    'procedure p() returns (r: bool) ensures r; { call r := p(); }',
    'type T; const unique c: T; function f<A>(a: A): A { a } axiom f(c) == c;',
    'datatype L { N(), C(h: int) } procedure p(l: L) { assert l is C ==> l->h > 0; }',
    'procedure p() { var b: bv2; a: havoc b; assume b[1:0] == 1bv1; goto a; }',
    'procedure {:entrypoint} p() { assert (forall i: int :: {i} |{ a: return i < 1; }|); }',
  ],
  smv: [
    'MODULE main VAR x : 0..3; ASSIGN next(x) := (x + 1) mod 4;',
    'MODULE main VAR s : {a, b}; ASSIGN init(s) := case TRUE : {a, b}; esac;',
    'MODULE main VAR p : process m(TRUE); MODULE m(a) FAIRNESS running & a',
    'MODULE main VAR w : signed word[2]; INVARSPEC w[1:0] :: 0ub1_1 > 0ud3_2 << 1',
    'MODULE main VAR a : array 0..1 of boolean; LTLSPEC G [0, 2] a[0] U Y a[1]',
    'MODULE main IVAR i : real; FUN f : real -> integer; TRANS f(i) in 1..2',
    'MODULE main DEFINE d := count(TRUE) > 0; CTLSPEC NAME n := A [d U EX d]',
  ],
  mypyvy: [
    'sort s\nmutable relation r(s)\ninit !r(X)\nsafety [p] r(X) -> X = Y',
    'mutable constant c: int\ntransition t(a: int) modifies c new(c) = c + a',
    'sort s\nimmutable function f(s): s @x\naxiom exists X. f(X) != X',
    'mutable relation r\nderived relation d: d <-> r\nsat trace { any transition }',
    'mutable relation r\ndefinition d(b: bool) = if b then r else !r\ninvariant d(r)',
    'mutable relation r\ntransition t() modifies r let x = old(r) in r <-> x',
  ],
  ivy: [
    '#lang ivy1.7\ntype t\nrelation r(X:t)\nafter init { r(X) := false }\ninvariant ~r(X)',
    '#lang ivy1.7\nvar b : bool\nexport action a = { if * { b := * } else { assert b } }',
    '#lang ivy1.6\nmodule m(t) = { individual c : t }\ntype e = {u, v}\ninstance i : m(e)',
    '#lang ivy1.7\naction a returns (r:bool)\nafter a { ensure r }\nexport a',
    '#lang ivy1.7\ntype t\ninterpret t -> int\nobject o = { function f(X:t) = X + 1 }',
    '#lang ivy1.6\ntype t\naction a = { if some x:t. x = x { var y := x } }',
  ],
  certificate: [
    `${X}(assert (! (< x 1) :certifies 0 :induction-depth 2))`,
    `${X}(assert (! (> (! x :rank 0) 0) :certifies 1))`,
    `${X}(assert (! (! true :trace-step 0) :refutes 1 :loop 0))`,
    '(declare-const x Int)(assert (! (= x (! 1 :successor x)) :refutes 1 :recurrent true))',
    '(declare-const x Int)(assert (! (> x 0) :certifies 1 :transition-invariant true))',
    '(define-fun l () Bool (! (< x 1) :certifies 0 :induction-depth 1))',
  ],
  'clause-witness': [
    'sat\n((define-fun p ((x Int)) Bool (< x 1)))(set-info :property 0)',
    'unsat\n((step 0 (p 0) :by clause1 :from ()) (step 1 false :by clause2 :from (0)))',
    'unsat\n((step 0 (p c) :by clause1 :from ()))(declare-fun c () Int)(assert (> c 0))',
  ],
  hints: [
    '(< x 1) (assert (! (> x z) :named l)) ; c',
    '(define-fun f ((i Int)) Bool (< i x))(define-fun l () Bool (and (f 1) (f y)))',
    '(declare-const x Int)(assert (! (and (< x 1) true) :certifies 0))',
  ],
  'checker-description': [
    '{"version":1,"name":"c","command":["a/b","{file}"],"format":"vmt","safe":"^s","unsafe":"u$"}',
    '{"version":1,"name":"c","command":["a"],"format":"horn","safe":"s","unsafe":"u","files":{"f":""},"evidenceFiles":["e"]}',
  ],
  'horn-answer': [
    'sat\n(model (define-fun p ((x Int)) Bool (< x 1)))',
    'unsat\n(let ((a (p 0))) (mp ((_ hyper-res 0 0) (asserted a) a) false))',
    'unsat\n0: FALSE -> 1, 2\n1: p(0)\n2: (p (- 1)) -> 1\n',
  ],
  'vmt-answer': [
    'invariant\n;; clause 0\n(or (< x 1) false)\n',
    'INVAR: (let ((a x)) (< a 2))\n',
    ';; step 0\n(and (= x 1))\n;; step 1\n(= 2 x)\n',
    'AT TIME 0\n\tx : 1\n\ty : (- 2)\n',
  ],
  'aiger-answer': ['.i 2\n.o 1\n.ilb l0 l1\n1- 1\n01 1\n.e\n', '1\nb0\n000\n10\nx1 # c\n.\n'],
  'btor2-answer': ['sat\nb0\n#0\n0 0 s\n@0\n0 1 i@0\n@1\n0 [1] x\n; c\n.\n'],
};
