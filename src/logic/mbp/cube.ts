import { fold } from '../build.js';
import { substitute } from '../substitute.js';
import type { Term } from '../term.js';
import { reduceTerm, subterms } from '../walk.js';
import type { Assignment } from './assignment.js';
import { implicant } from './implicant.js';

/** A conjunction of literals, true in a model, from which the unknowns are being eliminated. */
export class ProjectedCube {
  /** The literals that still have unknowns. */
  open: Term[] = [];
  private readonly closed = new Set<Term>();
  private readonly affected = new Map<Term, boolean>();

  constructor(
    readonly model: Assignment,
    private readonly eliminate: (leaf: Term) => boolean,
    private readonly free: ReadonlySet<Term>,
  ) {}

  get literals(): Term[] {
    return [...this.closed, ...this.open];
  }

  /** A constant, a free variable or a function's application that has to go. */
  readonly isUnknown = (term: Term): boolean => {
    if (term.op === 'variable') return this.free.has(term) && this.eliminate(term);
    return term.op === 'apply' && (this.model.isName(term) || this.eliminate(term));
  };

  readonly isUnknownConstant = (term: Term): boolean => term.args.length === 0 && this.isUnknown(term);

  hasUnknown(term: Term): boolean {
    return reduceTerm<boolean>(
      term,
      (part, args) => args.includes(true) || this.isUnknown(part),
      undefined,
      this.affected,
    );
  }

  unknownsIn(roots: Term | Iterable<Term>): Term[] {
    return subterms(roots, (term) => this.hasUnknown(term)).filter(this.isUnknown);
  }

  /** Puts the formulas, which hold in the model, in the place of the open literals. */
  reopen(formulas: readonly Term[]): void {
    this.open = [];
    for (const literal of implicant(formulas, this.model)) {
      if (this.hasUnknown(literal)) this.open.push(literal);
      else this.closed.add(literal);
    }
  }

  /** The literals must still hold in the model afterwards. */
  replace(replacements: ReadonlyMap<Term, Term>, formulas: readonly Term[] = this.open): void {
    this.reopen(formulas.map((formula) => substitute(formula, replacements, fold)));
  }
}
