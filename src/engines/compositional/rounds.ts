// What the loop did: lines for --verbose, and the statistics from which the report draws each round.
import type { Sym } from '../../logic/term.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import { showInfix } from '../../smtlib/infix.js';
import type { Context, Round } from '../engine.js';
import type { IndexedComponent } from './composition.js';
import type { Spurious } from './replay.js';
import { MOST_LOGGED_LEMMAS } from './tuning.js';

function namesOf(items: Iterable<{ readonly name: string }>): string[] {
  return [...items].map(({ name }) => name);
}

function setText(items: Iterable<{ readonly name: string }>): string {
  return `{${namesOf(items).join(', ')}}`;
}

export class RoundLog {
  private readonly rounds: Round[] = [];
  refinements: number = 0;

  /** `J` and `V` are the loop's own sets, which it goes on to change. */
  constructor(
    private readonly context: Context,
    private readonly J: ReadonlySet<IndexedComponent>,
    private readonly V: ReadonlySet<Sym>,
  ) {
    this.beginRound(
      'V starts as the variables of the property, and J as the components that do not preserve it',
    );
  }

  addedComponents(breakers: readonly IndexedComponent[], psi: Invariant): void {
    this.logInvariant(psi);
    this.beginRound(`J grows by ${setText(breakers)}, which can break the invariant of the abstraction`);
  }

  addedVariables({ variables, fromCore, rules }: Spurious): void {
    this.refinements++;
    const source = fromCore ? 'from its unsat core' : 'as its replay gave no unsat core';
    this.beginRound(
      `the abstraction has a spurious trace (${rules.join(', ') || 'of no step'}), so V grows by ${setText(variables)}, ${source}`,
    );
  }

  proved(psi: Invariant): Invariant {
    this.logInvariant(psi);
    this.context.log('every component outside J preserves it: safe');
    return psi;
  }

  refuted(trace: Trace): Trace {
    this.context.log(
      `the abstraction has a trace of length ${trace.steps.length - 1}, which replays on the whole system: unsafe`,
    );
    return trace;
  }

  private logInvariant({ lemmas }: Invariant): void {
    this.context.log(
      `the abstraction is safe, by ${lemmas.length === 1 ? 'this lemma' : `${lemmas.length} lemmas`}:`,
    );
    for (const lemma of lemmas.slice(0, MOST_LOGGED_LEMMAS)) this.context.log(`  ${showInfix(lemma)}`);
  }

  private beginRound(reason: string): void {
    const { context, J, V, rounds, refinements } = this;
    const [components, variables] = [namesOf(J), namesOf(V)];
    rounds.push({ components, variables, reason });
    Object.assign(context.stats, { components, variables, refinements, rounds });
    context.log(reason);
    context.log(`round ${rounds.length}: J = ${setText(J)}, V = ${setText(V)}`);
  }
}
