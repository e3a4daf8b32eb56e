// Seeded small programs as VMT text, with the program counter encoded in the ways that translators use.
// Each comes with the verdict of explicit-state search.
import { Random } from '../../dist/support/random.js';
import { search } from './random-system.js';

const VARIABLES = ['a', 'b', 'c', 'd'];
const CHOICES = [0, 1, 2];
const BITS = ['pc0', 'pc1', 'pc2'];
const LINES = 7;

export const ENCODINGS = ['bits in implications', 'bits in a disjunction', 'counter'];

/** Pairs of SMT-LIB text and a function of the values. All values stay within 0 to 3. */
function randomValue(random) {
  const [x, y, n] = [random.pick(VARIABLES), random.pick(VARIABLES), random.below(4)];
  return random.pick([
    [`${n}`, () => n],
    [x, (values) => values[x]],
    [x, (values) => values[x]],
    ['choice', (values) => values.choice],
    [`(- 3 ${x})`, (values) => 3 - values[x]],
    [`(ite (< ${x} 3) (+ ${x} 1) ${y})`, (values) => (values[x] < 3 ? values[x] + 1 : values[y])],
  ]);
}

function randomTest(random) {
  const x = random.pick(VARIABLES);
  const [text, value] = randomValue(random);
  return random.pick([
    [`(= ${x} ${text})`, (values) => values[x] === value(values)],
    [`(< ${x} ${text})`, (values) => values[x] < value(values)],
  ]);
}

/** A line assigns, or branches, or assumes: then a run can block there. The last line is the error. */
function randomEdges(random) {
  return Array.from({ length: LINES }, (_, from) => {
    const to = from === LINES - 1 ? random.below(LINES) : from + 1;
    const [text, holds] = randomTest(random);
    const updates = new Map(
      random
        .shuffled(VARIABLES)
        .slice(random.below(2) + 2)
        .map((x) => [x, randomValue(random)]),
    );
    const kind = from === LINES - 1 ? 0 : random.below(6);
    if (kind > 2) return [{ from, to, guard: ['true', () => true], updates }];
    const otherwise = { from, to, guard: [`(not ${text})`, (values) => !holds(values)], updates };
    const jump = from === LINES - 1 ? LINES : random.below(LINES);
    return kind === 2
      ? [otherwise]
      : [otherwise, { from, to: jump, guard: [text, holds], updates: new Map() }];
  }).flat();
}

export function randomProgram(seed, encoding) {
  const random = new Random(seed);
  const edges = randomEdges(random);
  const isCounter = encoding === 'counter';
  const at = (line, suffix = '') =>
    isCounter
      ? `(= pc${suffix} ${line})`
      : `(and ${BITS.map((bit, i) => ((line >> i) & 1 ? bit + suffix : `(not ${bit}${suffix})`)).join(' ')})`;
  const enabled = ({ from, guard }) => `(and ${at(from)} ${guard[0]})`;
  const effect = ({ to, updates }) =>
    `(and ${at(to, '.next')} ${VARIABLES.map((x) => `(= ${x}.next ${updates.get(x)?.[0] ?? x})`).join(' ')})`;
  const step =
    encoding === 'bits in a disjunction'
      ? `(or ${edges.map((edge) => `(and ${enabled(edge)} ${effect(edge)})`).join('\n')})`
      : `(or ${edges.map(enabled).join(' ')}) ${edges.map((edge) => `(=> ${enabled(edge)} ${effect(edge)})`).join('\n')}`;
  const state = [
    ...VARIABLES.map((x) => [x, 'Int']),
    ...(isCounter ? [['pc', 'Int']] : BITS.map((bit) => [bit, 'Bool'])),
  ];
  const text = systemText({
    state,
    declarations: '(declare-fun choice () Int)',
    init: `(and ${at(0)} (= a 0) (= b 0) (<= 0 c 3) (= d c))`,
    trans: `(and (<= 0 choice 2) ${step})`,
    property: `(not ${at(LINES)})`,
  });
  const successors = (before) =>
    CHOICES.flatMap((choice) => {
      const values = { ...before, choice };
      const assigned = ({ updates }) =>
        Object.fromEntries([...updates].map(([x, [, value]]) => [x, value(values)]));
      return edges
        .filter(({ from, guard }) => from === before.pc && guard[1](values))
        .map((edge) => ({ ...before, ...assigned(edge), pc: edge.to }));
    });
  const initial = [0, 1, 2, 3].map((c) => ({ pc: 0, a: 0, b: 0, c, d: c }));
  const { depth } = search(initial, successors, ({ pc }) => pc === LINES);
  return { text, depth, verdict: depth === undefined ? 'safe' : 'unsafe' };
}

/** VMT text. `state` lists names with their sorts; the next value of `x` is `x.next`. */
export function systemText({ state, declarations = '', init, trans, property, annotations = '' }) {
  return [
    declarations,
    ...state.flatMap(([name, sort]) => [
      `(declare-fun ${name} () ${sort})`,
      `(declare-fun ${name}.next () ${sort})`,
      `(define-fun .${name} () ${sort} (! ${name} :next ${name}.next))`,
    ]),
    `(define-fun .init () Bool (! ${init} :init true))`,
    `(define-fun .trans () Bool (! ${trans} :trans true))`,
    `(define-fun goal () Bool (! ${property} :invar-property 0))`,
    annotations,
  ].join('\n');
}
