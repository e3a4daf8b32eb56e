// The symbolic tableau of a negated LTL formula (Clarke, Grumberg and Hamaguchi, CAV 1994; for the past, Kesten,
// Pnueli and Raviv, ICALP 1998). Here a future operator's variable is a promise that the step before has made
// about this one. So a formula is judged on a step, and its atoms may read inputs and next-state symbols.
// A promise need only be kept, not made wherever it could be, so each polarity has a variable of its own.
import { all, and, any, eq, implies, not, or } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { instantiate } from '../../logic/substitute.js';
import { withArguments, type Binder, type Term } from '../../logic/term.js';
import { mentions, negatesArgument, subterms, subtermTest } from '../../logic/walk.js';
import { Unsupported } from '../../support/unsupported.js';
import { primer, type Property, type TransitionSystem } from '../system.js';
import { MonitorBuilder, type Monitor } from './monitor.js';
import { isLtlOperation, operatorOf } from './operators.js';

/** A formula that is to be true, or to be false. */
type Signed = readonly [formula: Term, isTrue: boolean];

/** What an operator becomes when a negation passes through it. */
const DUALS: Readonly<Record<string, string>> = {
  ...{ and: 'or', or: 'and', forall: 'exists', exists: 'forall' },
  ...{ X: 'X', N: 'N', F: 'G', G: 'F', U: 'R', R: 'U' },
  ...{ Y: 'Z', Z: 'Y', O: 'H', H: 'O', S: 'T', T: 'S' },
};

/** Throws `Unsupported` for a temporal operator under a quantifier that no constant can replace. */
export function monitorOf(system: TransitionSystem, { index, formula }: Property): Monitor {
  const monitor = new MonitorBuilder(system, `ltl${index}`);
  new Tableau(system, monitor).require([formula, false]);
  return monitor.finish();
}

/** The operator at the top, once the sign has been moved inside. */
function signedOperator([formula, isTrue]: Signed): string {
  const operator = operatorOf(formula) ?? (formula.op === '=>' ? 'or' : formula.op);
  return isTrue ? operator : (DUALS[operator] ?? operator);
}

function signedArguments([formula, isTrue]: Signed): Signed[] {
  return formula.args.map((arg, position) => [arg, isTrue !== negatesArgument(formula, position)]);
}

function withoutNegations(signed: Signed): Signed {
  let rest = signed;
  while (rest[0].op === 'not') [rest] = signedArguments(rest);
  return rest;
}

class Tableau {
  private readonly isTemporal = subtermTest(isLtlOperation);
  /** For each formula, what makes it false, and what makes it true, on a step. */
  private readonly witnesses = [new Map<Term, Term>(), new Map<Term, Term>()];
  private readonly values = new Map<Term, Term>();

  constructor(
    private readonly system: TransitionSystem,
    private readonly monitor: MonitorBuilder,
  ) {}

  /** Makes the formula hold in the first state. What stands at its top needs few variables, or none. */
  require(root: Signed): void {
    const pending = [root];
    for (const given of pending) {
      const signed = withoutNegations(given);
      const operator = this.topOperator(signed);
      if (operator === 'and') for (const part of signedArguments(signed)) pending.push(part);
      else if (operator === 'exists') pending.push(this.skolemised(signed));
      else if (operator === 'G') this.requireAlways(signedArguments(signed)[0]);
      else if (operator === 'F') this.requireOnce(signedArguments(signed)[0]);
      else this.requireAtFirst(this.witness(signed));
    }
  }

  private requireAlways(root: Signed): void {
    const pending = [root];
    for (const given of pending) {
      const signed = withoutNegations(given);
      const operator = this.topOperator(signed);
      if (operator === 'and' || operator === 'G')
        for (const part of signedArguments(signed)) pending.push(part);
      else if (operator === 'F') this.monitor.recurring.push(this.witness(signedArguments(signed)[0]));
      else this.monitor.steps.push(this.witness(signed));
    }
  }

  private requireOnce(given: Signed): void {
    let signed = withoutNegations(given);
    while (this.topOperator(signed) === 'exists') signed = withoutNegations(this.skolemised(signed));
    const { now, next } = this.monitor.flag('waiting', true);
    this.monitor.steps.push(implies(next, now), implies(now, or(next, this.witness(signed))));
    this.monitor.lasting.push(not(now));
  }

  private requireAtFirst(condition: Term): void {
    const { monitor } = this;
    if (!monitor.readsNext(condition)) return void monitor.init.push(condition);
    const { now, next } = monitor.flag('first', true);
    monitor.steps.push(not(next), implies(now, condition));
  }

  private skolemised([formula, isTrue]: Signed): Signed {
    const quantifier = formula as Binder;
    const constants = quantifier.bound.map(({ name, sort }) => this.monitor.constant(name, sort));
    return [instantiate(quantifier, constants), isTrue];
  }

  private topOperator(signed: Signed): string | undefined {
    return this.isTemporal(signed[0]) ? signedOperator(signed) : undefined;
  }

  /** A condition on a step under which the formula has its sign there. Some run of the monitor meets it wherever that is so. */
  private witness(root: Signed): Term {
    const parts = subterms(root[0], this.isTemporal);
    const wanted = [new Set<Term>(), new Set<Term>()];
    const want = ([formula, isTrue]: Signed): unknown => wanted[Number(isTrue)].add(formula);
    const signsOf = (part: Term): Signed[] =>
      [false, true].flatMap((isTrue) => (wanted[Number(isTrue)].has(part) ? [[part, isTrue] as const] : []));
    want(root);
    for (const part of parts.toReversed().filter(this.isTemporal)) {
      if (isMonotone(part)) signsOf(part).flatMap(signedArguments).forEach(want);
      else
        for (const arg of part.args)
          if (arg.sort === BOOL) [false, true].forEach((sign) => want([arg, sign]));
    }
    for (const part of parts.filter(this.isTemporal)) {
      if (!isMonotone(part) && !this.values.has(part)) this.values.set(part, this.evaluated(part));
      for (const signed of isMonotone(part) ? signsOf(part) : []) {
        const known = this.witnesses[Number(signed[1])];
        if (!known.has(part)) known.set(part, this.expanded(signed));
      }
    }
    return this.knownWitness(root);
  }

  private readonly knownWitness = ([formula, isTrue]: Signed): Term => {
    const value = this.isTemporal(formula) ? this.values.get(formula) : formula;
    if (value) return isTrue ? value : not(value);
    return this.witnesses[Number(isTrue)].get(formula)!;
  };

  private expanded(signed: Signed): Term {
    const args = signedArguments(signed).map(this.knownWitness);
    const [a, b] = args;
    const operator = signedOperator(signed);
    switch (operator) {
      case 'not':
        return a;
      case 'and':
        return all(args);
      case 'or':
        return any(args);
      case 'X':
      case 'N':
        return this.next(a);
      case 'F':
        return this.future('F', (later) => or(a, later), a);
      case 'U':
        return this.future('U', (later) => or(b, and(a, later)), b);
      case 'G':
        return this.future('G', (later) => and(a, later));
      case 'R':
        return this.future('R', (later) => and(b, or(a, later)));
      case 'Y':
      case 'Z':
        return this.previous(operator, a);
      case 'O':
        return this.past('O', false, (earlier) => or(a, earlier));
      case 'S':
        return this.past('S', false, (earlier) => or(b, and(a, earlier)));
      case 'H':
        return this.past('H', true, (earlier) => and(a, earlier));
      default:
        return this.past('T', true, (earlier) => and(b, or(a, earlier)));
    }
  }

  private next(operand: Term): Term {
    const promise = this.monitor.flag('X', false);
    this.monitor.steps.push(implies(promise.now, operand));
    return promise.next;
  }

  /** A promise with a `goal` may not be put off for ever. */
  private future(letter: string, unfold: (later: Term) => Term, goal?: Term): Term {
    const promise = this.monitor.flag(letter, false);
    const holds = unfold(promise.next);
    this.monitor.steps.push(implies(promise.now, holds));
    if (goal) this.monitor.recurring.push(implies(promise.now, goal));
    return holds;
  }

  private previous(letter: 'Y' | 'Z', operand: Term): Term {
    const memory = this.monitor.flag(letter, letter === 'Z');
    this.monitor.steps.push(eq(memory.next, operand));
    return memory.now;
  }

  private past(letter: string, atFirst: boolean, unfold: (earlier: Term) => Term): Term {
    const memory = this.monitor.flag(letter, atFirst);
    const holds = unfold(memory.now);
    this.monitor.steps.push(eq(memory.next, holds));
    return holds;
  }

  /** The exact value of a term that is not monotone in its temporal parts. */
  private evaluated(term: Term): Term {
    const args = term.args.map((arg) => this.exactValue(arg));
    return operatorOf(term) === 'N' ? this.nextValue(args[0]) : withArguments(term, args);
  }

  private exactValue(term: Term): Term {
    if (!this.isTemporal(term)) return term;
    if (!this.values.has(term)) {
      requireClosed(term);
      // One of the two witnesses must hold on every step, and no run of the monitor meets both.
      const [isFalse, isTrue] = this.witnesses.map((known) => known.get(term)!);
      this.monitor.steps.push(or(isTrue, isFalse));
      return isTrue;
    }
    return this.values.get(term)!;
  }

  private nextValue(term: Term): Term {
    const { system, monitor } = this;
    const stored = new Set([...system.rigid, ...system.state.map(({ current }) => current)]);
    if (!mentions(term, (symbol) => !stored.has(symbol))) return primer(system)(term);
    requireClosed(term);
    const copy = monitor.variable('N', term.sort);
    monitor.steps.push(eq(copy.now, term));
    return copy.next;
  }
}

/** Whether a formula's sign settles those of its arguments. */
function isMonotone(term: Term): boolean {
  if (operatorOf(term) === undefined) return ['not', 'and', 'or', '=>'].includes(term.op);
  if (term.sort !== BOOL) return false;
  requireClosed(term);
  return true;
}

function requireClosed({ freeVariables: [bound] }: Term): void {
  if (bound)
    throw new Unsupported(
      `the variable ${bound.name} is bound outside a temporal operator, and only a forall around the whole property, or just inside its first G, may do that`,
    );
}
