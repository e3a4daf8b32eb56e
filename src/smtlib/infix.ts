// Terms in mathematical notation, for people. Nothing reads this text back.
import { decodedTerm } from '../logic/coding.js';
import { describeSort, type DatatypeSort } from '../logic/sort.js';
import { isBinder, type Binder, type Operation, type Term } from '../logic/term.js';
import { reduceTerm } from '../logic/walk.js';
import { showTerm } from './printer.js';

/** Infix text repeats what is shared, so larger terms are shown in SMT-LIB with `let`. */
const LARGEST_UNFOLDED = 2000;
const LONGEST_BRIEF = 120;

enum Binding {
  Binder,
  Implication,
  Disjunction,
  Conjunction,
  Comparison,
  Sum,
  Product,
  Prefix,
  Atom,
}

interface Shown {
  readonly text: string;
  readonly binding: Binding;
}

const INFIX = new Map<string, readonly [string, Binding]>([
  ['=>', ['→', Binding.Implication]],
  ['or', ['∨', Binding.Disjunction]],
  ['and', ['∧', Binding.Conjunction]],

  ['xor', ['≠', Binding.Comparison]],

  ['+', ['+', Binding.Sum]],
  ['-', ['-', Binding.Sum]],
  ['*', ['*', Binding.Product]],
  ['/', ['/', Binding.Product]],
  ['div', ['div', Binding.Product]],
  ['mod', ['mod', Binding.Product]],
]);
/** Each sign, and its mirror image for putting a number on the right. */
const COMPARISONS = new Map([
  ['=', { plain: '==', negated: '≠≠' }],
  ['<', { plain: '<>', negated: '≥≤' }],
  ['<=', { plain: '≤≥', negated: '><' }],
]);
const BINDERS = { forall: '∀', exists: '∃', lambda: 'λ' };

export function showInfix(given: Term): string {
  if (given.size > LARGEST_UNFOLDED) return showTerm(given);
  const shown = new Map<Term, Shown>();
  const show = (term: Term, args: Shown[]): Shown => {
    if (term.op === 'literal') {
      const text = `${term.value}`;
      return {
        text,
        binding: text.includes('/') ? Binding.Product : text.startsWith('-') ? Binding.Prefix : Binding.Atom,
      };
    }
    if (term.op === 'variable') return call(term.name, []);
    if (term.op === 'apply') return call(term.symbol.name, args);
    if (isBinder(term))
      return { text: `${BINDERS[term.op]} ${variables(term)}. ${args[0].text}`, binding: Binding.Binder };
    const atom = term.op === 'not' ? term.args[0] : term;
    const signs = COMPARISONS.get(atom.op)?.[term === atom ? 'plain' : 'negated'];
    if (!signs) return operation(term, args);
    const sides = atom.args.map((arg) => shown.get(arg)!);
    const isMirrored = atom.args[0].op === 'literal';
    return joined(signs[isMirrored ? 1 : 0], Binding.Comparison, isMirrored ? sides.reverse() : sides);
  };
  return reduceTerm(decodedTerm(given), show, undefined, shown).text;
}

/** For a message of one line. */
export function showBriefly(term: Term): string {
  if (term.size > LARGEST_UNFOLDED) return 'a long formula';
  const text = showInfix(term);
  return text.length > LONGEST_BRIEF ? `${text.slice(0, LONGEST_BRIEF)}…` : text;
}

function variables({ bound }: Binder): string {
  return bound
    .map(({ name, sort }, i) => (bound[i + 1]?.sort === sort ? name : `${name}: ${describeSort(sort)}`))
    .join(', ');
}

function operation(term: Operation, args: Shown[]): Shown {
  const { op, indices } = term;
  const infix = INFIX.get(op);
  if (infix) return joined(infix[0], infix[1], args);
  const [first, second, third] = args;
  const constructorOf = (owner: Term): DatatypeSort['constructors'][number] =>
    (owner.sort as DatatypeSort).constructors[indices[0]];
  switch (op) {
    case 'not':
    case 'neg':
      return { text: `${op === 'not' ? '¬' : '-'}${above(Binding.Prefix, first)}`, binding: Binding.Prefix };
    case 'distinct':
      return args.length === 2 ? joined('≠', Binding.Comparison, args) : call(op, args);
    case 'ite':
      return {
        text: `if ${first.text} then ${above(Binding.Binder, second)} else ${third.text}`,
        binding: Binding.Binder,
      };
    case 'select':
      return call(`${above(Binding.Prefix, first)}[${second.text}]`, []);
    case 'store':
      return call(`${above(Binding.Prefix, first)}[${second.text} := ${third.text}]`, []);
    case 'const-array':
      return call(`[_ := ${first.text}]`, []);
    case 'extract':
      return call(
        `${above(Binding.Prefix, first)}[${indices[0] === indices[1] ? indices[0] : indices.join(':')}]`,
        [],
      );
    case 'to_real':
      return first;
    case 'element':
      return call(`${describeSort(term.sort)}.${indices[0]}`, []);
    case 'construct':
      return call(constructorOf(term).name, args);
    case 'field':
      return call(constructorOf(term.args[0]).fields[indices[1]].name, args);
    case 'is':
      return call(`is-${constructorOf(term.args[0]).name}`, args);
    default:
      return call([op, ...indices].join('_'), args);
  }
}

function call(name: string, args: readonly Shown[]): Shown {
  return {
    text: args.length === 0 ? name : `${name}(${args.map(({ text }) => text).join(', ')})`,
    binding: Binding.Atom,
  };
}

function joined(sign: string, binding: Binding, args: readonly Shown[]): Shown {
  // Nobody should have to recall whether ∧ binds tighter than ∨.
  const level = binding === Binding.Disjunction ? Binding.Conjunction : binding;
  return { text: args.map((arg) => above(level, arg)).join(` ${sign} `), binding };
}

function above(level: Binding, { text, binding }: Shown): string {
  return binding > level ? text : `(${text})`;
}
