// Formulas as disjunctions of linear constraints, for engines that reason about polyhedra.
import { all, and, build, eq, fold, ite, lt, not, select } from './build.js';
import { Linear, constraintOf, linearOf, normalise, type Constraint } from './linear.js';
import { normalForm } from './normal-form.js';
import { Rational } from './rational.js';
import { isNumeric } from './sort.js';
import { substitute } from './substitute.js';
import { FALSE, int, numberOf, type Term } from './term.js';
import { conjuncts, subterms } from './walk.js';
import { isLinearDivision } from './inequalities.js';

const MOST_CASES = 48;
const MOST_SPLITS = 400;

/** Conjunctions whose disjunction is the formula. Where there would be too many, some conjuncts are not literals. */
export function casesOf(formula: Term): Term[] {
  const finished: Term[] = [];
  const open = [normalForm(formula)].filter((whole) => whole !== FALSE);
  for (let splits = 0; splits < MOST_SPLITS && open.length > 0; splits++) {
    const whole = open.shift()!;
    const parts = split(whole)?.map(normalForm);
    if (!parts || finished.length + open.length + parts.length > MOST_CASES) finished.push(whole);
    else open.push(...parts.filter((part) => part !== FALSE));
  }
  return [...new Set([...finished, ...open])];
}

function split(conjunction: Term): Term[] | undefined {
  const parts = conjuncts(conjunction);
  const replacing = (old: Term, alternatives: readonly Term[]): Term[] =>
    alternatives.map((alternative) => all(parts.map((part) => (part === old ? alternative : part))));
  const clause = parts.find(({ op }) => op === 'or');
  if (clause) return replacing(clause, clause.args);
  for (const term of subterms(conjunction, ({ hasBinder, op }) => !hasBinder || op === 'and')) {
    const choice = choiceIn(term);
    if (!choice) continue;
    const [condition, then, otherwise] = choice;
    const taking = (value: Term): Term => substitute(conjunction, new Map([[term, value]]), fold);
    return [and(condition, taking(then)), and(not(condition), taking(otherwise))];
  }
  const disequality = parts.find(
    ({ op, args }) => op === 'not' && args[0].op === '=' && isNumeric(args[0].args[0].sort),
  );
  if (!disequality) return undefined;
  const [left, right] = disequality.args[0].args;
  return replacing(disequality, [lt(left, right), lt(right, left)]);
}

/** A condition, and the term's values when it holds and when it does not. */
function choiceIn({ op, args }: Term): readonly Term[] | undefined {
  if (op === 'ite') return args;
  if (op !== 'select' || args[0].op !== 'store') return undefined;
  const [array, index, value] = args[0].args;
  return [eq(index, args[1]), value, select(array, args[1])];
}

/** A Boolean as the number 0 or 1. */
export function indicatorOf(flag: Term): Term {
  return ite(flag, int(1), int(0));
}

/** Linear constraints that the conjunction implies, in the order of its conjuncts. */
export function constraintsOf(conjunction: Term): Constraint[] {
  const constraints = conjuncts(conjunction).flatMap((part) => constraintOf(part) ?? flagConstraint(part));
  const atoms = new Set(constraints.flatMap(({ form }) => form.atoms));
  return [...constraints, ...[...atoms].filter(isLinearDivision).flatMap(divisionConstraints)];
}

function flagConstraint(literal: Term): Constraint[] {
  const flag = literal.op === 'not' ? literal.args[0] : literal;
  if (flag.op !== 'apply') return [];
  const value = Linear.number(flag === literal ? Rational.ONE : Rational.ZERO);
  return [{ relation: '=', form: Linear.atom(indicatorOf(flag)).subtract(value) }];
}

/** What ties a quotient or remainder by a number to its dividend. */
function divisionConstraints({ args }: Term): Constraint[] {
  const divisor = numberOf(args[1])!;
  const [quotient, remainder] = [linearOf(build('div', args)), linearOf(build('mod', args))];
  return [
    normalise({ relation: '=', form: remainder.add(quotient, divisor).subtract(linearOf(args[0])) }),
    normalise({ relation: '<=', form: remainder.negate() }),
    normalise({ relation: '<', form: remainder.subtract(Linear.number(divisor.abs())) }),
  ];
}
