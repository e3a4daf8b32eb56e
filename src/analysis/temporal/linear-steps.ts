// Steps as polyhedra over the numbers that a ranking function may use.
import { all, eq } from '../../logic/build.js';
import { constraintsOf } from '../../logic/linear-cases.js';
import { atMostZero, nonPositiveForms, withinOneSide } from '../../logic/inequalities.js';
import { Linear, constraintOf, constraintTerm, type Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { Assignment, implicant } from '../../logic/mbp/index.js';
import { isNumeric } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { mentions, subterms } from '../../logic/walk.js';
import { recoverFunctions } from '../../model/functional.js';
import { formulasOf, stateTest, type TransitionSystem } from '../../model/system.js';

/** Each array cell makes every template larger. */
const MOST_CELLS = 12;

/** Relates the measures before some steps, `before[i]`, to those after, `after[i]`. Other atoms may stand between. */
export interface LinearStep {
  readonly constraints: readonly Constraint[];
  readonly before: readonly Term[];
  readonly after: readonly Term[];
}

/** The numeric variables and constants, and the cells of arrays and functions that the system reads. */
export function measuresOf(system: TransitionSystem): Term[] {
  const { state, rigid, hints } = system;
  const isOverState = stateTest(system);
  const numbers = [...state.map(({ current }) => current), ...rigid].filter(
    (symbol) =>
      isNumeric(symbol.sort) && symbol.parameters.length === 0 && symbol !== hints?.locationVariable,
  );
  const isCell = ({ op, args, sort }: Term): boolean =>
    isNumeric(sort) && ((op === 'select' && args[0].op !== 'store') || (op === 'apply' && args.length > 0));
  const cells = subterms(formulasOf(system)).filter((term) => isCell(term) && isOverState(term));
  return [...numbers.map((symbol) => apply(symbol)), ...cells.slice(0, MOST_CELLS)];
}

/** As `implicant`, with each disequality of numbers made the inequality that the model meets. */
export function convexImplicant(formulas: readonly Term[], model: Assignment): Term[] {
  return implicant(formulas, model).map((literal) => withinOneSide(literal, model.numberOf));
}

/**
 * The polyhedron of the literals, which hold in the model, and the further literals that it takes to say what
 * the measures are. Equations for `computed` symbols are put in first, so that an array cell is one atom throughout.
 */
export function linearStepOf(
  literals: readonly Term[],
  measures: { readonly before: readonly Term[]; readonly after: readonly Term[] },
  computed: ReadonlySet<Sym>,
  model: Assignment,
): { step: LinearStep; assumed: Term[] } {
  const { values, guard } = recoverFunctions(all(literals), [computed], 0);
  const resolve = symbolSubstitution((symbol) => values.get(symbol));
  const terms = [...measures.before, ...measures.after];
  const names = terms.map((term) => model.name(term));
  const facts = convexImplicant([guard, ...terms.map((term, i) => eq(names[i], resolve(term)))], model);
  const named = new Set(names.flatMap((name) => (name.op === 'apply' ? [name.symbol] : [])));
  const count = measures.before.length;
  return {
    step: {
      constraints: constraintsOf(all(facts)),
      before: names.slice(0, count),
      after: names.slice(count),
    },
    assumed: facts.filter((fact) => !mentions(fact, (symbol) => named.has(symbol))),
  };
}

/** A loop's guard is often off by one from what holds at its head. */
export function boundsFrom(literal: Term): Term[] {
  const constraint = constraintOf(literal);
  if (!constraint || constraint.form.isConstant) return [];
  const weaker = (form: Linear): Linear => form.subtract(Linear.number(Rational.ONE));
  if (constraint.relation === '=') return nonPositiveForms(constraint).map(atMostZero);
  const { form, relation } = constraint;
  return [constraintTerm(constraint), atMostZero(relation === '<' ? form : weaker(form))];
}

/** That each measure is at least zero, and that it is at most zero. */
export function signsOf(measures: readonly Term[]): Term[] {
  return measures.flatMap((measure) => [Linear.atom(measure), Linear.atom(measure).negate()]).map(atMostZero);
}
