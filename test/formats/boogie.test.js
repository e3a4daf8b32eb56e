import test from 'ava';
import { replayFault } from '../../dist/model/program/replay.js';
import { int } from '../../dist/logic/term.js';
import {
  boogie,
  boogieErrorLines,
  boogieVerifies,
  exampleProgram,
  failingProperties,
  verify,
} from '../support/boogie.js';
import { decide } from '../support/engine.js';
import { testWith } from '../support/programs.js';
import { assertRefusals } from '../support/translation.js';

// A line that ends in `// fails` has a check that some run breaks. No other line has one.
const MEANINGS = {
  'operators and literals': `
    procedure p(x: int, b: bool) {
      assert -7 div 2 == -4 && -7 mod 2 == 1 && -7 % 2 == 1 && 2 - 3 - 4 == -5 && 2 + 3 * 4 == 14;
      assert 1 / 2 == 0.5 && 15e-1 == 1.5 && 1.5e1 == real(15) && int(-0.5) == -1;
      assert (false ==> false ==> false) && (true <== false) && (b <==> b || b);
      assert 5bv4 ++ 1bv1 == 11bv5 && 6bv4[3:1] == 3bv2;
      assert (var y, z := x + 1, x; y > z) && (if x > 0 then x else -x) >= 0;
      assert (exists y: int :: y > x) && (lambda y: int :: y + 1)[x] == x + 1; /* a /* nested */ comment */
      assert x >= 0; // fails
    }`,
  'a run ends at its first failure': `
    procedure p(x: int) {
      assert x > 0; // fails
      assert x >= 0;
      assert x > 1; // fails
    }`,
  'assignments are parallel, and maps are extensional': `
    procedure p(m: [int, int]int, n: [int][int]bool) {
      var x, y: int; var a: [int, int]int; var c: [int][int]bool;
      x, y := 1, 2; x, y := y, x; assert x == 2 && y == 1;
      a := m; a[1, 2] := m[1, 2]; assert a == m;
      a[1, 2], c := 7, n; c[x][y] := true; assert a[2, 1] == m[2, 1] && a == m[1, 2 := 7] && c[2][1];
      assert c == n; // fails
    }`,
  'constants, functions and axioms': `
    type T; type U = T; const unique c, d: U; const e: T;
    function f(T): int; axiom f(c) == 1;
    function sum(x, y: int) returns (r: int) { x + y }
    function down(n: int): int { if n <= 0 then 0 else down(n - 1) }
    function {:bvbuiltin "bvadd"} add(bv8, bv8): bv8;
    function {:builtin "sign_extend"} {:indices 4} widen(bv4): bv8;
    function {:builtin "rem"} rem(int, int): int;
    procedure p() { assert c != d && sum(f(c), 2) == 3 && down(2) == 0 && add(widen(15bv4), 2bv8) == 1bv8 && rem(7, -2) == -1; }`,
  'only unique constants differ': `
    type T; const unique c: T; const e: T;
    procedure p() {
      assert c != e; // fails
    }`,
  'a call runs the body, or else the contract': `
    var g: int;
    procedure known() modifies g; { g := 1; }
    procedure unknown(x: int) returns (r: int); requires x > 0; modifies g; ensures g > old(g) + x && r == x;
    procedure {:entrypoint} main(y: int) modifies g; {
      var r: int;
      call known(); assert g == 1;
      call r := unknown(g); assert g > 2 && r == 1;
      call g := unknown(g); assert g > 2;
      assert g == 3; // fails
      call r := unknown(y); // fails
    }`,
  'free clauses': `
    procedure q(x: int) returns (r: int) free requires x > 0; free ensures r > 5; { assert x != 0; } // fails
    procedure outside(x: int); free requires x > 0;
    procedure ULTIMATE.start(y: int) {
      var r: int;
      call outside(y);
      if (*) { assert y > 0; } // fails
      call r := q(y); assert r > 5;
      while (*) free invariant r < 7; { assert r == 6; }
    }`,
  'a free invariant is assumed only after the others are checked': `
    procedure p(x: int) {
      while (*)
        free invariant x > 0;
        invariant x > 0; // fails
      { assert x > 0; }
    }`,
  'every implementation starts a run, unless one is marked': `
    procedure q(x: int) requires x > 0; {
      assert x > 0;
      assert x == 1; // fails
    }
    procedure p() { call q(1); }`,
  'several implementations, with names of their own': `
    var x: int;
    procedure q(a: int) returns (b: int); ensures (forall x: int :: x > b ==> x > a);
    implementation q(x: int) returns (y: int) { y := x; }
    implementation q(y: int) returns (z: int) { var x: int; x := 1; z := y + x; }
    procedure p() {
      var r: int;
      call r := q(0); assert r == 0 || r == 1;
      assert r == 0; // fails
    }`,
  'locals start out arbitrary at every call, and hide globals': `
    var g: int;
    procedure q() returns (r: int) { var g: int; r := g; g := 5; }
    procedure {:entrypoint} p() {
      var a, b: int;
      call a := q(); call b := q(); assert g == old(g);
      assert a == b; // fails
    }`,
  'attributes on every statement': `
    procedure p() { var x: int;
      x := {:id "a"} 1; havoc {:id "b"} x;
      if {:id "c"} (x > 0) { goto {:id "d"} L; } while {:id "e"} (*) { break {:id "f"}; }
      assert x <= 0; return {:id "g"};
      L: assert x > 1; // fails
    }`,
  'a missing modifies is inferred, through calls': `
    var g, h: int;
    procedure inner() ensures g == old(g) + 1; { var h: int; g := g + 1; h := 0; }
    procedure outer() { call inner(); }
    procedure {:entrypoint} main() {
      call outer(); assert g == old(g) + 1 && h == old(h);
      assert g == old(g); // fails
    }`,
  'what is not checked at a call is not assumed in the body': `
    procedure q(x: int) free requires x > 0; {
      assert x != 0;
      assert x != -1; // fails
    }
    procedure r(x: int) requires x > 0; {
      assert x > 0; // fails
    }
    procedure p() { if (*) { call q(-1); } else { free call r(0); } }`,
  'uses, and the signs of mathematics': `
    const c: int uses { axiom c ≥ 2; }
    revealed function f(int): int uses { hideable axiom (∀ x: int • f(x) ≠ x); }
    function g(x: int): int { x } uses { axiom c ≤ 3; }
    procedure p() { assert c > 1 ∧ ¬(c > 3) ∧ (c > 0 ⇒ f(c) ≠ c); }`,
  datatypes: `
    datatype List<T> { Nil(), Cons(head: T, tail: List T) }
    datatype Tree { Leaf(size: int), Node(size: int, below: Forest) }
    datatype Forest { Trees(first: Tree, cells: [int]int) }
    procedure p(t: Tree, l: List bool) {
      var a, b: List int; var n: int; var f: Forest; var u: Tree;
      a := Cons(1, Nil()); assert a is Cons && a->head == 1 && Nil() == a->tail && a->(head := 2) != a;
      Cons(n, b) := a; assert n == 1 && b is Nil;
      u := t; u->size := 4; assert u->size == 4 && (u is Leaf <==> t is Leaf);
      f->cells[3] := 5; f->first->size := 6; assert f->cells[3] == 5 && f->first->size == 6;
      assert l is Nil || l == Cons(l->head, l->tail);
      Leaf(n) := t; // fails
    }`,
  'a polymorphic axiom holds only of the types that it matches': `
    type Pair a b; function tag<A, B>(Pair A B): int; axiom (forall<A> p: Pair A int :: tag(p) == 1);
    procedure p(u: Pair bool int, v: Pair int bool) { assert tag(u) == 1;
      assert tag(v) == 1; // fails
    }
    procedure q(m: <T>[T]T) requires m == (lambda<T> x: T :: x); { assert m[1] == 1 && m[true]; }`,
  'an unused recursive function or axiom hides no bug': `
    function steps(n: int): int { if n <= 0 then 0 else 1 + steps(n - 1) }
    type T; function next(T): T; function rank(T): int; axiom (forall t: T :: rank(next(t)) > rank(t));
    const unique zero, used: int; axiom zero == 0;
    const a, b: int; axiom a > b; axiom b > 5;
    procedure p() {
      assert used != 0 && a > 6;
      assert false; // fails
    }`,
  'an axiom about a type alone is kept': `
    type T; const only: T; axiom (forall t: T :: t == only);
    procedure p(x, y: T) { assert x == y; }`,
  'jumps, and an invariant that is true but not inductive': `
    procedure p() {
      var i, j: int;
      i, j := 0, 0;
      outer: while (true) invariant i == 0 || j > 0; invariant j < 3; {
        while (*) { if (i == 2) { break outer; } break; }
        i, j := i + 1, i + 1;
        assume j < 3;
      }
      assert i == 2;
      goto one, two, three;
      assert false;
      one: return;
      two: assume i < 0; assert false;
      three: i := i - 1; if (i > 0) { goto three; }
      assert i > 0; // fails
    }`,
};

// Boogie 2.4.1 reads these too, and reports just the marked lines.
const SHARED_MEANINGS = {
  'ignored, external, unverified and inlined declarations': `
    const {:extern} n: int; const n: int; axiom {:ignore} n > 0; axiom {:ignore false} n < 9;
    procedure {:ignore} gone() { assert false; }
    procedure {:verify false} draft() { assert false; }
    procedure {:verify false} redone(); implementation {:verify true} redone() { assert false; } // fails
    procedure {:inline} bare() { assert false; } // fails
    procedure {:inline 1} helper(x: int) returns (r: int) free ensures r > 5; { assert x > 0; r := x; }
    procedure p() { var r: int; call r := helper(1); assert r == 1 && n < 9;
      assert n > 0; // fails
    }`,
  'free calls and free preconditions end no run': `
    procedure need(n: int); requires n > 0;
    procedure half(n: int) free requires n > 0; { }
    procedure p() { free call need(0); call half(0);
      assert false; // fails
    }`,
  'where clauses': `
    var g: int where g > 0;
    procedure change(); modifies g;
    procedure above(n: int) returns (r: int where r > n);
    procedure any(n: int where n > 0) returns (r: int);
    procedure a(n: int where n > g) returns (r: int where r < 0) modifies g; {
      var x: int where x > n;
      assert x > 2 && r < 0; x := 0; r := 0; havoc x, r; assert x > 2 && r < 0;
      g := 0; call change(); assert g > 0;
      call r := above(4); assert r > 4;
      x := 0; while (*) { x := x - 1; } assert x > n;
      x := 0; L: if (*) { x := x - 1; goto L; } assert x > n;
    }
    procedure b(k: int) { var r: int where r > 0; call r := any(k);
      assert r > 0 || k > 0; // fails
    }
    procedure c() { var x: int where x > 0; x := 0; while (*) { }
      assert x > 0; // fails
    }`,
  'code expressions': `
    procedure a(k: int) {
      assert |{ var m: int; A: goto B, C; B: assume k > 0; m := k; goto D; C: assume k <= 0; m := -k; goto D; D: return m >= 0; }|;
      assert |{ var x: int where x > 0; A: havoc x; return x > 0; }|;
      assume |{ A: assume k > 0; return true; }|; assert k > 0;
      assert |{ var x: int; A: return x > 0; }|; // fails
    }
    procedure b(k: int) requires |{ var x: int; A: assume 0 < x && x < k; return true; }|; {
      assert k > 1 && !|{ A: assume false; return true; }|;
      assume |{ A: assert k > 9; return k > 5; }|;
      assert k > 2; // fails
    }`,
  'datatypes by attributes': `
    type {:datatype} List; function {:constructor} nil(): List; function {:constructor} cons(head: int, tail: List): List;
    procedure p(l: List) {
      assert is#cons(cons(1, l)) && head#cons(cons(1, l)) == 1 && cons(1, l) != nil();
      assert is#nil(l); // fails
    }`,
  'polymorphic functions, axioms and procedures': `
    type Set a = [a]bool; type Pair a b;
    function empty<T>(): Set T { (lambda x: T :: false) }
    function same<T>(x: T): T; axiom (forall<T> x: T :: same(x) == x);
    function tag<A, B>(Pair A B): int; axiom (forall<A> p: Pair A int :: tag(p) == 1);
    procedure swap<T>(a: T, b: T) returns (c: T, d: T) ensures c == b && d == a; { c, d := same(b), a; }
    procedure generic<T>(a: T, b: T) {
      assert a == b; // fails
    }
    procedure p(u: Pair bool int) { var x, y: int; var b, c: bool; var s: Set int;
      call x, y := swap(1, 2); call b, c := swap(true, false); s := empty();
      assert x == 2 && c && !s[3] && !(empty(): Set bool)[b] && tag(u) == 1;
    }`,
  'what is asserted of all types must hold of unused ones too': `
    function f<T>(T): bool; axiom (forall x: int :: f(x));
    procedure p() { assert f(1);
      assert (forall<T> x: T :: f(x)); // fails
    }`,
  'polymorphic maps': `
    type Ref; type Field a; const unique size, limit: Field int; const open: Field bool;
    var heap: <T>[Ref, Field T]T;
    procedure touch(r: Ref); modifies heap; ensures (forall<T> o: Ref, f: Field T :: o == r || heap[o, f] == old(heap)[o, f]);
    procedure p(a, b: Ref) requires a != b; modifies heap; {
      heap[a, size] := 1; heap[a, limit] := 2; heap[a, open] := true; heap[b, size] := 3;
      assert heap[a, size] == 1 && heap[a, open] && heap[a, size := 5][a, size] == 5;
      assert heap[b, open]; // fails
    }`,
};

function markedLines(text) {
  return text.split('\n').flatMap((line, i) => (line.endsWith('// fails') ? [i + 1] : []));
}

testWith(['boogie'], 'Boogie gives the programs the meaning that we do', (t) => {
  const programs = Object.values(SHARED_MEANINGS);
  t.deepEqual(boogieErrorLines(programs), programs.map(markedLines));
});

test('a program in which no run starts gets a warning', (t) => {
  t.like(boogie('procedure {:inline 1} main() { assert false; }').warnings, [{ code: 'no-start' }]);
});

test('a modifies clause that is too short gets a warning', (t) => {
  const { warnings } = boogie('var g, h: int;\nprocedure p() modifies g; { h := 1; }');
  t.like(warnings, [{ code: 'incomplete-modifies', message: 'p also modifies h', location: { line: 2 } }]);
});

for (const [title, text] of Object.entries({ ...MEANINGS, ...SHARED_MEANINGS })) {
  test.serial(title, async (t) => {
    const failing = await failingProperties('lazy', boogie(text).model);
    t.deepEqual(
      failing.map(({ location }) => location.line),
      markedLines(text),
    );
  });
}

test.serial('--entry names the only start', async (t) => {
  const text = 'procedure q(x: int) { assert x == 1; }\nprocedure main() { call q(1); }';
  t.deepEqual(await failingProperties('summaries', boogie(text, { entry: 'main' }).model), []);
  t.throws(() => boogie(text, { entry: 'mian' }), { message: /no procedure mian; did you mean main\?/ });
});

test('properties are in the order of the source, and named by their lines', (t) => {
  const { model } = boogie(`procedure p(x: int) ensures x > 0;
    { call q(x); assert x > 2; }
    procedure q(y: int); requires y > 0; requires y > 1;`);
  t.deepEqual(
    model.properties.map(({ name }) => name),
    ['line1', 'line2', 'line2.2', 'line2.3'],
  );
});

test.serial(
  'a slash on integers is div only where a real would have no type, and then with a warning',
  async (t) => {
    const { model, warnings } = boogie('procedure p() { var x: int; x := 7 / 2; assert x == 3; }');
    t.deepEqual(await failingProperties('summaries', model), []);
    t.regex(warnings[0].message, /^`\/` on integers is read as `div`/);
    t.deepEqual(boogie('procedure p() { assert 7 / 2 != 6 / 2; }').warnings, []);
  },
);

test.serial('a long stretch with no loop is split, and keeps its meaning', async (t) => {
  const { model } = boogie(`procedure p() { var x: int; x := 0;
    ${'x := x + 1; assert x > 0; '.repeat(90)}
    assert x != 90; }`);
  t.is(model.horn.predicates.length, 2);
  const { finding } = await decide('bmc', model);
  t.deepEqual(finding.properties, [90]);
});

test('only a program without recursion has a transition system', (t) => {
  t.truthy(boogie('procedure q() {} procedure p() { call q(); call q(); assert false; }').model.system);
  t.is(boogie(exampleProgram('mutual-recursion')).model.system, undefined);
});

test('bad programs are refused at their line', async (t) => {
  const inBody = (
    statement,
  ) => `var g: int; const c: int; procedure q(int0: int) returns (r: bool); modifies g;
    procedure p(n: int) { var x: int; var m: [int, int]int;\n${statement} }`;
  await assertRefusals(t, 'boogie', [
    ['var x: int\nvar y: int;', /unexpected `var`; expected/],
    ['\nprocedure p() {', /unexpected end of the file/],
    ['\n/* open', /comment is not closed/],
    ['type Field a;\nvar f: Field;', /the type Field takes 1, but is given 0/],
    ['function e<T>(): T;\naxiom e() == e();', /nothing tells the type argument T of e/],
    ['function f<T>(T, T): T;\naxiom f(1, true) == 1;', /expected int, but this is bool/],
    ['function f<T>(x: [int]T): T;\naxiom f(1) == 1;', /expected \[int\]T, but this is int/],
    ['\nfunction f<T>(x: T): int { x + 1 }', /`\+` cannot be applied to T and int/],
    ['type L a; function w<T>(T): L T;\nprocedure p<T>(x: T) { call p(w(x)); }', /ever more instances/],
    [
      'type L a; function w<T>(T): L T; function f<T>(T): bool; axiom f(1);\naxiom (forall<T> x: T :: f(x) ==> f(w(x)));',
      /ever more instances/,
    ],
    ['\nvar m: <A>[A]<B>[B]A;', /polymorphic map that depends on an outer one/],
    ['\ntype {:datatype} List;', /the datatype List has no value/],
    ['\ndatatype Stream { More(rest: Stream) }', /the datatype Stream has no value/],
    ['\ndatatype Tree { Node(children: [int]Tree), Leaf() }', /recurs through a map/],
    ['datatype D { A(x: int) } const d: D;\naxiom d->y > 0;', /unknown field y/],
    ['\naxiom 1 is A;', /int is no datatype/],
    ['type List;\nfunction {:constructor} nil(): List;', /must give a \{:datatype\}/],
    ['procedure p(x: int);\nimplementation p(x: int where x > 0) {}', /belongs to the procedure/],
    ['\nprocedure {:selective_checking} p() {}', /\{:selective_checking\} is not supported/],
    ['procedure p() {\nvar {:assumption} a: bool; }', /\{:assumption\} is not supported/],
    ['\nvar x: float24e8;', /built-in type float24e8 is not supported/],
    ['\naxiom 0x1.0e0f24e8 > 0;', /floating-point literal is not supported/],
    ['\naxiom "a" == "a";', /a string is not supported/],
    ['\ntype {:builtin "Seq"} Seq _;', /\{:builtin\} type is not supported/],
    ['\nvar s: { a: int };', /a struct type is not supported/],
    ['\nyield procedure p();', /concurrency \(`yield`\)/],
    ['\n#if X', /the directive `#if` is not supported/],
    [inBody('reveal *;'), /the statement `reveal` is not supported/],
    [inBody('assert |{ A: goto A; }|;'), /a loop in a code expression/],
    [inBody('assert |{ A: x := 1; return true; }|;'), /assigns outer variables/],
    ['\nfunction f(): bool { |{ var b: bool; A: return b; }| }', /with choices is not supported here/],
    [inBody('return true;'), /only a code expression returns a value/],
    ['\nvar x: Nat;', /unknown type Nat/],
    ['\ntype A = [int]B; type B = A;', /defined by itself/],
    ['\nvar x: bv0;', /from 1 to/],
    ['var x: int;\nconst x: int;', /x is declared twice/],
    ['var x: int;\naxiom x > 0;', /cannot mention the variable x/],
    ['\nfunction {:builtin "sin"} f(real): real;', /"sin" is not supported/],
    ['\nfunction {:bvbuiltin "bvadd"} f(bv8, bv8): bool;', /does not give a bool/],
    ['const c: int;\nprocedure p(); modifies c;', /c is a constant/],
    ['var g: int;\nprocedure p(); requires old(g) > 0;', /`old` may stand only/],
    ['\nimplementation p() {}', /unknown procedure p/],
    [
      'procedure p(x: int);\nimplementation p(x: bool) {}',
      /declared as \(int\) returns \(\), but implemented as \(bool\)/,
    ],
    [inBody('async call q(1);'), /concurrency \(`async`\)/],
    [inBody('assert true && false || true;'), /cannot be mixed/],
    [inBody('assert x;'), /expected bool, but this is int/],
    [inBody('assert x + 1.0 > 0;'), /`\+` cannot be applied to int and real/],
    [inBody('assert m[1] == 0;'), /takes 2, but is given 1/],
    [inBody('assert x[1] == 0;'), /only a map has indices/],
    [inBody('assert 1bv4[5:0] == 1bv5;'), /bv4 has no bits \[5:0\]/],
    [inBody('x := 1e99999;'), /too long/],
    [inBody('x := y;'), /unknown name y/],
    [inBody('x, x := 1, 2;'), /assigned twice/],
    [inBody('x := 1, 2;'), /1 targets are given 2 values/],
    [inBody('n := 1;'), /n is an input parameter/],
    [inBody('havoc c;'), /c is a constant/],
    [
      'procedure q() returns (r: bool);\nprocedure p() { call q(); }',
      /q returns \(bool\), but the call takes \(\)/,
    ],
    [inBody('goto nowhere;'), /unknown label nowhere/],
    [inBody('break;'), /outside a loop/],
    [`\naxiom ${'('.repeat(100_000)}true${')'.repeat(100_000)};`, /nested too deeply/],
    [`\naxiom 0${' + 1'.repeat(20_000)} > 0;`, /nested too deeply/],
    [`\nvar m: ${'[int]'.repeat(100_000)}int;`, /nested too deeply/],
    [`\n${'/*'.repeat(100_000)}`, /nested too deeply/],
    [inBody('if (*) {'.repeat(100_000)), /nested too deeply/],
  ]);
});

test.serial('a failing run is told by lines and values, with its call stack', async (t) => {
  const { witness } = await verify(
    'summaries',
    `var g: int;
procedure double(x: int) returns (y: int) { y := x + x; }
procedure check(x: int) modifies g; {
  havoc g; assume g == x + 1;
  assert g != 7;
}
procedure {:entrypoint} main(n: int) modifies g; {
  var m: int;
  call m := double(n);
  call m := double(n);
  call check(m);
}`,
  );
  t.is(
    witness,
    `line 7: start in main: n = 3
line 9: call double: x = 3
  line 2: y = 6
line 9: the call returns: m = 6
line 10: the call goes as it did before: m = 6
line 11: call check: x = 6
  line 4: g = 7
line 5: fails with g = 7
    assert g != 7;
  in check
  called from main, line 11
`,
  );
});

test.serial('the replay rejects a run that the program does not have', async (t) => {
  const { model, evidence } = await verify(
    'summaries',
    'procedure p(x: int) {\n assume x > 0;\n assert x != 4; }',
  );
  t.is(replayFault(model, evidence), null);
  for (const value of [int(-4), int(5)])
    t.regex(
      replayFault(model, { ...evidence, steps: [{ ...evidence.steps[0], values: [value] }] }),
      /cannot follow the run/,
    );
});

test.serial('the witness keeps comments, layout and line ends', async (t) => {
  const text =
    'procedure p(x: int) {\r\n\tvar y: int;\r\n\ty := x;\r\n\twhile (*) // idle\r\n\t{ y := y + 1; }\r\n\tassert y >= x;\r\n}';
  const { witness } = await verify('lazy', text);
  t.is(witness, text.replace('// idle', '// idle\r\n\t\tinvariant x <= y;'));
});

const TO_ANNOTATE = [
  // A loop made of jumps, a procedure that checks its callers, and one that nothing calls.
  `var g: int;
  procedure up(n: int) modifies g; { var i: int; i := 0; L: if (i < n) { assert g >= 0; g := g + 1; i := i + 1; goto L; } }
  procedure ULTIMATE.start(k: int) requires k >= 0; modifies g; { g := 0; call up(k); call up(k); assert g == 2 * k; }
  procedure dead() { assert false; }`,
  // Maps of two indices, and a frame that only a quantifier can state.
  `var memory: [int, int]int; var valid: [int]bool;
  procedure allocate() returns (b: int); modifies valid; ensures !old(valid)[b] && valid == old(valid)[b := true];
  procedure make(v: int) returns (b: int) modifies valid, memory; { call b := allocate(); memory[b, 0] := v; }
  procedure clear(b: int) modifies memory; { var i: int; i := 1; while (*) { memory[b, i] := 0; i := i + 1; } }
  procedure ULTIMATE.start() modifies valid, memory; {
    var p, q: int; call p := make(1); while (*) { call q := make(2); call clear(q); } assert memory[p, 0] == 1;
  }`,
  `function {:bvbuiltin "bvadd"} add(bv8, bv8): bv8; function {:bvbuiltin "bvugt"} above(bv8, bv8): bool;
  procedure p() { var x: bv8; x := 0bv8; while (above(9bv8, x)) { x := add(x, 1bv8); } assert !above(x, 9bv8) && x[8:4] == 0bv4; }`,
  // Nothing may be required of a procedure that Boogie inlines or skips.
  `procedure {:inline 1} up(n: int) returns (i: int) { i := 0; while (i < n) { assert i >= 0; i := i + 2; } }
  procedure {:verify false} draft() { assert false; }
  procedure p() { var r: int; call r := up(4); assert r >= 0; }`,
  `type {:datatype} Pair; function {:constructor} pair(left: int, right: int): Pair;
  procedure p() { var p: Pair; p := pair(0, 0);
    while (*) { p := pair(left#pair(p) + 1, right#pair(p)); } assert left#pair(p) >= 0; }`,
  `type Field a; const f: Field int; var heap: <T>[Field T]T; function id<T>(T): T;
  procedure p() modifies heap; { var x: int; heap[f] := 0; x := id(1);
    while (*) { heap[f] := heap[f] + 1; x := id(1); } assert heap[f] >= 0 && x == id(1); }`,
  `type T; const unique c, d: T; function f(T): T;
  procedure p(z: T) { var x, y: T; var r: real; x, y, r := c, f(z), 0.5;
    while (*) { r := r / 2.0 + 0.125; } assert x != d && y == f(z) && r >= 0.25; }`,
];

testWith(['boogie'], 'Boogie verifies the witnesses, and not the programs as they were', async (t) => {
  const witnesses = [];
  for (const text of TO_ANNOTATE) witnesses.push((await verify('lazy', text)).witness);
  const verified = boogieVerifies([...witnesses, ...TO_ANNOTATE]);
  t.deepEqual(
    verified,
    [...witnesses.map(() => true), ...TO_ANNOTATE.map(() => false)],
    witnesses.join('\n'),
  );
});
