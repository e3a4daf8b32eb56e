// Seeded small systems as VMT text, each with its meaning in plain JavaScript as an independent oracle.
import { Random } from '../../dist/support/random.js';

const RANGE = 4;

/** Expressions are pairs of SMT-LIB text and a function of the values. `theory` is `int`, `bitvec` or `bool`. */
function expressions(random, theory, numbers, flags) {
  const isInt = theory === 'int';
  const literal = (value) => [isInt ? `${value}` : `(_ bv${value} 2)`, () => value];
  const named = (name) => [name, (values) => values[name]];
  const number = (depth) => {
    if (depth === 0)
      return random.below(3) === 0 ? literal(random.below(RANGE)) : named(random.pick(numbers));
    const [[a, f], [b, g]] = [number(depth - 1), number(0)];
    if (random.below(3) > 0) {
      return [
        isInt ? `(mod (+ ${a} ${b}) ${RANGE})` : `(bvadd ${a} ${b})`,
        (values) => (f(values) + g(values)) % RANGE,
      ];
    }
    const [c, h] = formula(0);
    return [`(ite ${c} ${a} ${b})`, (values) => (h(values) ? f(values) : g(values))];
  };
  const formula = (depth) => {
    if (depth === 0 && (numbers.length === 0 || random.below(3) === 0)) return named(random.pick(flags));
    if (depth === 0) {
      const [[a, f], [b, g]] = [named(random.pick(numbers)), number(0)];
      return random.below(2) === 0
        ? [`(= ${a} ${b})`, (values) => f(values) === g(values)]
        : [`(${isInt ? '<' : 'bvult'} ${a} ${b})`, (values) => f(values) < g(values)];
    }
    const [[a, f], [b, g]] = [formula(depth - 1), formula(random.below(depth))];
    return random.pick([
      [`(not ${a})`, (values) => !f(values)],
      [`(and ${a} ${b})`, (values) => f(values) && g(values)],
      [`(or ${a} ${b})`, (values) => f(values) || g(values)],
      [`(xor ${a} ${b})`, (values) => f(values) !== g(values)],
    ]);
  };
  return { literal, number, formula };
}

/**
 * Guarded rules, which may block, over a few small variables and one Boolean input. Gives `text`, the
 * `verdict` of explicit-state search, the `depth` of the shortest bug, and `states` and `successors`.
 */
export function randomSystem(seed, theory = 'int') {
  const random = new Random(seed);
  const numbers = theory === 'bool' ? [] : ['x', 'y', 'z'];
  const flags = theory === 'bool' ? ['p', 'q', 'r', 's', 't', 'u'] : ['p', 'q'];
  const names = [...numbers, ...flags];
  const overState = expressions(random, theory, numbers, flags);
  const overStep = expressions(random, theory, numbers, [...flags, 'choice']);
  const initial = Object.fromEntries([
    ...numbers.map((name) => [name, random.below(RANGE)]),
    ...flags.map((name) => [name, false]),
  ]);
  const valueText = (value) => (typeof value === 'boolean' ? `${value}` : overState.literal(value)[0]);
  const rules = Array.from({ length: 3 + random.below(3) }, () => ({
    guard: overStep.formula(1),
    updates: new Map(
      random
        .shuffled(names)
        .slice(0, 2)
        .map((name) => [name, flags.includes(name) ? overStep.formula(1) : overStep.number(1)]),
    ),
  }));
  const successors = (state) =>
    [false, true].flatMap((choice) => {
      const values = { ...state, choice };
      const after = ({ updates }) => ({
        ...state,
        ...Object.fromEntries([...updates].map(([name, [, value]]) => [name, value(values)])),
      });
      return rules.filter(({ guard }) => guard[1](values)).map(after);
    });
  const target = random
    .shuffled(names)
    .slice(0, 3)
    .map((name) => [name, flags.includes(name) ? random.below(3) > 0 : random.below(RANGE)]);
  const isBad = (state) => target.every(([name, value]) => state[name] === value);

  const sortOf = (name) => (flags.includes(name) ? 'Bool' : theory === 'int' ? 'Int' : '(_ BitVec 2)');
  const equations = (pairs) =>
    `(and ${pairs.map(([name, value]) => `(= ${name} ${valueText(value)})`).join(' ')})`;
  const ruleText = ({ guard, updates }) =>
    `(and ${guard[0]} ${names.map((name) => `(= ${name}.next ${updates.get(name)?.[0] ?? name})`).join(' ')})`;
  const text = [
    ...names.flatMap((name) => [
      `(declare-fun ${name} () ${sortOf(name)})`,
      `(declare-fun ${name}.next () ${sortOf(name)})`,
      `(define-fun .${name} () ${sortOf(name)} (! ${name} :next ${name}.next))`,
    ]),
    '(declare-fun choice () Bool)',
    `(define-fun .init () Bool (! ${equations(Object.entries(initial))} :init true))`,
    `(define-fun .trans () Bool (! (or ${rules.map(ruleText).join('\n  ')}) :trans true))`,
    `(define-fun goal () Bool (! (not ${equations(target)}) :invar-property 0))`,
  ].join('\n');
  const { states, depth } = search([initial], successors, isBad);
  return { text, names, states, successors, depth, verdict: depth === undefined ? 'safe' : 'unsafe' };
}

/** Breadth-first search over states that JSON can tell apart. */
export function search(initial, successors, isBad) {
  const seen = new Map(initial.map((state) => [JSON.stringify(state), { state, distance: 0 }]));
  let depth;
  for (const { state, distance } of seen.values()) {
    if (isBad(state)) depth ??= distance;
    for (const next of successors(state)) {
      const key = JSON.stringify(next);
      if (!seen.has(key)) seen.set(key, { state: next, distance: distance + 1 });
    }
  }
  return { states: [...seen.values()].map(({ state }) => state), depth };
}
