// Seeded small Boogie programs, each with an interpreter of its own that shares nothing with the product.
// Loops count up to a bound and recursion counts down, so the interpreter sees every run.
import { Random } from '../../dist/support/random.js';

const NAMES = ['main', 'p', 'q'];
const ASSIGNABLE = ['g', 'h', 'x', 'r'];

/** The text, and the lines whose check fails in some run. */
export function randomProgram(seed, { recursive = false } = {}) {
  return new Generator(new Random(seed), recursive).program();
}

// An expression is { text, value(state) }. A statement is a function from a state to the states after it.
// A state with `leaving` is on its way out of a loop or a procedure.
class Generator {
  lines = [];
  failing = new Set();
  procedures = [];

  constructor(random, recursive) {
    this.random = random;
    this.recursive = recursive;
  }

  program() {
    this.emit('var g, h: int;');
    for (let position = NAMES.length - 1; position >= 0; position--) this.procedure(position);
    for (const n of [0, 1, 2]) this.procedures[0].run({ g: 0, h: 1 }, n);
    return { text: `${this.lines.join('\n')}\n`, failing: this.failing };
  }

  /** Gives the number of the line. */
  emit(line) {
    return this.lines.push(line);
  }

  procedure(position) {
    const isMain = position === 0;
    const procedure = (this.procedures[position] = {});
    this.current = position;
    this.mayRecurse = this.recursive && !isMain;
    this.emit(`procedure ${isMain ? '{:entrypoint} ' : ''}${NAMES[position]}(n: int) returns (r: int)`);
    if (isMain) this.emit('requires 0 <= n && n <= 2 && g == 0 && h == 1;');
    else if (this.random.below(4) === 0)
      this.emit(`requires ${(procedure.requires = this.likely(['n', 'g'])).text};`);
    const ensures = this.random.below(4) === 0 && this.likely(['r', 'g', 'old(g)', 'n']);
    const ensuresLine = ensures && this.emit(`ensures ${ensures.text};`);
    this.emit('modifies g, h; { var x, i: int; x, r := n, 0;');
    const body = this.block(2, false, isMain ? 4 : 2);
    const last = isMain ? this.assertion() : (state) => [state];
    this.emit('}');
    procedure.run = ({ g, h }, n) =>
      body({ g, h, n, x: n, r: 0, 'old(g)': g })
        .flatMap((state) => (state.leaving ? [state] : last(state)))
        .filter((state) => !ensures || this.check(ensures, state, ensuresLine));
  }

  check(condition, state, line) {
    if (!condition.value(state)) this.failing.add(line);
    return condition.value(state);
  }

  block(depth, inLoop, length = 1 + this.random.below(2)) {
    const statements = Array.from({ length }, () => this.statement(depth, inLoop));
    const step = (states, statement) =>
      distinct(states.flatMap((state) => (state.leaving ? [state] : statement(state))));
    return (start) => statements.reduce(step, [start]);
  }

  statement(depth, inLoop) {
    const kinds = ['assignment', 'assignment', 'call', 'call', 'havoc', 'assertion'];
    if (depth > 0) kinds.push('conditional', 'conditional', inLoop ? 'exit' : 'loop');
    if (depth < 2) kinds.push('exit');
    return this[this.random.pick(kinds)](depth, inLoop);
  }

  assignment() {
    const [first, second] = this.random.shuffled(ASSIGNABLE);
    const [one, other] = [this.number(), this.number()];
    this.emit(`${first}, ${second} := ${one.text}, ${other.text};`);
    return (state) => [{ ...state, [first]: one.value(state), [second]: other.value(state) }];
  }

  havoc() {
    const target = this.random.pick(ASSIGNABLE);
    this.emit(`havoc ${target}; assume 0 <= ${target} && ${target} <= 1;`);
    return (state) => [0, 1].map((value) => ({ ...state, [target]: value }));
  }

  assertion() {
    const condition = this.likely([...ASSIGNABLE, 'n']);
    const line = this.emit(`assert ${condition.text};`);
    return (state) => (this.check(condition, state, line) ? [state] : []);
  }

  call() {
    const recurses = this.mayRecurse;
    if (!recurses && this.current === NAMES.length - 1) return this.assignment();
    this.mayRecurse = false;
    const position = recurses
      ? this.current
      : this.current + 1 + this.random.below(NAMES.length - 1 - this.current);
    const callee = this.procedures[position];
    const target = this.random.pick(ASSIGNABLE);
    const argument = recurses ? { text: 'n - 1', value: ({ n }) => n - 1 } : this.number();
    const text = `call ${target} := ${NAMES[position]}(${argument.text});`;
    const line = this.emit(recurses ? `if (0 < n && n < 3) { ${text} }` : text);
    return (state) => {
      if (recurses && (state.n <= 0 || state.n >= 3)) return [state];
      const n = argument.value(state);
      if (callee.requires && !this.check(callee.requires, { ...state, n }, line)) return [];
      return callee.run(state, n).map(({ g, h, r }) => ({ ...state, g, h, [target]: r }));
    };
  }

  conditional(depth, inLoop) {
    const guard = this.random.below(3) > 0 && this.comparison();
    this.emit(`if (${guard ? guard.text : '*'}) {`);
    const then = this.block(depth - 1, inLoop);
    this.emit('} else {');
    const otherwise = this.block(depth - 1, inLoop, 1);
    this.emit('}');
    return (state) =>
      guard ? (guard.value(state) ? then : otherwise)(state) : [...then(state), ...otherwise(state)];
  }

  loop(depth) {
    this.emit('i := 0; while (i < 2) { i := i + 1;');
    const body = this.block(depth - 1, true);
    this.emit('}');
    return (start) =>
      body(start)
        .flatMap((state) => (state.leaving ? [state] : body(state)))
        .map((state) => (state.leaving === 'break' ? { ...state, leaving: undefined } : state));
  }

  exit(_, inLoop) {
    const guard = this.comparison();
    const leaving = inLoop ? 'break' : 'return';
    this.emit(`if (${guard.text}) { ${leaving}; }`);
    return (state) => [guard.value(state) ? { ...state, leaving } : state];
  }

  number(names = [...ASSIGNABLE, 'n']) {
    const name = this.random.pick(names);
    const offset = this.random.below(4) - 1;
    return { text: `${name} + ${offset}`, value: (state) => state[name] + offset };
  }

  comparison() {
    const [left, right] = [this.number(), this.number()];
    return this.random.below(2) === 0
      ? { text: `${left.text} < ${right.text}`, value: (state) => left.value(state) < right.value(state) }
      : { text: `${left.text} == ${right.text}`, value: (state) => left.value(state) === right.value(state) };
  }

  /** True more often than not, so that many programs are safe. */
  likely(names) {
    const [left, right] = this.random.shuffled(names);
    const gap = 2 + this.random.below(4);
    return { text: `${left} <= ${right} + ${gap}`, value: (state) => state[left] <= state[right] + gap };
  }
}

function distinct(states) {
  return [...new Map(states.map((state) => [JSON.stringify(state), state])).values()];
}
