// Models of any size, for measuring readers and writers. `count` is the number of variables or gates.

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

/**
 * A ring of bytes in the style that MathSAT prints, with a definition for every term. About 470 bytes for each variable.
 * Conjunctions are balanced trees: z3 reads a chain of them in quadratic time, which would flatter us.
 */
export function largeVmt(count) {
  const byte = '(_ BitVec 8)';
  const declarations = times(
    count,
    (i) =>
      `(declare-fun v${i} () ${byte})\n(declare-fun v${i}.next () ${byte})\n(define-fun .v${i} () ${byte} (! v${i} :next v${i}.next))`,
  );
  const children = (name, i) =>
    [2 * i + 1, 2 * i + 2].flatMap((child) => (child < count ? ` ${name}${child}` : [])).join('') || ' true';
  const step = (i) =>
    [
      `(define-fun .a${i} () ${byte} (bvand v${i} v${(i + 1) % count}))`,
      `(define-fun .b${i} () ${byte} (bvxor .a${i} (_ bv${i % 256} 8)))`,
      `(define-fun .c${i} () Bool (= v${i}.next .b${i}))`,
      `(define-fun .t${i} () Bool (and .c${i}${children('.t', i)}))`,
      `(define-fun .i${i} () Bool (and (= v${i} #x00)${children('.i', i)}))`,
    ].join('\n');
  return `${declarations}\n${times(count, (i) => step(count - 1 - i))}
(define-fun .init () Bool (! .i0 :init true))
(define-fun .trans () Bool (! .t0 :trans true))
(define-fun small () Bool (! (bvule v0 #x7f) :invar-property 0))\n`;
}

/** One transition in nested `let`s over few variables, as Z3 prints it. About 130 bytes for each step. */
export function largeVmtWithLets(count) {
  const [variables, width] = [200, 100];
  const declarations = times(
    variables,
    (i) =>
      `(declare-fun x${i} () Int)\n(declare-fun x${i}.next () Int)\n(define-fun .x${i} () Int (! x${i} :next x${i}.next))`,
  );
  const binding = (i) => {
    const [x, y] = [`x${i % variables}`, `x${(7 * i + 3) % variables}`];
    const earlier = i < width ? 'true' : `?step${i - width}`;
    return `(?step${i} (ite (<= (+ ${x} ${i}) (* 2 ${y})) (and (= ${x}.next (- ${y} ${i % 1000})) ${earlier}) (= ${y}.next (+ ${x} ${y} ${i}))))`;
  };
  const levels = Math.ceil(count / width);
  const lets = times(levels, (level) => `(let (${times(width, (i) => binding(level * width + i))})`);
  const last = times(width, (i) => `?step${(levels - 1) * width + i}`);
  return `${declarations}
(define-fun .init () Bool (! (= x0 0) :init true))
(define-fun .trans () Bool (! ${lets} (or ${last})${')'.repeat(levels)} :trans true))
(define-fun small () Bool (! (<= 0 x0) :invar-property 0))\n`;
}

export function largeCubicle(count) {
  return `type state = Idle | Busy\narray At[proc] : state\n${times(count, (i) => `var Flag${i} : bool`)}
init (p) { At[p] = Idle }\nunsafe (p q) { At[p] = Busy && At[q] = Busy }
${times(count, (i) => `transition step${i} (p) requires { At[p] = Idle && Flag${i} = True } { At[p] := Busy; Flag${i} := False; }`)}\n`;
}

export function largeBoogie(count) {
  const procedure = (i) =>
    `procedure p${i}(n: int) returns (x: int) requires n >= 0; { x := 0; while (x < n) { x := x + 1; } assert x == n; }`;
  return `${times(count, procedure)}\n`;
}

export function largeMypyvy(count) {
  const part = (i) =>
    `mutable relation r${i}(node) init !r${i}(N) invariant r${i}(N) -> N = first
transition step${i}(n: node) modifies r${i} n = first & (new(r${i}(N)) <-> r${i}(N) | N = n)`;
  return `sort node\nimmutable constant first: node\n${times(count, part)}\n`;
}

export function largeIvy(count) {
  return `#lang ivy1.7\ntype node\nindividual first : node
module part = {
  relation r(N:node) after init { r(N) := false } invariant r(N) -> N = first
  export action step(n:node) = { if n = first { r(n) := true } }
}
${times(count, (i) => `instance part${i} : part`)}\n`;
}
