// Boogie programs as compilers from C write them: one map for all memory, and a prelude of axioms.
// Each is safe, and fails with `faulty`.

const PRELUDE = `type ref = int;
var $M: [ref]int;
var $CurrAddr: ref;
function {:inline} $add(a: int, b: int) returns (int) { a + b }
function {:inline} $mul(a: int, b: int) returns (int) { a * b }
function {:inline} $slt(a: int, b: int) returns (int) { if a < b then 1 else 0 }
function {:inline} $eq(a: int, b: int) returns (int) { if a == b then 1 else 0 }
function {:inline} $load(M: [ref]int, p: ref) returns (int) { M[p] }
function {:inline} $store(M: [ref]int, p: ref, v: int) returns ([ref]int) { M[p := v] }
procedure $initialize() modifies $CurrAddr; { $CurrAddr := 1024; }
procedure $malloc(n: int) returns (p: ref) modifies $CurrAddr;
{ p := $CurrAddr; havoc $CurrAddr; assume $CurrAddr - n >= p; }
procedure nondet() returns (r: int) { havoc r; }
procedure check(c: int) { assert c != 0; }
procedure bump(p: ref, d: int) modifies $M; { $M := $store($M, p, $add($load($M, p), d)); }`;

const each = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');

const program = (declarations, locals, body) => `${PRELUDE}
${declarations}
procedure {:entrypoint} main() modifies $M, $CurrAddr;
{
  var i, n: int;
${locals}
  call $initialize();
  call n := nondet();
  i := 0;
${body}
}
`;

const loop = (body) => `  while ($slt(i, n) == 1) {\n${body}\n    i := $add(i, 1);\n  }`;

/** Global counters, and a log on the heap that the same loop writes. */
export function globalCounters(count, { faulty = false } = {}) {
  return program(
    each(count, (k) => `const g${k}: ref;\naxiom g${k} == ${-4 * (k + 1)};`),
    '  var log: ref;',
    `  call log := $malloc($mul(n, 4));
${each(count, (k) => `  $M := $store($M, g${k}, 0);`)}
${loop(`${each(count, (k) => `    call bump(g${k}, ${k + 1});`)}
    $M := $store($M, $add(log, $mul(i, 4)), $load($M, g0));`)}
  call check($eq(${each(count, (k) => `$load($M, g${k}) + `)}${faulty ? '$slt(2, i)' : 0}, ${(count * (count + 1)) / 2} * i));`,
  );
}

/** Structs on the heap, each with two fields that a loop keeps in step. */
export function heapStructs(count, { faulty = false } = {}) {
  return program(
    '',
    each(count, (k) => `  var p${k}: ref;`),
    `${each(count, (k) => `  call p${k} := $malloc(8);\n  $M := $store($store($M, p${k}, 0), $add(p${k}, 4), n);`)}
${loop(each(count, (k) => `    call bump(p${k}, ${k + 1});\n    call bump($add(p${k}, 4), ${-k - 1});`))}
${each(count, (k) => `  call check($eq($load($M, p${k}) + $load($M, $add(p${k}, 4)), n${faulty ? ' + $slt(2, i)' : ''}));`)}`,
  );
}

/** Global buffers, filled one after another, and then read. */
export function globalBuffers(count, { faulty = false } = {}) {
  const cell = (k) => `$add(b${k}, $mul(i, 4))`;
  return program(
    each(count, (k) => `const b${k}: ref;\naxiom b${k} == ${-400 * (k + 1)};`),
    '',
    `  assume n <= 100;
${each(count, (k) => `  i := 0;\n${loop(`    $M := $store($M, ${cell(k)}, ${k});`)}`)}
  call i := nondet();
  assume 0 <= i && i < n${faulty ? ' + 1' : ''};
${each(count, (k) => `  call check($eq($load($M, ${cell(k)}), ${k}));`)}`,
  );
}

/** Fields whose offsets are functions that axioms define, in a memory with one map for each field. */
export function axiomaticFields(count, { faulty = false } = {}) {
  const field = (k) => `Mem[T.f${k}][f${k}(p)]`;
  return program(
    `type name;\nvar Mem: [name][ref]int;\n${each(
      count,
      (k) => `const unique T.f${k}: name;
function f${k}(ref) returns (ref);
function f${k}Inv(ref) returns (ref);
axiom (forall x: ref :: f${k}(x) == x + ${4 * k});
axiom (forall x: ref :: f${k}Inv(x) == x - ${4 * k});
axiom (forall x: ref :: f${k}Inv(f${k}(x)) == x);`,
    )}`,
    '  var p: ref;',
    `  call p := $malloc(${4 * count});
${each(count, (k) => `  ${field(k)} := 0;`)}
${loop(each(count, (k) => `    ${field(k)} := ${field(k)} + ${k + 1};`))}
  call check($eq(${each(count, (k) => `${field(k)} + `)}${faulty ? '$slt(2, i)' : 0}, ${(count * (count + 1)) / 2} * i));`,
  ).replace('main() modifies', 'main() modifies Mem,');
}

/** Bit operations and conversions of which axioms say only a little. */
export function axiomaticOperators(count, { faulty = false } = {}) {
  return program(
    `function $and(int, int) returns (int);
axiom (forall a, b: int :: 0 <= b ==> 0 <= $and(a, b) && $and(a, b) <= b);
${each(
  count,
  (k) => `function pack${k}(int) returns (int);
function unpack${k}(int) returns (int);
axiom (forall a: int :: unpack${k}(pack${k}(a)) == a);
axiom (forall a, b: int :: a < b ==> pack${k}(a) < pack${k}(b));`,
)}`,
    '  var sum, x: int;',
    `  sum := 0;
${loop(each(count, (k) => `    call x := nondet();\n    sum := $add(sum, unpack${k}(pack${k}($and(x, 7))));`))}
  call check($slt(sum, ${7 * count} * i + ${faulty ? '$eq(i, 0)' : 1}));`,
  );
}
