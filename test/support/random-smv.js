// Seeded small SMV models, as trees for smv-interpreter.js and as text with no more parentheses than NuSMV needs.
// An expression is [operator, ...arguments].
import { Random } from '../../dist/support/random.js';

const CONSTANTS = ['red', 'amber', 'green', 1, 2];
const SIZES = { boolean: 2, word: 4, signed: 4, flags: 4 };
const MOST_STATES = 48;

class Expressions {
  /** `names` lists, by kind, what may be read. */
  constructor(random, names, symbols) {
    Object.assign(this, { random, names, symbols });
  }

  with(more) {
    const kinds = new Set([...Object.keys(this.names), ...Object.keys(more)]);
    const names = [...kinds].map((kind) => [kind, [...(this.names[kind] ?? []), ...(more[kind] ?? [])]]);
    return new Expressions(this.random, Object.fromEntries(names), this.symbols);
  }

  one(...makers) {
    return this.random.pick(makers)();
  }

  leaf(kind) {
    const { random, names } = this;
    if (names[kind]?.length > 0 && random.below(4) > 0) return random.pick(names[kind]);
    if (kind === 'boolean') return ['constant', random.below(2) === 0];
    if (kind === 'enumeration') return ['constant', random.pick(this.symbols)];
    return kind === 'number' ? ['constant', random.below(6) - 2] : [`${kind}-constant`, random.below(4)];
  }

  of(kind, depth) {
    if (depth === 0) return this.leaf(kind);
    const { random, names } = this;
    const sub = (other = kind) => this.of(other, random.below(depth));
    const binary = (operators, other) => () => [random.pick(operators.split(' ')), sub(other), sub(other)];
    const word = random.pick(['word', 'signed']);
    const typed = (type, operators) => () => [type, binary(operators, type)()];
    const rarely = (risky, safe) => (random.below(8) === 0 ? risky : safe);
    const choices = [
      () => ['?', sub('boolean'), sub(), sub()],
      () => {
        const test = sub('boolean');
        return [
          'case',
          test,
          sub(),
          rarely(
            sub('boolean'),
            random.pick([
              ['!', test],
              ['constant', true],
            ]),
          ),
          sub(),
        ];
      },
    ];
    switch (kind) {
      case 'boolean':
        return this.one(
          ...choices,
          () => ['!', sub()],
          binary('& |'),
          binary('& | -> <-> xor xnor = !='),
          binary('= != < <= > >=', 'number'),
          binary('= != < <= > >=', 'number'),
          binary('= !=', 'enumeration'),
          () => ['=', sub('enumeration'), sub('number')],
          () => ['compare', word, binary('= < <= > >=', word)()],
          () => [
            'in',
            ...this.one(
              ...['number', 'enumeration'].map((one) => () => [
                rarely(this.set(one), sub(one)),
                this.set(one),
              ]),
            ),
          ],
          () =>
            names.flags ? ['[]', random.pick(names.flags), rarely(sub('number'), ['toint', sub()])] : sub(),
        );
      case 'number':
        return this.one(
          ...choices,
          binary('+ - *'),
          binary('+ - min max'),
          () => [random.pick(['minus', 'abs']), sub()],
          () => [random.pick(['/', 'mod']), sub(), ['constant', random.pick([-3, -2, 2, 3])]],
          () => {
            const divisor = sub();
            return [
              '?',
              rarely(sub('boolean'), ['!=', divisor, ['constant', 0]]),
              [random.pick(['/', 'mod']), sub(), divisor],
              sub(),
            ];
          },
          () => ['count', sub('boolean'), sub('boolean')],
          () => [`${word}-toint`, sub(word)],
        );
      case 'enumeration':
        return this.one(...choices);
      default:
        return this.one(
          ...choices,
          typed(kind, '+ - * & | xor'),
          () => [kind, [random.pick(['/', 'mod']), sub(), [kind, ['|', sub(), [`${kind}-constant`, 1]]]]],
          () => [kind, [random.pick(['<<', '>>']), sub(), ['count', sub('boolean'), sub('boolean')]]],
          () => [kind, [random.pick(['!', 'minus']), sub()]],
          () => (kind === 'word' ? ['swap', sub(word)] : ['shrunk-sum', sub(), sub()]),
        );
    }
  }

  set(kind) {
    const member = () => this.of(kind, this.random.below(2));
    const listed = () => ['set', member(), member(), ...(this.random.below(2) ? [member()] : [])];
    const low = this.random.below(4) - 2;
    const range = () => (kind === 'number' ? ['..', low, low + this.random.below(3)] : listed());
    return this.one(
      listed,
      range,
      () => ['union', member(), range()],
      () => ['?', this.of('boolean', 0), range(), member()],
    );
  }

  /** Mostly kept within the type by a test, so that most models are legal. */
  valueFor({ kind, values }) {
    const value = this.random.below(3) === 0 ? this.set(kind) : this.of(kind, 2);
    if (!values || this.random.below(12) === 0) return value;
    const constants = values.map((one) => ['constant', one]);
    return [
      'case',
      ['in', value, ['set', ...constants]],
      value,
      ['constant', true],
      this.random.pick(constants),
    ];
  }

  ctl(depth) {
    if (depth === 0) return this.of('boolean', this.random.below(2));
    const sub = () => this.ctl(this.random.below(depth));
    const unary = (operators) => () => [this.random.pick(operators.split(' ')), sub()];
    const low = this.random.below(2);
    return this.one(
      unary('AG'),
      unary('AG AF AX'),
      unary('EG EF EX !'),
      () => [this.random.pick(['&', '|', '->']), sub(), sub()],
      () => [this.random.pick(['AU', 'EU']), sub(), sub()],
      () => [this.random.pick(['ABF', 'ABG', 'EBF', 'EBG']), sub(), low, low + this.random.below(3)],
    );
  }
}

function randomType(random) {
  const kind = random.pick([
    'boolean',
    'boolean',
    'number',
    'number',
    'enumeration',
    'enumeration',
    'word',
    'signed',
    'flags',
  ]);
  if (kind === 'enumeration')
    return {
      kind,
      values: [...new Set([random.pick(CONSTANTS.slice(0, 3)), ...random.shuffled(CONSTANTS).slice(0, 2)])],
    };
  if (kind !== 'number') return { kind };
  const [low, stride] = [random.below(4) - 2, random.below(4) === 0 ? 2 : 1];
  return {
    kind,
    values: Array.from({ length: 2 + random.below(2) }, (_, i) => low + stride * i),
    isRange: stride === 1,
  };
}

/** `main` has x, y and the input i. Each instance of `cell` has v, reads the parameter p, and may assign q. */
export function randomSmv(seed) {
  const random = new Random(seed);
  const sometimes = (odds, make) => (random.below(odds) === 0 ? [make()] : []);
  const count = 1 + random.below(2);
  const size = ({ kind, values }) => values?.length ?? SIZES[kind];
  let x, y, v;
  do [x, y, v] = [0, 1, 2].map(() => randomType(random));
  while (size(x) * size(y) * size(v) ** count > MOST_STATES || x.kind === 'flags' || v.kind === 'flags');
  const i = random.pick([{ kind: 'boolean' }, { kind: 'number', values: [0, 1, 2], isRange: true }]);
  const reading = (...entries) => {
    const names = {};
    for (const [expression, { kind }] of entries) (names[kind] ??= []).push(expression);
    return names;
  };
  const name = (text) => ['name', text];
  const symbols = CONSTANTS.slice(0, 3);
  const over = (...entries) => new Expressions(random, reading(...entries), symbols);
  const hasProcesses = random.below(2) === 0;

  const inCell = over([name('v'), v], [name('q'), x], [name('p'), { kind: 'number' }]);
  const cell = {
    parameters: ['p', 'q'],
    variables: [['VAR', 'v', v]],
    definitions: [['d-1', inCell.of('boolean', 2)]],
    assignments: [
      ['init', name('v'), over().valueFor(v)],
      ['next', name('v'), inCell.with({ boolean: [name('d-1')] }).valueFor(v)],
      ...(hasProcesses ? sometimes(2, () => ['next', name('q'), inCell.valueFor(x)]) : []),
    ],
    constraints: [
      ...sometimes(8, () => ['TRANS', inCell.with(reading([['next', name('v')], v])).of('boolean', 2)]),
      ...(hasProcesses ? sometimes(2, () => ['FAIRNESS', name('running')]) : []),
    ],
  };

  const labels = ['a', 'b'].slice(0, count);
  const inner = labels.flatMap((label) => [
    [name(`${label}.v`), v],
    [name(`${label}.d-1`), { kind: 'boolean' }],
  ]);
  const state = over([name('x'), x], [name('y'), y], ...inner);
  const step = state.with(reading([name('i'), i]));
  const yRole = random.pick(['VAR', 'VAR', 'FROZENVAR', 'always']);
  const [yTarget, yType] =
    y.kind === 'flags' ? [['[]', name('y'), ['constant', 1]], { kind: 'boolean' }] : [name('y'), y];
  const main = {
    parameters: [],
    variables: [
      ['VAR', 'x', x],
      [yRole === 'always' ? 'VAR' : yRole, 'y', y],
      ['IVAR', 'i', i],
    ],
    instances: labels.map((label) => [label, hasProcesses, [state.of('number', 0), name('x')]]),
    definitions: [],
    assignments: [
      ...sometimes(1 + random.below(2), () => ['init', name('x'), over().valueFor(x)]),
      ...sometimes(1 + random.below(2), () => ['next', name('x'), step.valueFor(x)]),
      [yRole === 'always' ? yRole : 'init', yTarget, over([name('x'), x]).valueFor(yType)],
      ...(yRole === 'VAR'
        ? sometimes(2, () => ['next', yTarget, step.with(reading([['next', name('x')], x])).valueFor(yType)])
        : []),
    ],
    constraints: [
      ...['INIT', 'INVAR', 'FAIRNESS'].flatMap((keyword) =>
        sometimes(7, () => [keyword, state.of('boolean', 2)]),
      ),
      ...sometimes(5, () => [
        'TRANS',
        step
          .with(reading([['next', name('x')], x], [['next', name('a.d-1')], { kind: 'boolean' }]))
          .of('boolean', 3),
      ]),
    ],
    specifications: [
      ...[1, 2, 3].map((depth) => ['CTLSPEC', state.ctl(depth)]),
      ...[3, 4].map((depth) => ['INVARSPEC', state.of('boolean', depth)]),
    ],
  };
  return {
    main,
    cell,
    text: `${moduleText('main', main)}CONSTANTS ${symbols.join(', ')};\n${moduleText('cell', cell)}`,
  };
}

function typeText({ kind, values, isRange }) {
  if (values) return isRange ? `${values[0]}..${values.at(-1)}` : `{${values.join(', ')}}`;
  return { boolean: 'boolean', word: 'word[2]', signed: 'signed word[2]', flags: 'array 0..1 of boolean' }[
    kind
  ];
}

function moduleText(
  name,
  { parameters, variables, instances = [], definitions, assignments, constraints, specifications = [] },
) {
  return [
    `MODULE ${name}(${parameters.join(', ')})`,
    ...variables.map(([role, label, type]) => `${role} ${label} : ${typeText(type)};`),
    ...instances.map(
      ([label, isProcess, args]) =>
        `VAR ${label} : ${isProcess ? 'process ' : ''}cell(${args.map((arg) => text(arg)).join(', ')});`,
    ),
    ...assignments.map(
      ([time, target, value]) =>
        `ASSIGN ${time === 'always' ? text(target) : `${time}(${text(target)})`} := ${text(value)};`,
    ),
    ...definitions.map(([label, body]) => `DEFINE ${label} := ${text(body)};`),
    ...[...constraints, ...specifications].map(([keyword, formula]) => `${keyword} ${text(formula)}`),
    '',
  ].join('\n');
}

/** From the manual's table, loosest first. */
const LEVELS = [
  '->',
  '<->',
  '?',
  '| xor xnor',
  '&',
  'AG AF AX EG EF EX ABF ABG EBF EBG AU EU',
  '= != < <= > >=',
  'in',
  'union',
  'set ..',
  '<< >>',
  '+ -',
  '* / mod',
  '::',
  '! minus',
];
const levelOf = (operator) => LEVELS.findIndex((level) => level.split(' ').includes(operator));
const ATOM = LEVELS.length;

function text(expression, least = 0) {
  const [operator, a, b, c] = expression;
  const args = expression.slice(1);
  const level = levelOf(operator);
  const within = (written, own = level) => (own < least ? `(${written})` : written);
  switch (operator) {
    case 'constant':
      return typeof a === 'boolean' ? `${a}`.toUpperCase() : a < 0 ? within(`${a}`, ATOM - 1) : `${a}`;
    case 'name':
      return a;
    case 'word-constant':
      return `0ud2_${a}`;
    case 'signed-constant':
      return `0sb2_${a.toString(2)}`;
    case 'word':
    case 'signed':
      return text(a, least);
    case 'compare':
      return text(b, least);
    case 'word-toint':
    case 'signed-toint':
      return `toint(${text(a)})`;
    case 'swap':
      return within(`${text(a, ATOM)}[0:0] :: ${text(a, ATOM)}[1:1]`, levelOf('::'));
    case 'shrunk-sum':
      return `resize(extend(${text(a)}, 1) + resize(${text(b)}, 3), 2)`;
    case '[]':
      return `${text(a)}[${text(b)}]`;
    case '?':
      return within(`${text(a, level + 1)} ? ${text(b)} : ${text(c, level)}`);
    case 'case':
      return `case ${args.map((arg, i) => text(arg) + (i % 2 ? ';' : ' :')).join(' ')} esac`;
    case 'set':
      return within(`{${args.map((arg) => text(arg)).join(', ')}}`);
    case '..':
      return within(`${a}..${b}`);
    case '!':
    case 'minus':
      return within(`${operator === '!' ? '!' : '- '}${text(a, level)}`);
    case 'AU':
    case 'EU':
      return within(`${operator[0]} [ ${text(a)} U ${text(b)} ]`);
    case '->':
      return within(`${text(a, level + 1)} -> ${text(b, level)}`);
  }
  if (level < 0) return `${operator}(${args.map((arg) => text(arg)).join(', ')})`;
  if (/^[AE]/.test(operator))
    return within(`${operator} ${b === undefined ? '' : `${b}..${c} `}${text(a, level)}`);
  return within(`${text(a, level)} ${operator} ${text(b, level + 1)}`);
}
