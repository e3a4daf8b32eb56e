// Affine equalities (Karr, 1976).
import { Linear, constraintTerm, satisfies, type Constraint } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import type { Term } from '../../logic/term.js';
import { cancel } from '../../logic/inequalities.js';
import type { Domain } from './domain.js';

/** Forms that are zero, each under its pivot: a dimension that no other form has. */
export type Equalities = ReadonlyMap<Term, Linear>;

function remainderOf(state: Equalities, form: Linear): Linear {
  return form.atoms.reduce(
    (rest, atom) => (state.has(atom) ? cancel(rest, state.get(atom)!, atom) : rest),
    form,
  );
}

function assume(state: Equalities, { relation, form }: Constraint): Equalities | null {
  const rest = remainderOf(state, form);
  if (rest.isConstant) return satisfies(rest.constant, relation) ? state : null;
  if (relation !== '=') return state;
  const pivot = rest.atoms.at(-1)!;
  const others = [...state].map(([own, row]) => [own, cancel(row, rest, pivot)] as const);
  return new Map(others).set(pivot, rest.primitive());
}

/** The rows must have a common solution. */
function fromRows(rows: readonly Linear[]): Equalities {
  return rows.reduce<Equalities>((state, form) => assume(state, { relation: '=', form })!, new Map());
}

function project(state: Equalities, names: ReadonlyMap<Term, Term>): Equalities {
  let rows = [...state.values()];
  const kept: Linear[] = [];
  for (let row = rows.pop(); row; row = rows.pop()) {
    const source = row;
    const dropped = source.atoms.find((atom) => !names.has(atom));
    if (dropped) rows = rows.map((other) => cancel(other, source, dropped));
    else kept.push(source);
  }
  return fromRows(
    kept.map(({ coefficients, constant }) =>
      Linear.of(
        [...coefficients].map(([atom, coefficient]) => [names.get(atom)!, coefficient]),
        constant,
      ),
    ),
  );
}

/** The combinations of the first state's rows that leave no remainder in the second. */
function join(first: Equalities, second: Equalities): Equalities {
  let open = [...first.values()].map((row) => ({ row, rest: remainderOf(second, row) }));
  const common: Linear[] = [];
  for (let next = open.pop(); next; next = open.pop()) {
    const { row, rest } = next;
    const leadOf = (form: Linear): Rational =>
      rest.isConstant ? form.constant : form.coefficientOf(rest.atoms[0]);
    if (leadOf(rest).sign === 0) common.push(row);
    else
      open = open.map((other) => {
        const factor = leadOf(other.rest).divide(leadOf(rest)).negate();
        return { row: other.row.add(row, factor), rest: other.rest.add(rest, factor) };
      });
  }
  return fromRows(common);
}

export const equalities: Domain<Equalities> = {
  top: new Map(),
  expresses: ({ relation }) => relation === '=',
  assume,
  project,
  join,
  // Each step up loses a row.
  widen: join,
  includes: (outer, inner) =>
    [...outer.values()].every((row) => {
      const rest = remainderOf(inner, row);
      return rest.isConstant && rest.constant.equals(Rational.ZERO);
    }),
  conjunctsOf: (state) => [...state.values()].map((form) => constraintTerm({ relation: '=', form })),
};
