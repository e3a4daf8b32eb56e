import { eq, fold, neq, not, select } from '../build.js';
import { linearOf, normaliseLiteral } from '../linear.js';
import { isNumeric } from '../sort.js';
import { substitute } from '../substitute.js';
import { FALSE, TRUE, isBinder, type Term } from '../term.js';
import { isConnective } from '../walk.js';
import { Assignment, type ValueSource } from './assignment.js';
import { reduceLazily } from './lazy-walk.js';

/**
 * Literals that hold in the model and together imply the formulas, which must hold in it. They have no
 * `ite` and no read of a store, and arithmetic is normalised. A quantified formula counts as an atom.
 */
export function implicant(formulas: readonly Term[], model: ValueSource): Term[] {
  return new Justification(Assignment.of(model)).of(formulas);
}

class Justification {
  private readonly literals = new Set<Term>();
  /** Every formula that was ever put on `pending`. */
  private readonly required = new Set<Term>();
  private readonly pending: Term[] = [];
  private readonly resolved = new Map<Term, Term>();

  constructor(private readonly model: Assignment) {}

  of(formulas: readonly Term[]): Term[] {
    for (const formula of formulas) this.require(formula);
    for (const formula of this.pending) this.justify(formula);
    this.literals.delete(TRUE);
    return [...this.literals];
  }

  private require(formula: Term): void {
    if (this.required.has(formula)) return;
    this.required.add(formula);
    this.pending.push(formula);
  }

  private requireAsItIs(formula: Term): void {
    this.require(this.model.holds(formula) ? formula : not(formula));
  }

  private justify(formula: Term): void {
    const positive = formula.op !== 'not';
    const term = positive ? formula : formula.args[0];
    const signed = (part: Term): Term => (positive ? part : not(part));
    const { op, args } = term;
    if (op === 'not') this.require(args[0]);
    else if (op === 'and' || op === 'or' || op === '=>') {
      const parts = (op === '=>' ? [not(args[0]), args[1]] : args).map(signed);
      if ((op === 'and') === positive) parts.forEach((part) => this.require(part));
      else this.requireOne(parts, formula);
    } else if (op === 'distinct') {
      const pairs = args.flatMap((a, i) => args.slice(0, i).map((b) => signed(neq(b, a))));
      if (positive) pairs.forEach((pair) => this.require(pair));
      else this.requireOne(pairs, formula);
    } else if (!isConnective(term)) {
      const atom = reduceLazily(term, this.nextPart, this.resolve, this.resolved);
      if (atom === term) this.literals.add(normaliseLiteral(formula));
      else this.require(signed(atom));
    } else if (this.model.evaluate(args[0]).op !== 'literal') this.literals.add(formula);
    else {
      this.requireAsItIs(args[0]);
      const first = this.model.holds(args[0]);
      if (op === 'ite') this.require(signed(args[first ? 1 : 2]));
      else this.require(signed(first === (op === '=') ? args[1] : not(args[1])));
    }
  }

  /** Where the model cannot tell which alternative holds, the whole formula stays. */
  private requireOne(alternatives: readonly Term[], whole: Term): void {
    if (alternatives.some((part) => this.required.has(part))) return;
    const chosen = alternatives.find((part) => this.model.holds(part));
    if (chosen) this.require(chosen);
    else this.literals.add(whole);
  }

  private branchOf(term: Term): Term | undefined {
    if (term.op !== 'ite') return undefined;
    const condition = this.model.evaluate(term.args[0]);
    return condition === TRUE ? term.args[1] : condition === FALSE ? term.args[2] : undefined;
  }

  private readonly nextPart = (term: Term, parts: readonly Term[]): Term | undefined => {
    if (isBinder(term)) return undefined;
    const branch = this.branchOf(term);
    return branch ? (parts.length === 0 ? branch : undefined) : term.args[parts.length];
  };

  private readonly resolve = (term: Term, parts: Term[]): Term => {
    if (parts.length === 0) return term;
    if (this.branchOf(term)) {
      this.requireAsItIs(term.args[0]);
      return parts[0];
    }
    if (term.op === 'select') return this.read(parts[0], parts[1]);
    return parts.every((part, i) => part === term.args[i]) ? term : fold(term, parts);
  };

  private read(array: Term, position: Term): Term {
    const index = isNumeric(position.sort) ? linearOf(position).toTerm(position.sort) : position;
    let rest = array;
    for (; rest.op === 'store'; rest = rest.args[0]) {
      const hit = eq(rest.args[1], index);
      this.requireAsItIs(hit);
      if (!this.model.holds(hit)) continue;
      // In terms of the cell that is read, the literal still means something once the counter has moved on.
      const [, written, value] = rest.args;
      return written.hasSymbol && index.hasSymbol
        ? substitute(value, new Map([[written, index]]), fold)
        : value;
    }
    return select(rest, index);
  }
}
