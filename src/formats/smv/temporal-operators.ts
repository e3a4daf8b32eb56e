// LTL and CTL formulas as terms, and the CTL that LTL can say.
import { all, and, any, not, or } from '../../logic/build.js';
import { SortError } from '../../logic/signature.js';
import { BOOL } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { reduceTerm, subtermTest } from '../../logic/walk.js';
import { isLtlOperation, temporalTerm } from '../../model/temporal/operators.js';
import type { StepBounds } from './syntax.js';

export type TemporalLogic = 'LTL' | 'CTL';

const MOST_STEPS = 10_000n;

export function logicOf(operator: string): TemporalLogic | undefined {
  if (/^[XYZGFHOUSVT]$/.test(operator)) return 'LTL';
  return /^([AE](X|B?[FGU])|BU)$/.test(operator) ? 'CTL' : undefined;
}

/** LTL formulas that all fair paths from a state satisfy just if a CTL formula holds there, and just if it does not. */
interface LinearForms {
  readonly holds?: Term;
  readonly fails?: Term;
  readonly isPropositional?: boolean;
}

export class SmvTemporalOperators {
  private readonly forms = new Map<Term, LinearForms>();
  readonly hasLtlOperator = subtermTest(isLtlOperation);

  /** Bounded operators are unrolled. `V` is our `R`. */
  apply(operator: string, args: readonly Term[], bounds?: StepBounds | null): Term {
    if (operator === 'BU') throw new SortError('BU belongs in A [ p BU 0..3 q ]');
    if (bounds) return this.unrolled(operator, args, bounds);
    const name = operator.length === 1 ? `ltl.${operator === 'V' ? 'R' : operator}` : `ctl.${operator}`;
    return temporalTerm(name, ...args);
  }

  /** The fragment is Maidl's (FOCS 2000): of each disjunction and each until, one side must be propositional. */
  linearForms(formula: Term): LinearForms {
    const combine = (term: Term, args: LinearForms[]): LinearForms => {
      const isOperator = term.op === 'apply' && term.symbol.name.startsWith('ctl.') && args.length > 0;
      if (isOperator) return this.quantified(term.symbol.name.slice('ctl.'.length), args);
      if (args.every((arg) => arg.isPropositional))
        return { holds: term, fails: term.sort === BOOL ? not(term) : undefined, isPropositional: true };
      if (term.op === 'not') return negated(args[0]);
      if (term.op === 'and') return negated(disjunction(args.map(negated)));
      if (term.op === 'or') return disjunction(args);
      if (term.op === '=>') return disjunction([negated(args[0]), args[1]]);
      if (term.op !== 'ite' || term.sort !== BOOL || !args[0].isPropositional) return {};
      const [test, then, otherwise] = args;
      const either = (a?: Term, b?: Term): Term | undefined =>
        a && b && and(or(test.fails!, a), or(test.holds!, b));
      return { holds: either(then.holds, otherwise.holds), fails: either(then.fails, otherwise.fails) };
    };
    return reduceTerm(formula, combine, undefined, this.forms);
  }

  private quantified(operator: string, [a, b]: readonly LinearForms[]): LinearForms {
    const over = (letter: string, ...args: (Term | undefined)[]): Term | undefined =>
      args.every((arg) => arg !== undefined) ? this.apply(letter, args) : undefined;
    const plain = (forms: LinearForms): LinearForms => (forms.isPropositional ? forms : {});
    switch (operator) {
      case 'AX':
      case 'AG':
        return { holds: over(operator[1], a.holds) };
      case 'AF':
        return { holds: over('F', plain(a).holds) };
      case 'AU':
        return { holds: over('U', a.holds, plain(b).holds) };
      case 'EX':
        return { fails: over('X', a.fails) };
      case 'EF':
        return { fails: over('G', a.fails) };
      case 'EG':
        return { fails: over('F', plain(a).fails) };
      default:
        return { fails: over('V', plain(a).fails, b.fails) };
    }
  }

  private unrolled(operator: string, [first, second]: readonly Term[], [low, high]: StepBounds): Term {
    if (low < 0n || (high ?? low) < low) throw new SortError(`the steps from ${low} to ${high} are no range`);
    if ((high ?? low) > MOST_STEPS)
      throw new SortError(`a bounded operator looks at most ${MOST_STEPS} steps away`);
    const letter = operator.at(-1)!;
    const step = operator.length > 1 ? `${operator[0]}X` : letter === 'H' ? 'Z' : letter === 'O' ? 'Y' : 'X';
    const goal = second ?? first;
    const later = (rest: Term): Term =>
      second ? and(first, this.apply(step, [rest])) : this.apply(step, [rest]);
    let formula = high === undefined ? this.apply(operator, [goal]) : goal;
    for (let i = low; i < (high ?? low); i++)
      formula = (letter === 'G' || letter === 'H' ? and : or)(goal, later(formula));
    for (let i = 0n; i < low; i++) formula = later(formula);
    return formula;
  }
}

function negated(forms: LinearForms): LinearForms {
  return { ...forms, holds: forms.fails, fails: forms.holds };
}

function disjunction(parts: readonly LinearForms[]): LinearForms {
  const [holds, fails] = [parts.map((part) => part.holds), parts.map((part) => part.fails)];
  const isLinear = parts.filter((part) => !part.isPropositional).length <= 1;
  return {
    holds: isLinear && holds.every((one) => one !== undefined) ? any(holds) : undefined,
    fails: fails.every((one) => one !== undefined) ? all(fails) : undefined,
  };
}
