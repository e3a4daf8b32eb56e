// Random SMT-LIB terms over small sorts, each with its meaning. Nothing here comes from src/.
// A value is a number below its sort's size. An array's digits are its cells. `at.nodes` is the size of Node.

/** Mulberry32. */
export function diceFor(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (count) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % count;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

export const upTo = (count) => [...Array(count).keys()];
const term = (text, value) => ({ text, value });
export const named = (name, sort) => ({ ...term(name, (at) => at[name]), name, sort });
export const applied = (operator, args, meaning) =>
  term(`(${operator} ${args.map(({ text }) => text).join(' ')})`, (at) => {
    const values = args.map((arg) => arg.value(at));
    values.push(at);
    return Number(meaning(...values));
  });

const listed = (text, literals) => ({ text, size: () => literals.length, literals });
const BOOL = listed('Bool', ['false', 'true']);
const WORD = listed('(_ BitVec 2)', ['#b00', '#b01', '#b10', '#b11']);
const BIT = listed('(_ BitVec 1)', ['#b0', '#b1']);
const UNIT = listed('Unit', ['unit']);
const SIDE = listed('Side', ['left', 'right']);
const COLOUR = listed('Colour', ['red', 'green', 'blue']);
export const NODE = { text: 'Node', size: (at) => at.nodes };

export class Terms {
  #bound = 0;
  #arrays = new Map();

  /** `nodes` are the constants that cover Node. Without any, the sort is not used. */
  constructor(dice, nodes) {
    Object.assign(this, { dice, nodes, largest: { nodes: nodes.length } });
    const plain = [BOOL, WORD, BIT, UNIT, SIDE, COLOUR];
    const scalars = [BOOL, dice.pick(plain), ...(nodes.length > 0 ? [NODE, NODE] : [dice.pick(plain)])];
    const content = dice.pick([...scalars, this.array(dice.pick(scalars), BOOL)]);
    this.box = { text: 'Box', size: (at) => 1 + 2 * content.size(at), content };
    const parts = dice.below(4) === 0 ? [...scalars, this.box] : scalars;
    const arrays = [this.array(dice.pick(scalars), BOOL), this.array(dice.pick(parts), dice.pick(parts))];
    if (dice.below(4) === 0)
      arrays.push(this.array(...[arrays[0], dice.pick(scalars)].sort(() => dice.below(2) - 0.5)));
    this.sorts = [...parts, ...arrays, ...arrays].filter((sort) => sort.size(this.largest) <= 256);
    this.declarations = [
      ...(nodes.length > 0 ? ['(declare-sort Node 0)'] : []),
      ...[UNIT, SIDE, COLOUR].map(
        ({ text, literals }) => `(declare-datatype ${text} ((${literals.join(') (')})))`,
      ),
      `(declare-datatype Box ((empty) (full (sealed Bool) (content ${content.text}))))`,
    ];
  }

  array(index, element) {
    const text = `(Array ${index.text} ${element.text})`;
    if (!this.#arrays.has(text))
      this.#arrays.set(text, { text, index, element, size: (at) => element.size(at) ** index.size(at) });
    return this.#arrays.get(text);
  }

  sortUpTo(size) {
    return this.dice.pick(this.sorts.filter((sort) => sort.size(this.largest) <= size));
  }

  /** A term of the sort over the variables in scope. */
  any(sort, scope, depth) {
    const { dice } = this;
    const fitting = scope.filter((one) => one.sort === sort);
    if (depth <= 0 || dice.below(8) === 0)
      return fitting.length > 0 && dice.below(4) > 0 ? dice.pick(fitting) : this.closed(sort);
    const inner = (part) => this.any(part, scope, depth - 1);
    const holders = this.sorts.filter(({ element }) => element === sort);
    const roll = dice.below(10);
    if (roll === 0) return applied('ite', [inner(BOOL), inner(sort), inner(sort)], (c, a, b) => (c ? a : b));
    if (roll <= 2 && holders.length > 0) {
      const holder = dice.pick(holders);
      return applied('select', [inner(holder), inner(holder.index)], (array, i, at) =>
        cellOf(holder, array, i, at),
      );
    }
    if (roll === 3 && sort === this.box.content && this.sorts.includes(this.box)) {
      const [box, otherwise] = [inner(this.box), inner(sort)];
      const isFull = applied('(_ is full)', [box], (value) => value > 0);
      return applied(
        'ite',
        [isFull, applied('content', [box], (value) => (value - 1) >> 1), otherwise],
        (c, a, b) => (c ? a : b),
      );
    }
    if (sort === BOOL) return this.formula(scope, depth);
    if (sort.index) return this.#arrayTerm(sort, scope, depth);
    if (sort === this.box)
      return applied('full', [inner(BOOL), inner(sort.content)], (s, c) => 1 + s + 2 * c);
    if (sort === WORD || sort === BIT)
      return applied('bvadd', [inner(sort), inner(sort)], (a, b) => (a + b) % sort.size());
    return this.any(sort, scope, 0);
  }

  formula(scope, depth) {
    const { dice } = this;
    const inner = (sort) => this.any(sort, scope, depth - 1);
    const roll = dice.below(10);
    if (roll === 0) return applied('not', [inner(BOOL)], (a) => !a);
    if (roll === 1) return applied('and', [inner(BOOL), inner(BOOL)], (a, b) => a && b);
    if (roll === 2) return applied('or', [inner(BOOL), inner(BOOL)], (a, b) => a || b);
    if (roll <= 4) {
      const [kind, bound] = [
        dice.pick(['forall', 'exists']),
        this.#variable(this.sortUpTo(scope.length > 4 ? 4 : 16)),
      ];
      const body = this.formula([...scope, bound, bound], depth - 1);
      return term(`(${kind} ((${bound.text} ${bound.sort.text})) ${body.text})`, (at) =>
        Number(instances(bound, body, at)[kind === 'forall' ? 'every' : 'some'](Boolean)),
      );
    }
    const sort = dice.below(2) === 0 && scope.length > 0 ? dice.pick(scope).sort : dice.pick(this.sorts);
    const sides = [this.any(sort, scope, depth - 1 + dice.below(2)), inner(sort)];
    if (roll <= 7) return applied('=', sides, (a, b) => a === b);
    if (roll === 8) return applied('distinct', sides, (a, b) => a !== b);
    return applied('distinct', [...sides, inner(sort)], (a, b, c) => a !== b && a !== c && b !== c);
  }

  closed(sort) {
    return this.spelled(sort, this.dice.below(sort.size(this.largest)));
  }

  /** One of the many ways to write the value, where the constants of Node all differ. */
  spelled(sort, value) {
    if (sort.literals) return term(sort.literals[value], () => value);
    if (sort === NODE) return this.nodes[value];
    if (sort === this.box) {
      if (value === 0) return term('empty', () => 0);
      const fields = [this.spelled(BOOL, (value - 1) & 1), this.spelled(sort.content, (value - 1) >> 1)];
      return applied('full', fields, (s, c) => 1 + s + 2 * c);
    }
    const { dice, largest } = this;
    const cells = upTo(sort.index.size(largest)).map((i) => cellOf(sort, value, i, largest));
    const rest = dice.below(3) === 0 ? dice.below(sort.element.size(largest)) : dice.pick(cells);
    return cells.reduce(
      (array, cell, i) =>
        cell === rest
          ? array
          : stored(sort, array, this.spelled(sort.index, i), this.spelled(sort.element, cell)),
      constant(sort, this.spelled(sort.element, rest)),
    );
  }

  #arrayTerm(sort, scope, depth) {
    const inner = (part) => this.any(part, scope, depth - 1);
    const roll = this.dice.below(6);
    if (roll === 0) return constant(sort, inner(sort.element));
    if (roll > 1) return stored(sort, inner(sort), inner(sort.index), inner(sort.element));
    const bound = this.#variable(sort.index);
    const body = this.any(sort.element, [...scope, bound, bound], depth - 1);
    return term(`(lambda ((${bound.text} ${bound.sort.text})) ${body.text})`, (at) =>
      arrayOf(sort, instances(bound, body, at), at),
    );
  }

  #variable(sort) {
    return named(`b${this.#bound++}`, sort);
  }
}

const cellOf = ({ element }, array, index, at) =>
  Math.floor(array / element.size(at) ** index) % element.size(at);
const arrayOf = ({ element }, cells, at) =>
  cells.reduceRight((rest, cell) => rest * element.size(at) + cell, 0);
const instances = (bound, body, at) =>
  upTo(bound.sort.size(at)).map((value) => body.value(Object.assign(at, { [bound.name]: value })));
const constant = (sort, cell) =>
  applied(`(as const ${sort.text})`, [cell], (value, at) =>
    arrayOf(sort, Array(sort.index.size(at)).fill(value), at),
  );
const stored = (sort, ...args) =>
  applied(
    'store',
    args,
    (array, i, cell, at) => array + (cell - cellOf(sort, array, i, at)) * sort.element.size(at) ** i,
  );
