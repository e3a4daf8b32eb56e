// Ground formulas as an and-inverter graph. An enumerated cell has one literal for each value, and an
// atom of another theory is a leaf.
import { Aig, HIGH, LOW } from '../../../logic/aig/aig.js';
import { and, eq, fold, ite, not } from '../../../logic/build.js';
import { BOOL } from '../../../logic/sort.js';
import { FALSE, TRUE, fresh, isBinder, type Term } from '../../../logic/term.js';
import { evaluator } from '../../../logic/values.js';
import { reduceTerm } from '../../../logic/walk.js';
import { Unsupported } from '../../../support/unsupported.js';
import type { Cell, Cells, Codes } from './cells.js';

/** A literal for a formula, a literal for each value of an enumeration, or a term of another theory. */
type Encoded = number | readonly number[] | Term;

type Leaf =
  | { readonly kind: 'bit'; readonly cell: Cell; readonly code: number }
  | { readonly kind: 'atom'; readonly term: Term };

const MOST_PAIRWISE = 8;

export class Circuit extends Aig {
  private readonly bits: (readonly number[] | undefined)[];
  private readonly leaves = new Map<number, Leaf>();
  private readonly atoms = new Map<Term, number>();
  private readonly cache = new Map<Term, Encoded>();
  /** For each node, what it is to the SMT solver. */
  private readonly terms: Term[] = [FALSE];

  constructor(readonly cells: Cells) {
    super();
    this.bits = cells.all.map((cell) => {
      const bit = (code: number): number => this.leafFor({ kind: 'bit', cell, code });
      if (cell.domain?.length === 1) return [HIGH];
      if (cell.domain?.length !== 2) return cell.domain?.map((_, code) => bit(code));
      const second = bit(1);
      return [second ^ 1, second];
    });
  }

  /** For each code, the literal that says that the cell has it. */
  bitsOf(cell: Cell): readonly number[] | undefined {
    return this.bits[cell.index];
  }

  /** Gives the leaves their values in a state. */
  leavesIn(state: Codes): (leaf: number) => boolean {
    const { cells } = this;
    const evaluate = evaluator((symbol) => cells.valueIn(state, cells.get(symbol)));
    return (node) => {
      const leaf = this.leaves.get(node)!;
      if (leaf.kind === 'bit') return state[leaf.cell.index] === leaf.code;
      const value = evaluate(leaf.term);
      if (value.op !== 'literal') throw new Unsupported('a formula has no definite value in some state');
      return value === TRUE;
    };
  }

  /** Clauses that give each cell exactly one value. */
  axioms(): (readonly number[])[] {
    return this.bits.flatMap((bits) => (bits && bits.length > 2 ? [bits, ...this.atMostOne(bits)] : []));
  }

  literalOf(formula: Term): number {
    const refuseBinder = (term: Term): undefined => {
      if (isBinder(term)) throw new Unsupported('a quantifier or lambda ranges over an infinite sort');
    };
    return reduceTerm(formula, (term, args) => this.combine(term, args), refuseBinder, this.cache) as number;
  }

  termOf(literal: number): Term {
    const { terms } = this;
    for (const pending = [literal >> 1]; pending.length > 0;) {
      const node = pending[pending.length - 1];
      const args = terms[node] || !this.isGate(node) ? [] : [this.left[node], this.right[node]];
      const missing = args.find((arg) => !terms[arg >> 1]);
      if (missing !== undefined) pending.push(missing >> 1);
      else {
        terms[node] ??= args.length > 0 ? and(...args.map((arg) => this.termOf(arg))) : fresh('bit', BOOL);
        pending.pop();
      }
    }
    return literal & 1 ? not(terms[literal >> 1]) : terms[literal >> 1];
  }

  private leafFor(meaning: Leaf): number {
    const literal = this.leaf();
    this.leaves.set(literal >> 1, meaning);
    return literal;
  }

  private atMostOne(bits: readonly number[]): number[][] {
    if (bits.length <= MOST_PAIRWISE)
      return bits.flatMap((bit, position) => bits.slice(0, position).map((other) => [bit ^ 1, other ^ 1]));
    let earlier = LOW;
    return bits.map((bit) => {
      const clause = [bit ^ 1, earlier ^ 1];
      earlier = this.or(earlier, bit);
      return clause;
    });
  }

  private combine(term: Term, args: Encoded[]): Encoded {
    const domain = this.cells.domainOf(term.sort);
    if (domain && args.length === 0) {
      const bits =
        term.op === 'apply'
          ? this.bitsOf(this.cells.get(term.symbol))!
          : domain.map((value) => (value === term ? HIGH : LOW));
      return term.sort === BOOL ? bits[1] : bits;
    }
    const gate = domain && args.every((arg) => !isTerm(arg)) ? this.gate(term, args) : undefined;
    if (gate !== undefined) return gate;
    const rebuilt = fold(
      term,
      args.map((arg, position) => this.decoded(arg, term.args[position])),
    );
    if (term.sort === BOOL) return this.atom(rebuilt, term);
    return domain?.map((value) => this.atom(eq(rebuilt, value), eq(term, value))) ?? rebuilt;
  }

  private gate(term: Term, args: readonly Encoded[]): Encoded | undefined {
    const literals = args as number[];
    const [a, b, c] = literals;
    const [left, right, third] = args as (readonly number[])[];
    switch (term.op) {
      case 'not':
        return a ^ 1;
      case 'and':
        return this.all(literals);
      case 'or':
        return this.any(literals);
      case '=>':
        return this.or(a ^ 1, b);
      case 'xor':
        return this.xor(a, b);
      case '=':
        if (term.args[0].sort === BOOL) return this.xor(a, b) ^ 1;
        return this.any(left.map((bit, code) => this.and(bit, right[code])));
      case 'is':
        return left[term.indices[0]];
      case 'ite':
        return term.sort === BOOL
          ? this.ite(a, b, c)
          : right.map((bit, code) => this.ite(a, bit, third[code]));
      default:
        return undefined;
    }
  }

  private atom(forSolver: Term, term: Term): number {
    let literal = this.atoms.get(forSolver);
    if (literal === undefined) {
      this.atoms.set(forSolver, (literal = this.leafFor({ kind: 'atom', term })));
      this.terms[literal >> 1] = forSolver;
    }
    return literal;
  }

  private decoded(encoded: Encoded, original: Term): Term {
    if (isTerm(encoded)) return encoded;
    if (typeof encoded === 'number') return this.termOf(encoded);
    const domain = this.cells.domainOf(original.sort)!;
    return domain.reduce((rest, value, code) => ite(this.termOf(encoded[code]), value, rest));
  }
}

function isTerm(encoded: Encoded): encoded is Term {
  return typeof encoded !== 'number' && !Array.isArray(encoded);
}
