// First-order formulas as clauses, whose free variables are universal. The clauses are satisfiable if the formulas are.
import { all, eq, fold, not } from '../../logic/build.js';
import { BOOL, isEnum, type Sort } from '../../logic/sort.js';
import { instantiate, substitute } from '../../logic/substitute.js';
import { FALSE, Sym, TRUE, apply, fresh, variable, type Binder, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { Unsupported } from '../../support/unsupported.js';
import { cached } from '../../support/cached.js';
import { relationOver, shapeOf, withOpaqueParts, type OpaquePart, type OpaqueSide } from './opaque-parts.js';

/** An application of a relation, or an equality, over applications, variables and enumerated values. */
export interface SignedAtom {
  readonly atom: Term;
  readonly isPositive: boolean;
}

export type FirstOrderClause = readonly SignedAtom[];

/** A disjunction that would multiply out to more names one of its parts. */
const MOST_DISTRIBUTED = 24;
const MOST_VISITS = 50_000;
const DEEPEST = 300;

/** Where a Skolem function comes from: a formula, or the definition of an opaque part that the goal does not ask for. */
export type SkolemOrigin = Term | 'opaque';

export class Clausifier {
  readonly clauses: FirstOrderClause[] = [];
  readonly skolems = new Map<Sym, SkolemOrigin>();
  readonly goal: Term;
  private origin: SkolemOrigin = 'opaque';
  private readonly opaque: ReadonlyMap<Sym, OpaquePart>;
  /** For each sign of an opaque part that occurs, the last formula that has it. */
  private readonly users = new Map<OpaqueSide, SkolemOrigin>();
  private readonly skolemsByShape = new Map<Term, Sym[]>();
  private visits = 0;
  private depth = 0;
  private variables = 0;

  /**
   * The negated goal comes last. The formulas' own free variables are constants, as they are to the solver. Throws
   * `Unsupported` on a theory other than equality and enumerations.
   */
  constructor(given: readonly Term[]) {
    const free = given.flatMap(({ freeVariables }) => freeVariables);
    const constants = new Map<Term, Term>(free.map((one) => [one, fresh(one.name, one.sort)]));
    const { formulas, parts } = withOpaqueParts(given.map((formula) => substitute(formula, constants)));
    this.opaque = parts;
    this.goal = formulas.at(-1)!;
    for (const formula of formulas) this.add(formula, formula);
    for (const [{ definition }, user] of this.users)
      this.add(definition, user === this.goal ? user : 'opaque');
    for (const { exclusion } of parts.values()) this.add(exclusion, 'opaque');
  }

  private add(formula: Term, origin: SkolemOrigin): void {
    this.origin = origin;
    for (const clause of this.clausesOf(formula, true)) this.clauses.push(clause);
  }

  private clausesOf(formula: Term, isPositive: boolean): FirstOrderClause[] {
    if (++this.visits > MOST_VISITS || ++this.depth > DEEPEST) throw new Unsupported('too many clauses');
    const clauses = this.split(formula, isPositive);
    this.depth--;
    return clauses;
  }

  private split(formula: Term, isPositive: boolean): FirstOrderClause[] {
    const [a, b, c] = formula.args;
    const cases = (test: Term, then: Term, otherwise: Term): FirstOrderClause[] => [
      ...this.disjunction([not(test), isPositive ? then : not(then)]),
      ...this.disjunction([test, isPositive ? otherwise : not(otherwise)]),
    ];
    switch (formula.op) {
      case 'literal':
        return formula === (isPositive ? TRUE : FALSE) ? [] : [[]];
      case 'not':
        return this.clausesOf(a, !isPositive);
      case 'and':
      case 'or':
      case '=>': {
        const parts = formula.op === '=>' ? [not(a), b] : formula.args;
        const signed = isPositive ? parts : parts.map(not);
        const isConjunction = (formula.op === 'and') === isPositive;
        return isConjunction
          ? signed.flatMap((part) => this.clausesOf(part, true))
          : this.disjunction(signed);
      }
      case 'forall':
      case 'exists':
        return this.clausesOf(this.opened(formula, (formula.op === 'forall') === isPositive), isPositive);
      case 'ite':
        return cases(a, b, c);
      case 'xor':
        return cases(a, not(b), b);
      case 'distinct':
        return this.clausesOf(
          all(formula.args.flatMap((x, i) => formula.args.slice(0, i).map((y) => not(eq(x, y))))),
          isPositive,
        );
    }
    if (formula.op === '=' && a.sort === BOOL) return cases(a, b, not(b));
    const side = formula.op === 'apply' && this.opaque.get(formula.symbol)?.[isPositive ? 'holds' : 'fails'];
    if (side) {
      this.users.set(side, this.origin);
      return this.clausesOf(apply(side.relation, formula.args), true);
    }
    const choice = subterms(formula, ({ op }) => op !== 'ite').find(({ op }) => op === 'ite');
    if (!choice) return [[{ atom: checked(formula), isPositive }]];
    const [then, otherwise] = [1, 2].map((side) =>
      substitute(formula, new Map([[choice, choice.args[side]]]), fold),
    );
    return cases(choice.args[0], then, otherwise);
  }

  private opened(quantifier: Binder, isUniversal: boolean): Term {
    if (!quantifier.bound.every(({ sort }) => isListable(sort)))
      throw new Unsupported('a quantifier ranges over a theory');
    const values = isUniversal
      ? quantifier.bound.map(({ sort }) => variable(`#instance.${this.variables++}`, sort))
      : this.witnessesOf(quantifier);
    return instantiate(quantifier, values, fold);
  }

  /** Copies of one formula, as a derived symbol leaves them, have the same witnesses. */
  private witnessesOf(quantifier: Binder): Term[] {
    const { shape, outer } = shapeOf(quantifier);
    const skolems = cached(this.skolemsByShape, shape, () =>
      quantifier.bound.map(
        ({ name, sort }) =>
          new Sym(
            name,
            outer.map((term) => term.sort),
            sort,
          ),
      ),
    );
    for (const skolem of skolems) if (!this.skolems.has(skolem)) this.skolems.set(skolem, this.origin);
    return skolems.map((skolem) => apply(skolem, outer));
  }

  private disjunction(parts: readonly Term[]): FirstOrderClause[] {
    let product: FirstOrderClause[] = [[]];
    for (const part of parts) {
      let clauses = this.clausesOf(part, true);
      if (clauses.length > 1 && product.length * clauses.length > MOST_DISTRIBUTED) {
        const outer = part.freeVariables;
        const atom = apply(relationOver(outer), outer);
        for (const clause of clauses) this.clauses.push([{ atom, isPositive: false }, ...clause]);
        clauses = [[{ atom, isPositive: true }]];
      }
      product = product.flatMap((left) => clauses.map((right) => [...left, ...right]));
    }
    return product;
  }
}

function isListable(sort: Sort): boolean {
  return sort.kind === 'uninterpreted' || isEnum(sort);
}

function checked(atom: Term): Term {
  const isPlain = ({ op, sort }: Term): boolean =>
    isListable(sort) && ['apply', 'variable', 'construct'].includes(op);
  if ((atom.op === 'apply' || atom.op === '=') && subterms(atom.args).every(isPlain)) return atom;
  throw new Unsupported('an atom belongs to a theory');
}
