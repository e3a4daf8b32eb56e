// Random mypyvy and Ivy files, each with a direct interpreter that shares nothing with the readers.
// The sort `node` is {0, 1}. A state has the rigid k, and p, c and r; d is defined from those.
import { diceFor } from './finite-terms.js';

const NODES = [0, 1];
const TRUTHS = [false, true];
const ROWS = TRUTHS.flatMap((a) => TRUTHS.map((b) => [a, b]));
const DOMAINS = { k: NODES, p: TRUTHS, c: NODES, r: ROWS };

/** Each way to give these names values. */
export function assignments(names, domainOf, start = {}) {
  return names.reduce(
    (all, name) => all.flatMap((one) => domainOf(name).map((value) => ({ ...one, [name]: value }))),
    [start],
  );
}

export const STATES = assignments(Object.keys(DOMAINS), (name) => DOMAINS[name]);
export const keyOf = ({ k, p, c, r }) => JSON.stringify([k, p, c, r]);
const over = (names, start) => assignments(names, () => NODES, start);

const MEANINGS = {
  '&': (a, b) => a && b,
  '|': (a, b) => a || b,
  '->': (a, b) => !a || b,
  '<->': (a, b) => a === b,
};
/** For each operator: its level, and the least levels of its left and right operands. */
const JUNCTIONS = { '&': [4, 4, 5], '|': [3, 3, 4] };
const LEVELS = {
  mypyvy: { ...JUNCTIONS, '->': [2, 3, 2], '<->': [1, 2, 2] },
  1.6: { ...JUNCTIONS, '->': [1, 2, 1], '<->': [1, 2, 1] },
  1.7: { ...JUNCTIONS, '->': [1, 1, 2], '<->': [1, 1, 2] },
};
const atom = (text, value) => ({ text, value, level: 9 });
const atLeast = (least, { text, level }) => (level < least ? `(${text})` : text);

/** A value is a function of the names in scope, the state, and the other state. */
class Formulas {
  constructor(dice, language) {
    Object.assign(this, dice, { language, isMypyvy: language === 'mypyvy' });
  }

  /** `scope` has `names`, and `shift` where there is another state; `derived` is d's definition, once there is one. */
  node(scope, depth = 1) {
    if (depth > 0 && this.below(6) === 0) {
      const [test, a, b] = [this.formula(scope, 0), this.node(scope, 0), this.node(scope, 0)];
      const text = this.isMypyvy
        ? `(if ${test.text} then ${a.text} else ${b.text})`
        : `(${a.text} if ${test.text} else ${b.text})`;
      return atom(text, (...at) => (test.value(...at) ? a : b).value(...at));
    }
    const name = this.pick([...scope.names, ...scope.names, 'c', 'k']);
    if (name === 'c') return this.symbol(scope, 'c', [], (state) => state.c);
    return atom(name, (names, state) => (name === 'k' ? state.k : names[name]));
  }

  /** A prime and Ivy's `old` move the symbol, but not its arguments. */
  symbol({ shift }, name, args, read) {
    const moved = shift && shift !== 'old()' && this.below(3) === 0;
    const head = !moved ? name : this.isMypyvy ? `${name}'` : `old ${name}`;
    return atom(args.length > 0 ? `${head}(${args[0].text})` : head, (names, state, other) =>
      read(moved ? other : state, args[0]?.value(names, state, other)),
    );
  }

  formula(scope, depth) {
    const choice = depth === 0 ? this.below(4) : 3 + this.below(9);
    if (choice === 0) return this.symbol(scope, 'p', [], (state) => state.p);
    if (choice === 1 && this.derived)
      return this.symbol(scope, 'd', [this.node(scope, 0)], (state, X) => this.derived.value({ X }, state));
    if (choice === 2) {
      const [a, b, isEqual] = [this.node(scope, 0), this.node(scope, 0), this.below(2) === 0];
      // Two variables of no known sort cannot be compared.
      if (/^[A-Z]/.test(a.text) && /^[A-Z]/.test(b.text)) return this.formula(scope, 0);
      const text = `${a.text} ${isEqual ? '=' : this.isMypyvy ? '!=' : '~='} ${b.text}`;
      return { text, level: 5, value: (...at) => (a.value(...at) === b.value(...at)) === isEqual };
    }
    if (choice <= 3)
      return this.symbol(scope, 'r', [this.node(scope, depth)], (state, node) => state.r[node]);
    if (choice === 4) {
      const inner = this.formula(scope, depth - 1);
      const text = this.isMypyvy ? `!${atLeast(6, inner)}` : `~${atLeast(5, inner)}`;
      return { text, level: 6, value: (...at) => !inner.value(...at) };
    }
    if (choice === 5) {
      const [name, kind] = [this.pick(['X', 'Y']), this.pick(['forall', 'exists'])];
      const body = this.formula({ ...scope, names: [...scope.names, name] }, depth - 1);
      const value = (names, ...at) =>
        over([name], names)[kind === 'forall' ? 'every' : 'some']((one) => body.value(one, ...at));
      return { text: `${kind} ${name}:node. ${body.text}`, level: 0, value };
    }
    if (choice <= 7 && this.isMypyvy && scope.shift) {
      const inner = this.formula({ ...scope, shift: undefined }, depth - 1);
      return atom(`${scope.shift.slice(0, 3)}(${inner.text})`, (names, _, other) =>
        inner.value(names, other),
      );
    }
    const operator = this.pick(Object.keys(MEANINGS));
    const [level, left, right] = LEVELS[this.language][operator];
    const [a, b] = [this.formula(scope, depth - 1), this.formula(scope, depth - 1)];
    const text = `${atLeast(left, a)} ${operator} ${atLeast(right, b)}`;
    return { text, level, value: (...at) => MEANINGS[operator](a.value(...at), b.value(...at)) };
  }

  /** With the free variable X, which is universal. */
  closed(scope, depth) {
    const { text, value } = this.formula({ ...scope, names: [...scope.names, 'X'] }, depth);
    // In a conditional, a variable may meet only others.
    const sorted = /\bif\b/.test(text) ? `(r(X) | ${this.isMypyvy ? '!' : '~'}r(X)) & (${text})` : text;
    return { text: sorted, value: (names, ...at) => over(['X'], names).every((one) => value(one, ...at)) };
  }
}

/** Gives the text, the initial states, each step's successors, and for each property whether a state meets it. */
export function randomMypyvy(seed) {
  const make = new Formulas(diceFor(seed), 'mypyvy');
  const shift = seed % 2 === 0 ? 'old()' : 'new()';
  make.derived = make.formula({ names: ['X'] }, 1);
  const [init, safety] = [make.closed({ names: [] }, 2), make.closed({ names: [] }, 2)];
  const transitions = ['one', 'two'].map((name) => ({
    name,
    modifies: make.pick([['p'], ['r'], ['c', 'r'], ['p', 'c', 'r']]),
    body: make.closed({ names: ['n'], shift }, 3),
  }));
  const text = `sort node immutable constant k: node mutable relation p mutable constant c: node mutable relation r(node)
    derived relation d(node): d(X) <-> (${make.derived.text})
    twostate definition same() = ${shift.slice(0, 3)}(p) <-> p
    init ${init.text} safety ${safety.text}
    ${transitions.map(({ name, modifies, body }) => `transition ${name}(n: node) modifies ${modifies} ${body.text}`).join('\n')}`;
  const successorsBy =
    ({ modifies, body }) =>
    (before) =>
      assignments(modifies, (name) => DOMAINS[name], before).filter((after) =>
        NODES.some((n) =>
          shift === 'old()' ? body.value({ n }, after, before) : body.value({ n }, before, after),
        ),
      );
  return {
    text,
    initial: STATES.filter((state) => init.value({}, state)),
    steps: transitions.map(successorsBy),
    claim: (state) => safety.value({}, state),
  };
}

/** A command takes a configuration `{ names, state, old }` to all that may follow. `run.failed` records a failed check. */
class Commands {
  constructor(make, run) {
    Object.assign(this, { make, run });
  }

  block(scope, depth) {
    const commands = Array.from({ length: 1 + this.make.below(3) }, () => this.command(scope, depth));
    return {
      text: `{ ${commands.map(({ text }) => text).join('; ')} }`,
      next: (start) => commands.reduce((all, { next }) => distinct(all.flatMap(next)), [start]),
    };
  }

  command(scope, depth) {
    const { make, run } = this;
    const valueIn = ({ value }, { names, state, old }, more) => value({ ...names, ...more }, state, old);
    const setting = (at, change) => ({ ...at, state: { ...at.state, ...change } });
    const naming = (at, change) => ({ ...at, names: { ...at.names, ...change } });
    const [node, truth] = [make.node(scope), make.formula(scope, 1)];
    const cell = (at, value) => setting(at, { r: at.state.r.with(valueIn(node, at), value) });
    const simple = [
      [`p := ${truth.text}`, (at) => [setting(at, { p: valueIn(truth, at) })]],
      [`c := ${node.text}`, (at) => [setting(at, { c: valueIn(node, at) })]],
      [`r(${node.text}) := ${truth.text}`, (at) => [cell(at, valueIn(truth, at))]],
      [`r(${node.text}) := *`, (at) => TRUTHS.map((value) => cell(at, value))],
      ...scope.names
        .slice(-1)
        .map((name) => [`${name} := ${node.text}`, (at) => [naming(at, { [name]: valueIn(node, at) })]]),
    ];
    const choice = make.below(depth > 0 ? 13 : 8);
    if (choice < 5) {
      const [text, next] = make.pick(simple);
      return { text, next };
    }
    if (choice === 5) {
      const row = make.formula({ ...scope, names: [...scope.names, 'Y'] }, 1);
      return {
        text: `r(Y) := ${row.text}`,
        next: (at) => [setting(at, { r: NODES.map((Y) => valueIn(row, at, { Y })) })],
      };
    }
    if (choice === 6 && make.below(4) === 0)
      return { text: 'r(X) := *', next: (at) => ROWS.map((r) => setting(at, { r })) };
    if (choice <= 7) {
      const [keyword, test] = [make.pick(scope.keywords), make.closed(scope, 1)];
      const isGuard = keyword === 'assume' || (keyword === 'require' && !scope.isCalled);
      const next = (at) => {
        if (valueIn(test, at)) return [at];
        run.failed ||= !isGuard;
        return isGuard ? [] : [at];
      };
      return { text: `${keyword} ${test.text}`, next };
    }
    if (choice === 8 && this.callee) {
      const next = (at) =>
        NODES.flatMap((m) =>
          this.callee.next({ names: { n: valueIn(node, at), m }, state: at.state, old: at.state }),
        ).map(({ names, state }) => ({ ...at, state: { ...state, c: names.m } }));
      return { text: `${make.pick(['call ', ''])}c := helper(${node.text})`, next };
    }
    const inner = { ...scope, names: [...scope.names, 'v'] };
    const withLocal = (body, at, values) =>
      values.flatMap((v) => body.next(naming(at, { v }))).map((end) => naming(end, { v: at.names.v }));
    const otherwise = this.block(scope, depth - 1);
    if (choice === 9) {
      const body = this.block(inner, depth - 1);
      return make.below(2) === 0
        ? { text: `local v:node ${body.text}`, next: (at) => withLocal(body, at, NODES) }
        : {
            text: `{ var v := ${node.text}; ${body.text} }`,
            next: (at) => withLocal(body, at, [valueIn(node, at)]),
          };
    }
    if (choice === 10) {
      const [test, body] = [make.formula({ ...inner, shift: undefined }, 1), this.block(inner, depth - 1)];
      const next = (at) => {
        const found = NODES.filter((v) => valueIn(test, at, { v }));
        return found.length > 0 ? withLocal(body, at, found) : otherwise.next(at);
      };
      return { text: `if some v:node. ${test.text} ${body.text} else ${otherwise.text}`, next };
    }
    const then = this.block(scope, depth - 1);
    return make.below(3) === 0
      ? {
          text: `if * ${then.text} else ${otherwise.text}`,
          next: (at) => [...then.next(at), ...otherwise.next(at)],
        }
      : {
          text: `if ${truth.text} ${then.text} else ${otherwise.text}`,
          next: (at) => (valueIn(truth, at) ? then : otherwise).next(at),
        };
  }
}

function distinct(items) {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** As `randomMypyvy`, with `checksHold(state)`: no action that starts there fails an `assert`, or a `require` that it calls. */
export function randomIvy(seed) {
  const version = seed % 2 === 0 ? '1.6' : '1.7';
  const make = new Formulas(diceFor(seed), version);
  make.derived = make.formula({ names: ['X'] }, 1);
  const run = { failed: false };
  const commands = new Commands(make, run);
  const scope = { names: ['n'], shift: 'old', keywords: ['assume', 'require', 'assert'] };
  const initialiser = commands.block({ names: [], keywords: ['assume', 'require'] }, 1);
  commands.callee = commands.block({ ...scope, names: ['n', 'm'], isCalled: true }, 0);
  const actions = [commands.block(scope, 2), commands.block(scope, 1)];
  const claim = make.closed({ names: [] }, 2);
  const text = `#lang ivy${version}
    type node individual k:node, c:node relation p relation r(N:node) relation d(X:node) = ${make.derived.text}
    after init ${initialiser.text}
    action helper(n:node) returns (m:node) = ${commands.callee.text}
    ${actions.map((action, i) => `action step${i}(n:node) = ${action.text} export step${i}`).join('\n')}
    conjecture ${claim.text}`;
  const steps = actions.map(
    (action) => (state) =>
      NODES.flatMap((n) => action.next({ names: { n }, state, old: state })).map((end) => end.state),
  );
  return {
    text,
    initial: STATES.flatMap((state) => initialiser.next({ names: {}, state })).map((end) => end.state),
    steps,
    claim: (state) => claim.value({}, state),
    checksHold(state) {
      run.failed = false;
      for (const step of steps) step(state);
      return !run.failed;
    },
  };
}
