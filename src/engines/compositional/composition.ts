// A system seen as its components, and the induction check that goes through them one by one.
import { Steps } from '../../certify/obligations.js';
import { all, not } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import type { Sym, Term } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { symbolsIn } from '../../logic/walk.js';
import type { Rule, TransitionSystem } from '../../model/system.js';
import { Solver } from '../../solvers/smt/index.js';
import { componentsOf, decompose } from '../../transforms/decompose.js';
import { Slicer } from '../../transforms/slice.js';
import { INDUCTION_BUDGET } from './tuning.js';

export interface IndexedComponent {
  readonly name: string;
  readonly rules: readonly Rule[];
}

export class Composition {
  /** Its rules have distinct names, and own only what they write. */
  readonly system: TransitionSystem;
  readonly components: readonly IndexedComponent[];

  constructor(whole: TransitionSystem) {
    const names = new UniqueNames();
    const split = decompose(whole);
    this.system = { ...split, rules: split.rules.map((rule) => ({ ...rule, name: names.take(rule.name) })) };
    this.components = [...componentsOf(this.system)].map(([name, rules]) => ({ name, rules }));
  }

  /** The other components stutter. */
  productOf(chosen: ReadonlySet<IndexedComponent>): TransitionSystem {
    return { ...this.system, rules: [...chosen].flatMap(({ rules }) => rules) };
  }

  /**
   * Components outside `known` that do not preserve the lemmas: none only if there are none. Of those
   * that look alike to the lemmas, a few stand for the rest, since their slices would add nothing to J.
   */
  breakers(
    lemmas: readonly Term[],
    known: ReadonlySet<IndexedComponent>,
    deadline: Deadline,
  ): IndexedComponent[] {
    const { system } = this;
    const relevant: ReadonlySet<Sym> = symbolsIn([...lemmas, ...system.constraints]);
    const slicer = new Slicer(system, relevant);
    const steps = new Steps(system, lemmas);
    using solver = new Solver({ deadline, name: 'induction' });
    for (const fact of [...system.constraints, ...lemmas]) solver.assert(fact);
    const answers = new Map<Term, boolean>();
    const keeps = (rule: Rule): boolean => {
      const { hypotheses, goals } = steps.consecution(rule);
      if (goals.length === 0) return true;
      const escape = all([...hypotheses, not(all(goals))]);
      return cached(answers, escape, () =>
        solver.assuming([escape], () => solver.check([], INDUCTION_BUDGET) === 'unsat'),
      );
    };
    // Components that differ only in their own variables have the same slice, and so share one query.
    const breaks = (rule: Rule): boolean => !keeps(slicer.rule(rule)) && !keeps(rule);
    const mostAlike = Math.max(1, Math.floor(known.size / 2));
    const alike = new Map<Term, number>();
    const isWanted = (rule: Rule): boolean => {
      if (!steps.canChange(rule)) return false;
      const { formula } = slicer.rule(rule);
      const count = alike.get(formula) ?? 0;
      if (count >= mostAlike || !breaks(rule)) return false;
      alike.set(formula, count + 1);
      return true;
    };
    return this.components.filter((component) => !known.has(component) && component.rules.some(isWanted));
  }
}
