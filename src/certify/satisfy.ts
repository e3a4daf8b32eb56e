// Shows formulas to be satisfiable by evaluating them. The solver proposes the values, and is believed only where
// it says `unsat`: that a quantifier which is too large to expand has no counterexample.
import { eq, forall, not, select } from '../logic/build.js';
import { indexFor } from '../logic/cells.js';
import { substitute, substitution } from '../logic/substitute.js';
import { TRUE, bool, type Binder, type Term } from '../logic/term.js';
import { evaluator, isGround, type Universe } from '../logic/values.js';
import { conjuncts, disjuncts, reduceTerm } from '../logic/walk.js';
import type { Answer } from '../solvers/smt/index.js';
import { cached } from '../support/cached.js';
import type { Deadline } from '../support/deadline.js';
import { ask } from './ask.js';
import { Proposal } from './proposal.js';

/** What evaluation can leave of a term without symbols. */
const OPEN_OPERATORS: ReadonlySet<Term['op']> = new Set([
  'forall',
  'exists',
  '=',
  'div',
  'mod',
  '/',
  'field',
]);

/**
 * Values under which every fact holds, or why there are none. `guide` is a part of the facts that may fix all
 * values alone, where the solver would not finish with the whole.
 */
export function satisfy(
  facts: readonly Term[],
  universe: Universe,
  deadline: Deadline,
  guide?: readonly Term[],
): Proposal | 'unsat' | 'unknown' {
  let found: Proposal | undefined;
  const accepts = (proposal: Proposal): boolean => {
    if (allHold(facts, proposal, deadline)) found = proposal;
    return found !== undefined;
  };
  let answer: Answer = facts.every(isGround) && accepts(new Proposal(facts, universe)) ? 'sat' : 'unknown';
  if (answer === 'unknown' && guide)
    answer = ask({ forms: [guide], subject: facts, universe, accepts }, deadline, 1);
  if (answer === 'unknown') answer = ask({ forms: [facts], universe, accepts }, deadline);
  return answer === 'sat' ? found! : answer;
}

/** False also where evaluation cannot tell. */
export function allHold(facts: readonly Term[], proposal: Proposal, deadline: Deadline): boolean {
  const open = facts.filter((fact) => fact !== TRUE);
  const evaluation = new Evaluation(proposal, deadline);
  // A step is a choice among rules, and the first conjunct that fails spares the rest of its rule.
  return open
    .flatMap(conjuncts)
    .every((fact) =>
      disjuncts(fact).some((choice) => conjuncts(choice).every((part) => evaluation.holds(part))),
    );
}

class Evaluation {
  private readonly evaluate: (term: Term) => Term;
  private readonly close: (term: Term) => Term;
  private readonly resolved = new Map<Term, Term>();

  constructor(
    private readonly proposal: Proposal,
    private readonly deadline: Deadline,
  ) {
    this.evaluate = evaluator((symbol) => proposal.valueOf(symbol), proposal.universe);
    this.close = substitution(proposal.variables);
  }

  holds(formula: Term): boolean {
    let rest = this.evaluate(this.close(formula));
    for (let before: Term | undefined; rest !== before && rest.op !== 'literal';) {
      before = rest;
      rest = this.simpler(rest);
    }
    return rest === TRUE;
  }

  /** Resolves the innermost parts that evaluation has left open. */
  private simpler(root: Term): Term {
    const replacements = new Map<Term, Term>();
    reduceTerm<boolean>(root, (term, inner) => {
      if (inner.includes(true)) return true;
      if (!OPEN_OPERATORS.has(term.op) || !isGround(term)) return false;
      this.deadline.check();
      replacements.set(
        term,
        cached(this.resolved, term, () => this.resolve(term)),
      );
      return true;
    });
    return this.evaluate(substitute(root, replacements));
  }

  /** The term itself, if nothing can be said of it. */
  private resolve(term: Term): Term {
    if (term.op === 'forall' || term.op === 'exists') return this.decide(term);
    if (term.op !== '=') return this.proposal.choiceFor(term);
    const [left, right] = term.args;
    const index = indexFor(left, []);
    return forall([index], eq(select(left, index), select(right, index)));
  }

  /** Looks for the instance that would settle the quantifier, and evaluates that too. */
  private decide(quantified: Binder): Term {
    const isUniversal = quantified.op === 'forall';
    const settling = isUniversal ? not(quantified.args[0]) : quantified.args[0];
    const accepts = ({ variables }: Proposal): boolean => this.holds(substitute(settling, variables));
    const answer = ask({ forms: [[settling]], universe: this.proposal.universe, accepts }, this.deadline);
    return answer === 'unknown' ? quantified : bool(isUniversal === (answer === 'unsat'));
  }
}
