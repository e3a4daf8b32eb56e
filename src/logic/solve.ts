// Solving one literal for one of its unknowns.
import { build, not } from './build.js';
import { constraintOf } from './linear.js';
import { BOOL, isNumeric } from './sort.js';
import { FALSE, TRUE, type Term } from './term.js';

/** The literal is equivalent to `unknown = value`. The value may still mention the unknown. */
export interface SolvedUnknown {
  readonly unknown: Term;
  readonly value: Term;
}

/** The ways to read the literal as an equation for a term that `isUnknown` accepts. */
export function solutionsOf(literal: Term, isUnknown: (term: Term) => boolean): SolvedUnknown[] {
  const negated = literal.op === 'not';
  const atom = negated ? literal.args[0] : literal;
  if (isUnknown(atom)) return [{ unknown: atom, value: negated ? FALSE : TRUE }];
  if (atom.op !== '=') return [];
  const [left, right] = atom.args;
  if (negated && left.sort !== BOOL) return [];
  if (isNumeric(left.sort)) return linearSolutions(atom, isUnknown);
  const signed = (term: Term): Term => (negated ? not(term) : term);
  return [...isolate(left, signed(right), isUnknown), ...isolate(right, signed(left), isUnknown)];
}

function linearSolutions(equation: Term, isUnknown: (term: Term) => boolean): SolvedUnknown[] {
  const { form } = constraintOf(equation)!;
  return form.atoms.filter(isUnknown).flatMap((unknown) => {
    const value = form.solvedFor(unknown)?.toTerm(unknown.sort);
    return value ? [{ unknown, value }] : [];
  });
}

/** Undoes at most one invertible operator around the unknown. */
function isolate(side: Term, other: Term, isUnknown: (term: Term) => boolean): SolvedUnknown[] {
  const [first, second] = side.args;
  const attempt = (unknown: Term, value: () => Term): SolvedUnknown[] =>
    isUnknown(unknown) ? [{ unknown, value: value() }] : [];
  switch (side.op) {
    case 'not':
    case 'bvnot':
    case 'bvneg':
      return attempt(first, () => build(side.op as 'not' | 'bvnot' | 'bvneg', [other]));
    case 'bvadd':
    case 'bvxor': {
      const inverse = side.op === 'bvadd' ? 'bvsub' : 'bvxor';
      return [
        ...attempt(first, () => build(inverse, [other, second])),
        ...attempt(second, () => build(inverse, [other, first])),
      ];
    }
    case 'bvsub':
      return [
        ...attempt(first, () => build('bvadd', [other, second])),
        ...attempt(second, () => build('bvsub', [first, other])),
      ];
    default:
      return attempt(side, () => other);
  }
}
