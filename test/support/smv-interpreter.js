// The meaning of the models of random-smv.js, by enumeration, as NuSMV's manual gives it. It shares nothing with the reader.
// A set is an array, a word is its two bits as a number, and a valuation is an object by dotted name.

/** An expression has no value, for which NuSMV refuses the model. */
export class Undefined extends Error {}

const signedOf = (bits) => (bits >= 2 ? bits - 4 : bits);
const members = (value) => [value].flat();

const STRICT = {
  '!': (a) => !a,
  '<->': (a, b) => a === b,
  xnor: (a, b) => a === b,
  xor: (a, b) => a !== b,
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / nonZero(b)),
  mod: (a, b) => a % nonZero(b),
  minus: (a) => -a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  count: (a, b) => Number(a) + Number(b),
  toint: Number,
  'word-toint': (a) => a,
  'signed-toint': signedOf,
  swap: (a) => ((a & 1) << 1) | (a >> 1),
  'shrunk-sum': (a, b) => (signedOf(a) + signedOf(b) < 0 ? 2 : 0) | ((a + b) & 1),
  set: (...parts) => parts,
  union: (a, b) => [a, b].flat(),
  in: (a, b) => members(a).every((one) => members(b).includes(one)),
};
const ON_WORDS = {
  ...STRICT,
  '!': (a) => ~a,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  xor: (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

function nonZero(number) {
  if (number === 0) throw new Undefined();
  return number;
}

/** `scope` has the instance's `prefix`, `module`, `args` and `caller`; `main` has the `children`. */
function locate(scope, name) {
  const [head, rest] = name.split('.');
  if (rest) return locate(scope.children[head], rest);
  const actual = scope.args?.[scope.module.parameters.indexOf(name)];
  if (actual)
    return actual[0] === 'name' ? locate(scope.caller, actual[1]) : { body: actual, scope: scope.caller };
  const [, body] = scope.module.definitions.find(([label]) => label === name) ?? [];
  return body ? { body, scope } : { variable: scope.prefix + name };
}

function evaluate(expression, scope, now, next) {
  const [operator, ...args] = expression;
  const [a, b] = args;
  const value = (part) => evaluate(part, scope, now, next);
  switch (operator) {
    case 'constant':
    case 'word-constant':
    case 'signed-constant':
      return a;
    case 'name': {
      if (a === 'running') return now.running === scope.prefix;
      const place = locate(scope, a);
      return place.body ? evaluate(place.body, place.scope, now, next) : now[place.variable];
    }
    case '[]': {
      const element = now[`${locate(scope, a[1]).variable}[${value(b)}]`];
      if (element === undefined) throw new Undefined();
      return element;
    }
    case 'next':
      return evaluate(a, scope, next);
    case '..':
      return Array.from({ length: b - a + 1 }, (_, i) => a + i);
    case '?':
      return value(value(a) ? b : args[2]);
    case 'case':
      for (let i = 0; i < args.length; i += 2) if (value(args[i])) return value(args[i + 1]);
      throw new Undefined();
    case 'word':
    case 'signed':
    case 'compare': {
      const [kind, [inner, ...operands]] = operator === 'compare' ? args : expression;
      const isAmount = (position) => position === 1 && (inner === '<<' || inner === '>>');
      const numbers = operands
        .map(value)
        .map((one, i) => (kind === 'signed' && !isAmount(i) ? signedOf(one) : one));
      return operator === 'compare' ? STRICT[inner](...numbers) : ON_WORDS[inner](...numbers) & 3;
    }
    case '->':
      return value(['|', ['!', a], b]);
    case '&':
    case '|': {
      const sides = args.map((part) => attempt(() => value(part)));
      if (sides.includes(operator === '|')) return operator === '|';
      if (sides.includes(undefined)) throw new Undefined();
      return operator === '&';
    }
    default:
      return STRICT[operator](...args.map(value));
  }
}

function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Undefined) return undefined;
    throw error;
  }
}

function valuations(variables) {
  return variables.reduce(
    (all, { name, values }) => all.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );
}

const isTemporal = (expression) =>
  Array.isArray(expression) && (/^[AE]/.test(expression[0]) || expression.slice(1).some(isTemporal));

/** The explicit graph of a model. Throws `Undefined` if NuSMV would refuse it. */
export function interpret({ main, cell }) {
  const top = { prefix: '', module: main, children: {}, process: '' };
  for (const [label, isProcess, args] of main.instances)
    top.children[label] = {
      prefix: `${label}.`,
      module: cell,
      args,
      caller: top,
      process: isProcess ? `${label}.` : '',
    };
  const scopes = [top, ...Object.values(top.children)];
  const variables = scopes.flatMap(({ prefix, module }) =>
    module.variables.flatMap(([role, name, { kind, values }]) =>
      (kind === 'flags' ? [`${name}[0]`, `${name}[1]`] : [name]).map((one) => ({
        role,
        name: prefix + one,
        values: values ?? (kind === 'word' || kind === 'signed' ? [0, 1, 2, 3] : [false, true]),
      })),
    ),
  );
  const states = valuations(variables.filter(({ role }) => role !== 'IVAR'));
  const processes = { name: 'running', values: [...new Set(scopes.map(({ process }) => process))] };
  const inputs = valuations([...variables.filter(({ role }) => role === 'IVAR'), processes]);
  const assignments = scopes.flatMap((scope) =>
    scope.module.assignments.map(([time, target, value]) => {
      const name = target[0] === 'name' ? locate(scope, target[1]).variable : `y[${target[2][1]}]`;
      return { time, name, value, scope };
    }),
  );
  const constraints = scopes.flatMap((scope) =>
    scope.module.constraints.map(([keyword, formula]) => ({ keyword, formula, scope })),
  );

  // Everything is evaluated, with no shortcut, since a fault counts even where no run comes.
  const every = (items, test) => items.filter(test).length === items.length;
  const meets = (keyword, now, next) =>
    every(
      constraints.filter((one) => one.keyword === keyword),
      ({ formula, scope }) => evaluate(formula, scope, now, next),
    );
  const obeys = (time, now, next) =>
    every(
      assignments.filter((one) => one.time === time),
      ({ name, value, scope }) => {
        const options = members(evaluate(value, scope, now, next));
        if (!options.every((option) => variables.find((one) => one.name === name).values.includes(option)))
          throw new Undefined();
        return (time === 'next' && scope.process !== now.running) || options.includes((next ?? now)[name]);
      },
    );
  const isKept = ({ role, name }, running) => {
    const writers = assignments.filter((one) => one.time === 'next' && one.name === name);
    return (
      role === 'FROZENVAR' || (writers.length > 0 && writers.every(({ scope }) => scope.process !== running))
    );
  };

  const valid = states.filter((state) => meets('INVAR', state) & obeys('always', state));
  const initial = states.filter(
    (state) => meets('INIT', state) & obeys('init', state) & valid.includes(state),
  );
  const justice = constraints.filter(({ keyword }) => keyword === 'FAIRNESS');
  const edges = states.flatMap((from) =>
    inputs.flatMap((input) => {
      const now = { ...from, ...input };
      const kept = variables.filter((variable) => isKept(variable, input.running));
      const fair = justice.map(({ formula, scope }) => evaluate(formula, scope, now));
      return states
        .filter(
          (to) =>
            meets('TRANS', now, to) &
            obeys('next', now, to) &
            kept.every(({ name }) => to[name] === from[name]),
        )
        .filter((to) => valid.includes(from) && valid.includes(to))
        .map((to) => ({ from, to, input, fair }));
    }),
  );
  const truthOf = (formula) => new Set(states.filter((state) => evaluate(formula, top, state)));
  const graph = { valid, initial, edges, conditions: justice.length, truthOf };
  return {
    ...graph,
    verdicts: main.specifications.map(([keyword, formula]) =>
      (keyword === 'INVARSPEC' ? isInvariant : holdsInCtl)(graph, formula),
    ),
  };
}

function isInvariant({ initial, edges, truthOf }, formula) {
  const reached = new Set(initial);
  for (const state of reached) for (const { from, to } of edges) if (from === state) reached.add(to);
  const good = truthOf(formula);
  return [...reached].every((state) => good.has(state));
}

/** Fair CTL, by Emerson and Lei's fixpoints. An initial state with no fair path counts for nothing. */
function holdsInCtl({ valid, initial, edges, conditions, truthOf }, root) {
  const where = (test) => new Set(valid.filter(test));
  const [not, and, or] = [
    (a) => where((s) => !a.has(s)),
    (a, b) => where((s) => a.has(s) && b.has(s)),
    (a, b) => where((s) => a.has(s) || b.has(s)),
  ];
  const before = (set, some = edges) => new Set(some.filter(({ to }) => set.has(to)).map(({ from }) => from));
  const fixpoint = (start, step) => (step(start).size === start.size ? start : fixpoint(step(start), step));
  const until = (a, b) => fixpoint(b, (set) => or(set, and(a, before(set))));
  const fairEdges =
    conditions === 0
      ? [edges]
      : Array.from({ length: conditions }, (_, i) => edges.filter(({ fair }) => fair[i]));
  const EG = (a) =>
    fixpoint(a, (set) =>
      fairEdges.reduce((rest, some) => and(rest, until(set, and(set, before(set, some)))), set),
    );
  const everywhere = where(() => true);
  const fair = EG(everywhere);
  const [EX, EU] = [(a) => before(and(a, fair)), (a, b) => until(a, and(b, fair))];
  const bounded = (join) => (a, low, high) =>
    high === 0
      ? a
      : low > 0
        ? EX(bounded(join)(a, low - 1, high - 1))
        : join(a, EX(bounded(join)(a, 0, high - 1)));
  const dual =
    (operator) =>
    (a, ...rest) =>
      not(operator(not(a), ...rest));
  const EF = (a) => EU(everywhere, a);
  const operators = {
    ...{
      '!': not,
      '&': and,
      '|': or,
      '->': (a, b) => or(not(a), b),
      EX,
      EF,
      EG,
      EU,
      AX: dual(EX),
      AG: dual(EF),
      AF: dual(EG),
    },
    ...{ EBF: bounded(or), EBG: bounded(and), ABG: dual(bounded(or)), ABF: dual(bounded(and)) },
    AU: (a, b) => not(or(EU(not(b), and(not(a), not(b))), EG(not(b)))),
  };
  const sat = (formula) => {
    if (!isTemporal(formula)) return and(truthOf(formula), everywhere);
    return operators[formula[0]](...formula.slice(1).map((arg) => (Array.isArray(arg) ? sat(arg) : arg)));
  };
  const good = sat(root);
  return initial.every((state) => good.has(state) || !fair.has(state));
}
