// Formulas in the notation of mypyvy or Ivy. Every compound operand is in parentheses, so no precedence matters.
import { and, eq, not, or } from '../../logic/build.js';
import { BOOL, type DatatypeSort, type Sort } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { differing } from '../../logic/values.js';
import { symbolsIn } from '../../logic/walk.js';
import { UniqueNames } from '../../support/unique-names.js';
import { unless } from '../../support/unsupported.js';

const LARGEST_PRINTED = 1_000_000;
const INFIX: Readonly<Record<string, string>> = {
  and: '&',
  or: '|',
  '=>': '->',
  '+': '+',
  '-': '-',
  '*': '*',
  '<': '<',
  '<=': '<=',
};

export interface FirstOrderNotation {
  readonly not: string;
  /** The names that a bound variable must not take. */
  readonly reserved: Iterable<string>;
  sort(sort: Sort): string;
  /** Undefined for a symbol that the file has no name for. */
  application(symbol: Sym, args: readonly string[]): string | undefined;
  conditional(condition: string, then: string, otherwise: string): string;
  quantifier(kind: string, bindings: string, body: string): string;
}

class Unprintable extends Error {}

/** Undefined where the language cannot say it. */
export function printFormula(formula: Term, notation: FirstOrderNotation): string | undefined {
  if (formula.size > LARGEST_PRINTED) return undefined;
  return unless(Unprintable, () => new FormulaPrinter(notation, formula).bare(formula));
}

export function applicationText(name: string, args: readonly string[]): string {
  return args.length === 0 ? name : `${name}(${args.join(', ')})`;
}

class FormulaPrinter {
  private readonly variables = new Map<Term, string>();
  private readonly names: UniqueNames;

  constructor(
    private readonly notation: FirstOrderNotation,
    formula: Term,
  ) {
    this.names = new UniqueNames([...notation.reserved, ...[...symbolsIn(formula)].map(({ name }) => name)]);
  }

  bare(term: Term): string {
    const { notation } = this;
    const [a, b, c] = term.args;
    const infix = (operator: string, args = term.args): string =>
      args.map((arg) => this.operand(arg)).join(` ${operator} `);
    switch (term.op) {
      case 'literal':
        return typeof term.value === 'bigint' && term.value < 0n ? `(0 - ${-term.value})` : `${term.value}`;
      case 'variable':
        return this.variables.get(term)!;
      case 'apply':
        return notation.application(term.symbol, term.args.map(this.operand, this)) ?? unprintable();
      case 'forall':
      case 'exists': {
        const bindings = term.bound.map((bound) => {
          const stem = /^[a-z]\w*$/i.test(bound.name) ? bound.name.toUpperCase() : 'X';
          if (!this.variables.has(bound)) this.variables.set(bound, this.names.take(stem));
          return `${this.variables.get(bound)}:${notation.sort(bound.sort)}`;
        });
        return notation.quantifier(term.op, bindings.join(', '), this.bare(a));
      }
      case 'not':
        return a.op === '=' && a.args[0].sort !== BOOL
          ? infix(`${notation.not}=`, a.args)
          : notation.not + this.operand(a);
      case '=':
        return infix(a.sort === BOOL ? '<->' : '=');
      case 'xor':
        return this.bare(not(eq(a, b)));
      case 'distinct':
        return this.bare(differing(term.args, eq));
      case 'ite':
        if (term.sort === BOOL) return this.bare(or(and(a, b), and(not(a), c)));
        return notation.conditional(this.operand(a), this.operand(b), this.operand(c));
      case 'neg':
        return `0 - ${this.operand(a)}`;
      case 'construct':
        return (term.sort as DatatypeSort).constructors[term.indices[0]].name;
      case 'is':
        return `${this.operand(a)} = ${(a.sort as DatatypeSort).constructors[term.indices[0]].name}`;
      default:
        return infix(INFIX[term.op] ?? unprintable());
    }
  }

  private operand(term: Term): string {
    const isAtom = (one: Term): boolean => one.op === 'apply' || one.args.length === 0;
    return isAtom(term) || (term.op === 'not' && isAtom(term.args[0]) && term.args[0].args.length > 0)
      ? this.bare(term)
      : `(${this.bare(term)})`;
  }
}

function unprintable(): never {
  throw new Unprintable();
}
