// Seeded LTL formulas with their meaning in plain JavaScript, and an explicit-state search for cycles.
import { stronglyConnected } from '../../dist/support/graph.js';

/**
 * A formula as `text`, and `truths`, which gives its truth at each position of a word. A word has `states`, whose last
 * steps to that at `loop`. `depth` is how deep its operators are nested. An atom is `[text, (state, next) => truth]`.
 */
export function randomLtl(random, atoms, depth, operators = Object.keys(OPERATORS)) {
  if (depth === 0) {
    const [text, holds] = random.pick(atoms);
    return {
      text,
      truths: (word) => word.states.map((state, i) => holds(state, word.states[after(word, i)])),
    };
  }
  const name = random.pick(operators);
  const meaning = OPERATORS[name];
  const parts = Array.from({ length: meaning.length - 1 }, (_, i) =>
    randomLtl(random, atoms, i === 0 ? depth - 1 : random.below(depth), operators),
  );
  const args = random.shuffled(parts);
  return {
    text: `(${name} ${args.map(({ text }) => text).join(' ')})`,
    truths: (word) => meaning(word, ...args.map(({ truths }) => truths(word))),
  };
}

/** Past operators need as many more rounds of the loop as they are nested, before their values repeat. */
export function holdsOn(formula, states, loop, rounds) {
  const cycle = states.slice(loop);
  const longer = [...states, ...Array.from({ length: rounds }, () => cycle).flat()];
  return formula.truths({ states: longer, loop: longer.length - cycle.length })[0];
}

const after = ({ states, loop }, i) => (i + 1 < states.length ? i + 1 : loop);
const negated = (truths) => truths.map((truth) => !truth);
const everywhere = ({ states }) => states.map(() => true);

function until(word, a, b) {
  return b.map((_, start) => {
    for (let i = start, steps = 0; steps <= b.length; i = after(word, i), steps++) {
      if (b[i] || !a[i]) return b[i];
    }
    return false;
  });
}

function since(a, b) {
  return b.map((_, now) =>
    b.some((held, then) => then <= now && held && a.slice(then + 1, now + 1).every(Boolean)),
  );
}

const next = (word, a) => a.map((_, i) => a[after(word, i)]);

const OPERATORS = {
  not: (_, a) => negated(a),
  and: (_, a, b) => a.map((truth, i) => truth && b[i]),
  or: (_, a, b) => a.map((truth, i) => truth || b[i]),
  '=>': (_, a, b) => a.map((truth, i) => !truth || b[i]),
  xor: (_, a, b) => a.map((truth, i) => truth !== b[i]),
  ite: (_, a, b, c) => a.map((truth, i) => (truth ? b[i] : c[i])),
  'ltl.X': next,
  'ltl.N': next,
  'ltl.F': (word, a) => until(word, everywhere(word), a),
  'ltl.G': (word, a) => negated(until(word, everywhere(word), negated(a))),
  'ltl.U': until,
  'ltl.R': (word, a, b) => negated(until(word, negated(a), negated(b))),
  'ltl.Y': (_, a) => a.map((__, i) => i > 0 && a[i - 1]),
  'ltl.Z': (_, a) => a.map((__, i) => i === 0 || a[i - 1]),
  'ltl.O': (word, a) => since(everywhere(word), a),
  'ltl.H': (word, a) => negated(since(everywhere(word), negated(a))),
  'ltl.S': (_, a, b) => since(a, b),
  'ltl.T': (_, a, b) => negated(since(negated(a), negated(b))),
};

/** Whether a reachable cycle has, for each of the conditions, a step that meets it. States are told apart by JSON. */
export function hasFairCycle(initial, successors, conditions) {
  const states = new Map(initial.map((state) => [JSON.stringify(state), state]));
  const targets = new Map();
  for (const [key, state] of states) {
    const next = successors(state);
    for (const one of next) if (!states.has(JSON.stringify(one))) states.set(JSON.stringify(one), one);
    targets.set(
      key,
      next.map((one) => JSON.stringify(one)),
    );
  }
  return stronglyConnected(states.keys(), (key) => targets.get(key)).some((component) => {
    const members = new Set(component);
    const steps = component.flatMap((from) =>
      targets.get(from).flatMap((to) => (members.has(to) ? [[states.get(from), states.get(to)]] : [])),
    );
    return steps.length > 0 && conditions.every((holds) => steps.some((step) => holds(...step)));
  });
}
