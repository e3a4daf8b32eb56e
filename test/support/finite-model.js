// A random small VMT model and certificates for it, with the right answers by explicit enumeration.
import { NODE, Terms, applied, diceFor, named, upTo } from './finite-terms.js';

const MOST_STATES = 64;
const TRUE = { text: 'true', value: () => 1 };
const all = (parts) =>
  applied('and', [TRUE, TRUE, ...parts], (...values) => values.slice(0, -1).every(Boolean));
const equal = (a, b) => applied('=', [a, b], (x, y) => x === y);

/** Every way to extend `at` by values of the variables. */
function valuations(variables, at) {
  return variables.reduce(
    (partial, { name, sort }) =>
      partial.flatMap((one) => upTo(sort.size(at)).map((value) => ({ ...one, [name]: value }))),
    [at],
  );
}

/** The ways in which the constants can cover Node. The last has them all differ. */
function universes(nodes) {
  return nodes.reduce(
    (partial, { name }) =>
      partial.flatMap((at) =>
        upTo(at.nodes + 1).map((value) => ({ ...at, [name]: value, nodes: Math.max(at.nodes, value + 1) })),
      ),
    [{ nodes: 0 }],
  );
}

export class FiniteModel {
  constructor(seed) {
    const dice = (this.dice = diceFor(seed));
    const nodes = upTo(dice.below(2) * (1 + dice.below(3))).map((i) => named(`n${i}`, NODE));
    const terms = (this.terms = new Terms(dice, nodes));
    const differ = nodes.length > 1 && dice.below(2) === 0;
    this.universes = universes(nodes).slice(differ ? -1 : 0);
    const first = terms.sortUpTo(MOST_STATES);
    this.state = [
      named('x', first),
      named('y', terms.sortUpTo(Math.max(2, MOST_STATES / first.size(terms.largest)))),
    ];
    this.inputs = [named('i', first.index?.size(terms.largest) <= 4 ? first.index : terms.sortUpTo(4))];
    const scope = (this.scope = [...this.state, ...this.inputs]);
    this.init = all(
      this.state.map((one) =>
        dice.below(5) > 0 ? equal(one, terms.any(one.sort, [], 1)) : terms.formula(this.state, 1),
      ),
    );
    this.guard = dice.below(3) === 0 ? terms.formula(scope, 2) : TRUE;
    this.updates = this.state.map(({ sort }) => terms.any(sort, scope, 2));
    this.reachable = this.universes.flatMap((universe) => this.#explore(universe));
    // Most formulas fail at once, so a few are drawn in search of a deeper bug or none.
    for (let tries = dice.below(8); tries >= 0; tries--) {
      this.property = terms.formula(scope, 2 + dice.below(2));
      this.bug = this.reachable.find(({ at }) => !this.property.value(at));
      if (this.bug?.before || !this.bug) break;
    }
    const names = nodes.map(({ name }) => name);
    const covering = `(forall ((n Node)) (or false ${names.map((name) => `(= n ${name})`).join(' ')}))`;
    const steps = this.state.map(({ name }, i) => `(= ${name}.next ${this.updates[i].text})`);
    this.declarations = [
      ...terms.declarations,
      ...[...nodes, ...scope].map(({ name, sort }) => `(declare-const ${name} ${sort.text})`),
    ].join('\n');
    this.text = [
      this.declarations,
      ...names.map((name) => `(define-fun .${name} () Node (! ${name} :rigid true))`),
      ...(nodes.length > 0
        ? [
            `(define-fun .nodes () Bool (! (and ${covering} ${differ ? `(distinct ${names.join(' ')})` : 'true'}) :axiom true))`,
          ]
        : []),
      ...this.state.map(
        ({ name, sort }) =>
          `(declare-const ${name}.next ${sort.text}) (define-fun .${name} () ${sort.text} (! ${name} :next ${name}.next))`,
      ),
      `(define-fun .init () Bool (! ${this.init.text} :init true))`,
      `(define-fun .trans () Bool (! (and ${this.guard.text} ${steps.join(' ')}) :trans true))`,
      `(define-fun .property () Bool (! ${this.property.text} :invar-property 0))\n`,
    ].join('\n');
  }

  get verdict() {
    return this.bug ? 'unsafe' : 'safe';
  }

  /** A guess at an invariant, and whether it is one. */
  proof() {
    const { dice, terms, property } = this;
    const [lemma, depth] = [terms.formula(this.scope, 2), dice.pick([1, 1, 2])];
    const invariant = dice.pick([TRUE, property, property, all([property, lemma])]);
    const holds = (at) => invariant.value(at) === 1;
    const isValid = this.universes.every((universe) => {
      const everywhere = valuations(this.scope, universe);
      const [inside, initial] = [everywhere.filter(holds), everywhere.filter(this.init.value)];
      const [early, late] =
        depth === 1 ? [[], inside] : [this.#after(initial), this.#after(inside).filter(holds)];
      return inside.every(property.value) && [...initial, ...early, ...this.#after(late)].every(holds);
    });
    const annotation = `:invar-property 1 :certifies 0 :induction-depth ${depth}`;
    return {
      text: `${this.declarations}\n(define-fun .inv () Bool (! ${invariant.text} ${annotation}))`,
      isValid,
    };
  }

  /** A description of a run, with some values left open and some perhaps wrong, and whether it shows a bug. */
  refutation() {
    const { dice, terms } = this;
    const run = [];
    const last =
      this.bug && dice.below(4) > 0 ? this.bug : dice.pick([undefined, ...this.reachable, ...this.reachable]);
    for (let step = last ?? { at: {} }; step; step = step.before) run.unshift(step.at);
    const described = (variable, value) => {
      const roll = dice.below(12);
      if (roll < 3) return equal(variable, variable);
      return equal(
        variable,
        roll === 3 || value === undefined ? terms.closed(variable.sort) : terms.spelled(variable.sort, value),
      );
    };
    const steps = run.map((at) => all(this.scope.map((variable) => described(variable, at[variable.name]))));
    const isValid = this.universes.some((universe) => {
      const initial = valuations(this.scope, universe).filter(this.init.value);
      const reached = steps.reduce(
        (before, step, i) => (i === 0 ? before : this.#after(before)).filter(step.value),
        initial,
      );
      return !reached.every(this.property.value);
    });
    const lines = steps.map(({ text }, i) => `(define-fun .step${i} () Bool (! ${text} :trace-step ${i}))`);
    return {
      text: [this.declarations, '(define-fun .trace () Bool (! true :refutes 0))', ...lines].join('\n'),
      isValid,
    };
  }

  /** The states one step on, each with every input. All are in one universe. */
  #after(points) {
    const next = new Map();
    for (const at of points.filter(this.guard.value)) {
      const [x, y] = this.updates.map((update) => update.value(at));
      next.set(`${x} ${y}`, { ...at, x, y });
    }
    return [...next.values()].flatMap((at) => valuations(this.inputs, at));
  }

  #explore(universe) {
    const key = ({ x, y, i }) => `${x} ${y} ${i}`;
    const initial = valuations(this.scope, universe).filter(this.init.value);
    const found = new Map(initial.map((at) => [key(at), { at }]));
    for (const before of found.values())
      for (const at of this.#after([before.at])) if (!found.has(key(at))) found.set(key(at), { at, before });
    return [...found.values()];
  }
}
