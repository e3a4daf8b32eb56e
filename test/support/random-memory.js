// Seeded Boogie programs over one memory map, with their verdict by explicit search. Accesses may run past their
// block, so some pointers do alias. A cell that was never written holds any of the values that a read lets through.
import { Random } from '../../dist/support/random.js';

const VALUES = [0, 1];

export function randomMemoryProgram(seed, { axioms = false } = {}) {
  const random = new Random(seed);
  let isUnsafe = false;
  const address = (inLoop) => {
    const [base, offset, stride] = [
      random.pick(['g', 'g', 'p', 'q']),
      random.below(3),
      inLoop ? random.below(3) : 0,
    ];
    return {
      text: `${offset === 1 ? `next(${base})` : `${base} + ${offset}`} + ${stride} * i`,
      of: (state) => state[base] + offset + stride * state.i,
    };
  };
  const write = (state, at, value) => ({ ...state, memory: { ...state.memory, [at]: value } });
  const load = (at) => ({
    text: `x := M[${at.text}]; assume 0 <= x && x <= 1;`,
    run: (state) =>
      VALUES.filter((value) => (state.memory[at.of(state)] ?? value) === value).map((x) => ({
        ...write(state, at.of(state), x),
        x,
      })),
  });
  const written = [];
  const store = (inLoop) => {
    const [at, constant, kind] = [address(inLoop), random.below(2), random.below(4)];
    const value = kind === 0 ? '1 - x' : axioms ? `unpack(pack(${constant}))` : constant;
    const text = kind === 1 ? `call put(${at.text}, ${value});` : `M[${at.text}] := ${value};`;
    written.push({ at, constant });
    return { text, run: (state) => [write(state, at.of(state), kind === 0 ? 1 - state.x : constant)] };
  };
  const sequence = (parts) => ({
    text: parts.map(({ text }) => text).join('\n'),
    run: (start) => parts.reduce((states, { run }) => states.flatMap(run), [start]),
  });
  const statement = (inLoop) => {
    const kind = random.below(4);
    if (kind === 0) return load(address(inLoop));
    const inner = store(inLoop);
    if (kind > 1) return inner;
    return {
      text: `if (x == 0) { ${inner.text} }`,
      run: (state) => (state.x === 0 ? inner.run(state) : [state]),
    };
  };
  const loop = () => {
    const body = sequence([statement(true), statement(true)]);
    const round = (state) => body.run(state).map((after) => ({ ...after, i: after.i + 1 }));
    return {
      text: `while (i < 2) {\n${body.text}\ni := i + 1; }\ni := 0;`,
      run: (state) =>
        round(state)
          .flatMap(round)
          .map((after) => ({ ...after, i: 0 })),
    };
  };
  const steps = [store(false), store(false), loop(), statement(false)];
  const { at, constant } = random.pick(written);
  const main = sequence([...steps, load(at)]);
  for (const q of [2, 3])
    for (const { x } of main.run({ memory: {}, g: -3, p: 100, q: 100 + q, i: 0, x: 0 }))
      isUnsafe ||= x !== constant;

  const text = `var M: [int]int;
const g: int;
axiom g == -3;
function next(int) returns (int);
axiom (forall a: int :: next(a) == a + 1);
function pack(int) returns (int);
function unpack(int) returns (int);
axiom (forall a: int :: unpack(pack(a)) == a);
procedure put(a: int, v: int) modifies M; { M[a] := v; }
procedure {:entrypoint} main(p: int, q: int) modifies M; {
var i, x: int;
assume p >= 10 && p + 2 <= q && q <= p + 3;
i, x := 0, 0;
${main.text}
assert x == ${constant};
}`;
  return { text, verdict: isUnsafe ? 'unsafe' : 'safe' };
}
