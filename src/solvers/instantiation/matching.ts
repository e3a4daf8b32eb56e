// Finds the instances of a clause that a candidate model does not satisfy. Its negative literals are joined with the
// model's true atoms, as in hyperresolution, and the variables that this leaves run through the domain.
import type { Sym, Term, Variable } from '../../logic/term.js';
import { WORK, spend } from '../../support/work.js';
import type { CandidateModel, TermClass } from './candidate-model.js';
import type { FirstOrderClause, SignedAtom } from './clauses.js';

/** Binds some variables, by a relation's rows or by the domain, and then tests the literals that have become ground. */
interface JoinStep {
  readonly pattern: readonly Term[];
  readonly relation?: Sym;
  readonly fresh: readonly Variable[];
  readonly tests: readonly SignedAtom[];
}

export class ClauseMatcher {
  private readonly ground: readonly SignedAtom[];
  private readonly steps: JoinStep[] = [];
  /** How many generations a term over the variable is younger than the variable's value. */
  private readonly depths = new Map<Term, number>();

  constructor(
    readonly clause: FirstOrderClause,
    isTabulated: (relation: Sym) => boolean,
    weightOf: (symbol: Sym) => number,
  ) {
    const noteDepths = (term: Term, depth: number): void => {
      if (term.op === 'variable') this.depths.set(term, Math.max(depth, this.depths.get(term) ?? 0));
      else if (term.op === 'apply')
        for (const arg of term.args) noteDepths(arg, depth + weightOf(term.symbol));
    };
    for (const { atom } of clause) for (const arg of atom.args) noteDepths(arg, 0);
    this.ground = clause.filter(({ atom }) => atom.freeVariables.length === 0);
    const bound = new Set<Term>();
    const addStep = (pattern: readonly Term[], relation?: Sym): void => {
      const fresh = [...new Set(pattern)].filter(
        (arg): arg is Variable => arg.op === 'variable' && !bound.has(arg),
      );
      if (fresh.length === 0) return;
      for (const variable of fresh) bound.add(variable);
      const becomesGround = ({ atom: { freeVariables } }: SignedAtom): boolean =>
        freeVariables.every((free) => bound.has(free)) && freeVariables.some((free) => fresh.includes(free));
      this.steps.push({ pattern, relation, fresh, tests: clause.filter(becomesGround) });
    };
    const byArity = clause.toSorted((a, b) => b.atom.args.length - a.atom.args.length);
    for (const { atom, isPositive } of byArity)
      if (!isPositive && atom.op === 'apply' && isTabulated(atom.symbol)) addStep(atom.args, atom.symbol);
    for (const { atom } of byArity.toReversed()) for (const free of atom.freeVariables) addStep([free]);
  }

  /** Up to `most` substitutions that make no term beyond the generation `limit`. */
  violations(model: CandidateModel, limit: number, most: number): Map<Term, Term>[] {
    const found: Map<Term, Term>[] = [];
    const binding = new Map<Term, TermClass>();
    const extend = (level: number): void => {
      if (level === this.steps.length)
        return void found.push(new Map([...binding].map(([variable, { term }]) => [variable, term])));
      const { pattern, relation, fresh, tests } = this.steps[level];
      const rows = relation
        ? model.rowsOf(relation)
        : (model.domains.get(fresh[0].sort) ?? []).map((one) => [one]);
      spend(WORK.joinRow * rows.length);
      for (const row of rows) {
        if (found.length >= most) return;
        for (const variable of fresh) binding.set(variable, row[pattern.indexOf(variable)]);
        const fits = pattern.every((arg, i) => arg.op !== 'variable' || binding.get(arg) === row[i]);
        if (
          !fits ||
          fresh.some((variable) => binding.get(variable)!.generation + this.depths.get(variable)! > limit)
        )
          continue;
        if (!tests.some((literal) => model.isTrue(literal, binding))) extend(level + 1);
      }
    };
    if (!this.ground.some((literal) => model.isTrue(literal))) extend(0);
    return found;
  }
}
