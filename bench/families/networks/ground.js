// Compositions without quantified state whose proof needs every component. Each takes its size, and whether to have a deep bug.
import { Random } from '../../../dist/support/random.js';
import { Network, and, not, or, range, set } from './builder.js';

const childrenOf = (node, size) => [2 * node + 1, 2 * node + 2].filter((child) => child < size);
const sensing = (name, most) => `(exists ((v Int)) (and (<= 0 v ${most}) ${set(name, 'v')}))`;

/** Sequence numbers are replicated along a chain, whose tail is never ahead of its head. The faulty head rolls back when the tail has caught up. */
export function replicas(size, isFaulty) {
  const net = new Network();
  const last = size - 1;
  for (const i of range(size)) for (const name of ['received', 'applied']) net.variable(name + i, 'Int', 0);
  net.component('replica0', {
    write: set('applied0', '(+ applied0 1)'),
    ...(isFaulty && { undo: and(`(> applied${last} 5)`, set('applied0', '(- applied0 1)')) }),
  });
  for (const i of range(size).slice(1)) {
    net.component(`replica${i}`, {
      receive: set(`received${i}`, `applied${i - 1}`),
      apply: and(`(< applied${i} received${i})`, set(`applied${i}`, `received${i}`)),
    });
  }
  return net.requiring('behind', `(<= applied${last} applied0)`);
}

/** Each node passes on a child's bounded reading. The faulty leaf drifts past the bound, one unit a step. */
export function tree(size, isFaulty) {
  const net = new Network();
  for (const i of range(size)) net.variable(`reading${i}`, 'Int', 0);
  for (const i of range(size)) {
    const own = `reading${i}`;
    const copies = childrenOf(i, size).map((child) => [`from${child}`, set(own, `reading${child}`)]);
    const most = isFaulty && i === size - 1 ? 101 : 100;
    const leaf = {
      rise: and(`(< ${own} ${most})`, set(own, `(+ ${own} 1)`)),
      fall: and(`(> ${own} 0)`, set(own, `(- ${own} 1)`)),
    };
    net.component(`node${i}`, copies.length > 0 ? Object.fromEntries(copies) : leaf);
  }
  return net.requiring('bounded', '(<= 0 reading0 100)');
}

/** Each node adds up its children. The faulty bound is broken only when every leaf is at its most. */
export function sumTree(size, isFaulty) {
  const net = new Network();
  for (const i of range(size)) net.variable(`total${i}`, 'Int', 0);
  for (const i of range(size)) {
    const parts = childrenOf(i, size).map((child) => `total${child}`);
    const update = parts.length > 0 ? set(`total${i}`, `(+ 0 ${parts.join(' ')})`) : sensing(`total${i}`, 7);
    net.component(`node${i}`, { update });
  }
  return net.requiring('bounded', `(<= 0 total0 ${7 * Math.ceil(size / 2) - Number(isFaulty)})`);
}

/** A hop count goes round a ring, and the first node starts it again. The faulty one lets it go round twice. */
export function ring(size, isFaulty) {
  const net = new Network();
  for (const i of range(size)) {
    net.variable(`full${i}`, 'Bool', i === 0);
    net.variable(`hops${i}`, 'Int', 0);
  }
  for (const i of range(size)) {
    const before = (i + size - 1) % size;
    const counted = `(+ hops${before} 1)`;
    const hops = i > 0 ? counted : `(ite (< hops${before} ${isFaulty ? size : size - 1}) ${counted} 0)`;
    net.component(`node${i}`, {
      take: and(`full${before}`, set(`full${before}`, false), set(`full${i}`, true), set(`hops${i}`, hops)),
    });
  }
  return net.requiring('bounded', `(<= hops${size - 1} ${2 * size - 2})`);
}

/** One token goes round, so no two nodes are critical. The faulty node keeps a copy on its third visit. */
export function tokenRing(size, isFaulty) {
  const net = new Network();
  for (const i of range(size)) {
    net.variable(`token${i}`, 'Bool', i === 0);
    net.variable(`critical${i}`, 'Bool', false);
  }
  net.variable('visits', 'Int', 0);
  for (const i of range(size)) {
    const counts = isFaulty && i === size - 1;
    net.component(`node${i}`, {
      enter: and(`token${i}`, set(`critical${i}`, true)),
      leave: set(`critical${i}`, false),
      pass: and(
        `token${i} (not critical${i})`,
        set(`token${i}`, counts ? '(= visits 2)' : false),
        set(`token${(i + 1) % size}`, true),
        counts ? set('visits', '(+ visits 1)') : [],
      ),
    });
  }
  return net.requiring('exclusive', `(not (and critical0 critical${size >> 1}))`);
}

/** Items pass through buffers, and none is lost or made up: every stage conserves its counts. The faulty stage counts one twice when it is full. */
export function pipeline(size, isFaulty) {
  const net = new Network();
  for (const i of range(size))
    for (const name of ['taken', 'stored', 'sent']) net.variable(name + i, 'Int', 0);
  const plus = (name, amount) => set(name, `(+ ${name} ${amount})`);
  for (const i of range(size)) {
    const amount = isFaulty && i === size >> 1 ? `(ite (= stored${i} 4) 2 1)` : 1;
    net.component(`stage${i}`, {
      take: and(
        `(< stored${i} 4)`,
        i > 0 ? `(< taken${i} sent${i - 1})` : [],
        plus(`taken${i}`, 1),
        plus(`stored${i}`, 1),
      ),
      send: and(`(> stored${i} 0)`, plus(`stored${i}`, '(- 1)'), plus(`sent${i}`, amount)),
    });
  }
  return net.requiring('conserved', `(<= sent${size - 1} taken0)`);
}

/** A wave crosses a square grid: a cell starts when those to its north and west are done. The faulty corner can start again. */
export function grid(size, isFaulty) {
  const net = new Network();
  const side = Math.ceil(Math.sqrt(size));
  const cells = range(side).flatMap((row) => range(side).map((column) => [row, column]));
  const phase = (row, column) => `phase${row}_${column}`;
  const [first, last] = [phase(0, 0), phase(side - 1, side - 1)];
  for (const cell of cells) net.variable(phase(...cell), 'Int', 0);
  for (const [row, column] of cells) {
    const own = phase(row, column);
    const before = [row > 0 && phase(row - 1, column), column > 0 && phase(row, column - 1)].filter(Boolean);
    net.component(`cell${row}_${column}`, {
      start: and(
        `(= ${own} 0)`,
        before.map((other) => `(= ${other} 2)`),
        set(own, 1),
      ),
      finish: and(`(= ${own} 1)`, set(own, 2)),
      ...(isFaulty && own === first && { again: and(`(= ${last} 1)`, set(own, 0)) }),
    });
  }
  return net.requiring('ordered', `(=> (= ${last} 2) (= ${first} 2))`);
}

/** A random acyclic network that filters and votes on readings, which count only while they are marked valid. One faulty source marks too early. */
export function dag(size, isFaulty) {
  const net = new Network();
  const random = new Random(size);
  const sources = Math.max(2, size >> 3);
  for (const i of range(size)) {
    net.variable(`value${i}`, 'Int', 0);
    net.variable(`valid${i}`, 'Bool', false);
  }
  for (const i of range(size)) {
    const [value, valid] = [`value${i}`, `valid${i}`];
    const spoil = `(exists ((v Int)) ${and(set(value, 'v'), set(valid, false))})`;
    if (i < sources) {
      const check = and(`(<= 0 ${value} ${isFaulty && i === 0 ? 51 : 50})`, set(valid, true));
      net.component(`node${i}`, { spoil, check });
      continue;
    }
    const [a, b] = [i - 1 - random.below(Math.min(i, 4)), i < 2 * sources ? i - sources : random.below(i)];
    const larger = `(ite (< value${a} value${b}) value${b} value${a})`;
    net.component(`node${i}`, {
      spoil,
      vote: and(`valid${a} valid${b}`, set(value, larger), set(valid, true)),
      follow: and(set(value, `value${i - 1}`), set(valid, `valid${i - 1}`)),
    });
  }
  return net.requiring('plausible', or(not(`valid${size - 1}`), `(<= 0 value${size - 1} 50)`));
}

/** Philosophers take a fork on each side. The faulty one, at its fifth meal, puts one down while it eats. */
export function philosophers(size, isFaulty) {
  const net = new Network();
  for (const i of range(size)) {
    net.variable(`fork${i}`, 'Bool', false);
    for (const name of ['state', 'meals']) net.variable(name + i, 'Int', 0);
  }
  for (const i of range(size)) {
    const [state, left, right] = [`state${i}`, `fork${i}`, `fork${(i + 1) % size}`];
    const move = (from, to) => [`(= ${state} ${from})`, set(state, to)];
    net.component(`philosopher${i}`, {
      first: and(move(0, 1), not(left), set(left, true)),
      retreat: and(move(1, 0), set(left, false)),
      second: and(move(1, 2), not(right), set(right, true), set(`meals${i}`, `(+ meals${i} 1)`)),
      rest: and(move(2, 0), set(left, false), set(right, false)),
      ...(isFaulty && i === size >> 1 && { slip: and(`(= ${state} 2) (= meals${i} 5)`, set(right, false)) }),
    });
  }
  return net.requiring(
    'apart',
    and(range(size).map((i) => not(`(and (= state${i} 2) (= state${(i + 1) % size} 2))`))),
  );
}
