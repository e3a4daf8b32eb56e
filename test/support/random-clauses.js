// Random Horn clauses over the numbers 0 to 2, some of them in records, with their verdict by saturation.
import { read } from '../../dist/formats/horn/read.js';
import { Random } from '../../dist/support/random.js';
import { sourceOfText } from '../../dist/support/source.js';

const VARIABLES = ['a', 'b', 'c', 'd'];
const SIZE = 3;

export function horn(text) {
  return read(sourceOfText('test.smt2', `(set-logic HORN)\n${text}`), {}).model;
}

export function randomClauses(seed) {
  const random = new Random(seed);
  const predicates = Array.from({ length: 3 + random.below(3) }, (_, i) => ({
    name: `p${i}`,
    arity: 1 + random.below(3),
    hasRecord: random.below(4) === 0,
  }));
  const term = () => {
    const [v, k] = [random.below(VARIABLES.length), random.below(SIZE)];
    const kind = random.below(8);
    if (kind === 0) return { text: `${k}`, value: () => k };
    if (kind === 1) return { text: `(- 2 ${VARIABLES[v]})`, value: (env) => 2 - env[v] };
    return { text: VARIABLES[v], value: (env) => env[v] };
  };
  const test = () => {
    const [x, y] = [term(), term()];
    return random.pick([
      { text: `(= ${x.text} ${y.text})`, holds: (env) => x.value(env) === y.value(env) },
      { text: `(= ${x.text} (+ ${y.text} 1))`, holds: (env) => x.value(env) === y.value(env) + 1 },
      { text: `(< ${x.text} ${y.text})`, holds: (env) => x.value(env) < y.value(env) },
    ]);
  };
  const atom = ({ name, arity, hasRecord }) => {
    const args = Array.from({ length: arity }, term);
    const texts = args.map(({ text }) => text);
    return {
      text: `(${name} ${hasRecord ? `(box ${texts[0]})` : texts[0]} ${texts.slice(1).join(' ')})`,
      fact: (env) => `${name} ${args.map(({ value }) => value(env))}`,
    };
  };
  const clause = (head, sources, atoms) => ({
    head: head && atom(head),
    body: Array.from({ length: atoms }, () => atom(random.pick(sources))),
    tests: Array.from({ length: random.below(3) }, test),
  });
  const clauses = predicates.flatMap((head, i) => [
    clause(head, predicates.slice(0, i), i === 0 ? 0 : random.below(3)),
    ...Array.from({ length: random.below(3) }, () => clause(head, predicates, random.below(3))),
  ]);
  clauses.push(clause(null, predicates.slice(-2), 1 + random.below(2)));
  const text = [
    '(declare-datatypes ((Box 0)) (((box (content Int)))))',
    ...predicates.map(
      ({ name, arity, hasRecord }) =>
        `(declare-fun ${name} (${hasRecord ? 'Box' : 'Int'}${' Int'.repeat(arity - 1)}) Bool)`,
    ),
    ...clauses.map(textOf),
  ].join('\n');
  return { text, model: horn(text), verdict: isRefutable(clauses) ? 'unsafe' : 'safe' };
}

function textOf({ head, body, tests }) {
  const heads = head ? head.text : 'false';
  const parts = [...body, ...tests].map(({ text }) => text);
  const inBody = (name) => body.some(({ text }) => text.includes(` ${name} `) || text.includes(` ${name})`));
  const ranges = VARIABLES.filter((name) => !inBody(name)).map((name) => `(<= 0 ${name} 2)`);
  const bound = VARIABLES.map((name) => `(${name} Int)`).join(' ');
  return `(assert (forall (${bound}) (=> (and true ${[...parts, ...ranges].join(' ')}) ${heads})))`;
}

function isRefutable(clauses) {
  const environments = Array.from({ length: SIZE ** VARIABLES.length }, (_, n) =>
    VARIABLES.map((_, i) => Math.floor(n / SIZE ** i) % SIZE),
  );
  const facts = new Set();
  for (let known = -1; known < facts.size;) {
    known = facts.size;
    for (const { head, body, tests } of clauses)
      for (const env of environments)
        if (tests.every(({ holds }) => holds(env)) && body.every(({ fact }) => facts.has(fact(env))))
          facts.add(head ? head.fact(env) : 'false');
  }
  return facts.has('false');
}
