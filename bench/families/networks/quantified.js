// Compositions over uninterpreted sorts whose proof needs every component. Each takes its size, and whether to have a deep bug.
import { Network, and, not, or, range, set } from './builder.js';

const CONFLICT_FREE = (name) =>
  `(forall ((a Route) (b Route)) (=> (and (${name} a) (${name} b) (conflict a b)) (= a b)))`;
const OVERRIDE_DELAY = 16;

/** Clearance for a route is handed along the stages. The faulty source overrides a conflict once the last stage has long been clear. */
export function chain(size, isFaulty) {
  const net = new Network();
  const { put, rule } = net;
  const on = (...parts) => rule('(r Route)', ...parts);
  const mark = (name, value) => put(name, ['r'], value);
  const last = size - 1;
  net.constant('conflict', 'Route Route Bool');
  net.variable('waited', 'Int', 0);
  for (const i of range(size))
    for (const name of ['seen', 'clear']) net.variable(name + i, 'Route Bool', false);
  const isUnused = (i) => (i < last ? not(`(seen${i + 1} r)`) : 'true');
  const isFree = '(forall ((s Route)) (=> (clear0 s) (and (not (conflict r s)) (not (conflict s r)))))';
  net.component('stage0', {
    grant: on(isFaulty ? or(isFree, `(>= waited ${OVERRIDE_DELAY})`) : isFree, mark('clear0', true)),
    release: on('(clear0 r)', isUnused(0), mark('clear0', false)),
    wait: on(`(clear${last} r) (< waited ${OVERRIDE_DELAY})`, set('waited', '(+ waited 1)')),
  });
  for (const i of range(size).slice(1)) {
    net.component(`stage${i}`, {
      notice: on(`(clear${i - 1} r)`, mark(`seen${i}`, true)),
      pass: on(`(seen${i} r)`, mark(`clear${i}`, true)),
      release: on(`(clear${i} r)`, isUnused(i), mark(`clear${i}`, false), mark(`seen${i}`, false)),
    });
  }
  return net.requiring('conflict-free', CONFLICT_FREE(`clear${last}`));
}

/** Clearance moves on, and leaves no mark behind it, so each stage's lemma is about the distant source. */
export function relay(size, isFaulty) {
  const net = new Network();
  const { put, rule } = net;
  const last = size - 1;
  net.constant('conflict', 'Route Route Bool');
  net.variable('booked', 'Route Bool', false);
  for (const i of range(size)) net.variable(`holds${i}`, 'Route Bool', false);
  const isFree = '(forall ((s Route)) (=> (booked s) (and (not (conflict r s)) (not (conflict s r)))))';
  net.component('stage0', {
    book: rule('(r Route)', isFree, put('booked', ['r'], true), put('holds0', ['r'], true)),
    ...(isFaulty && { forget: rule('(r Route)', `(holds${last} r)`, put('booked', ['r'], false)) }),
  });
  for (const i of range(size).slice(1)) {
    net.component(`stage${i}`, {
      take: rule(
        '(r Route)',
        `(holds${i - 1} r)`,
        put(`holds${i - 1}`, ['r'], false),
        put(`holds${i}`, ['r'], true),
      ),
      drop: rule('(r Route)', put(`holds${i}`, ['r'], false)),
    });
  }
  return net.requiring('conflict-free', CONFLICT_FREE(`holds${last}`));
}

/** Each node keeps a reading for every sensor, and passes on those of its children. The faulty leaf takes one too large. */
export function sensorTree(size, isFaulty) {
  const net = new Network();
  const { put, rule } = net;
  for (const i of range(size)) net.variable(`reading${i}`, 'Sensor Int', 0);
  for (const i of range(size)) {
    const children = [2 * i + 1, 2 * i + 2].filter((child) => child < size);
    const most = isFaulty && i === size - 1 ? 101 : 100;
    const copies = children.map((child) => [
      `from${child}`,
      rule('(s Sensor)', put(`reading${i}`, ['s'], `(reading${child} s)`)),
    ]);
    const sense = rule('(s Sensor) (v Int)', `(<= 0 v ${most})`, put(`reading${i}`, ['s'], 'v'));
    net.component(`node${i}`, children.length > 0 ? Object.fromEntries(copies) : { sense });
  }
  return net.requiring('bounded', '(forall ((s Sensor)) (<= 0 (reading0 s) 100))');
}

/** Signed messages go round. The faulty signer withdraws its signature from one that has come back. */
export function messageRing(size, isFaulty) {
  const net = new Network();
  const { put, rule } = net;
  const on = (...parts) => rule('(m Message)', ...parts);
  const mark = (name, value) => put(name, ['m'], value);
  net.variable('signed', 'Message Bool', false);
  for (const i of range(size))
    for (const name of ['inbox', 'outbox']) net.variable(name + i, 'Message Bool', false);
  for (const i of range(size)) {
    const before = `outbox${(i + size - 1) % size}`;
    net.component(`node${i}`, {
      receive: on(`(${before} m)`, mark(before, false), mark(`inbox${i}`, true)),
      forward: on(`(inbox${i} m)`, mark(`inbox${i}`, false), mark(`outbox${i}`, true)),
      ...(i === 0 && { sign: on(mark('signed', true), mark('outbox0', true)) }),
      ...(i === 0 && isFaulty && { withdraw: on('(inbox0 m)', mark('signed', false)) }),
    });
  }
  return net.requiring('authentic', `(forall ((m Message)) (=> (inbox${size >> 1} m) (signed m)))`);
}

/** Clients share resources through one server. The faulty client goes on using one that it gave back after a long wait. */
export function hub(size, isFaulty) {
  const net = new Network();
  const { put, rule } = net;
  const on = (...parts) => rule('(r Resource)', ...parts);
  const mark = (name, value) => put(name, ['r'], value);
  const clients = range(size).map((i) => i + 1);
  net.variable('owner', 'Resource Int', 0);
  for (const i of clients) {
    for (const name of ['granted', 'using']) net.variable(name + i, 'Resource Bool', false);
    net.variable(`age${i}`, 'Int', 0);
    const isIdle = isFaulty && i === size ? or(not(`(using${i} r)`), `(> age${i} 40)`) : not(`(using${i} r)`);
    net.component(`client${i}`, {
      acquire: on('(= (owner r) 0)', mark('owner', i), mark(`granted${i}`, true), set(`age${i}`, 0)),
      start: on(`(granted${i} r)`, mark(`using${i}`, true)),
      work: on(`(using${i} r)`, set(`age${i}`, `(+ age${i} 1)`)),
      stop: on(mark(`using${i}`, false)),
      release: on(`(granted${i} r)`, isIdle, mark('owner', 0), mark(`granted${i}`, false)),
    });
  }
  const owns = clients.map((i) => `(forall ((r Resource)) (=> (using${i} r) (= (owner r) ${i})))`);
  return net.requiring('owned', and(owns));
}
