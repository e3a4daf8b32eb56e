// Which state variables look like a program counter, or like its bits.
import { all, eq, neq } from '../../logic/build.js';
import { assignmentIn, assignmentsIn, normalForm, propagateUnits } from '../../logic/normal-form.js';
import { Rational } from '../../logic/rational.js';
import { BOOL, isNumeric } from '../../logic/sort.js';
import { apply, bitVec, numeral, type Sym, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import type { StateVariable, TransitionSystem } from '../../model/system.js';
import { SMALL_LITERAL } from './tuning.js';

export interface ControlVariable extends StateVariable {
  /** The values that the system names, or all values of a finite sort. */
  readonly values: readonly Term[];
  /** A further value that stands for all the rest, if the system cannot tell those apart. */
  readonly other: Term | undefined;
  /** Whether `values` and `other` cover every case. */
  readonly isCovered: boolean;
}

/** The system's formulas, in normal form. */
export interface NormalFormulas {
  readonly init: Term;
  readonly steps: readonly Term[];
  readonly bad: Term;
}

export function conditionFor({ current, values, other }: ControlVariable, value: Term): Term {
  const term = apply(current);
  return value === other ? all(values.map((named) => neq(term, named))) : eq(term, value);
}

/** Sets of control variables to try, the most promising first. The last is empty. */
export function controlCandidates(system: TransitionSystem, formulas: NormalFormulas): ControlVariable[][] {
  const initialised = assignmentsIn(propagateUnits(formulas.init));
  const hint = system.hints?.locationVariable;
  const eligible = system.state.filter(({ current }) => initialised.has(current) || current === hint);
  const literals = literalsBySymbol([formulas.init, ...formulas.steps, formulas.bad], eligible);
  const candidates = eligible.flatMap((variable) => asControlVariable(variable, literals) ?? []);
  const hinted = candidates.filter(({ current }) => current === hint);
  if (hinted.length > 0) return [hinted, []];
  const bits = candidates.filter(({ current }) => current.sort === BOOL);
  const counter = candidates
    .filter(({ current, values }) => current.sort !== BOOL && values.length > 1)
    .sort((a, b) => b.values.length - a.values.length)
    .slice(0, 1);
  const sets =
    bits.length > 0 && counter.length > 0 ? [[...counter, ...bits], bits, counter] : [bits, counter];
  return [...sets.filter((set) => set.length > 0), []];
}

function literalsBySymbol(formulas: readonly Term[], variables: readonly StateVariable[]): Map<Sym, Term[]> {
  const lists = new Map(
    variables.flatMap(({ current, next }) => [current, next]).map((s) => [s, [] as Term[]]),
  );
  const isJunction = (term: Term): boolean => term.op === 'and' || term.op === 'or';
  const literals = subterms(formulas, isJunction).filter((term) => !isJunction(term));
  const large = literals.filter((literal) => literal.size > SMALL_LITERAL);
  for (const literal of literals.filter(({ size }) => size <= SMALL_LITERAL))
    for (const symbol of symbolsIn(literal)) lists.get(symbol)?.push(literal);
  // One walk for all large literals, which may share much. Any of them will do as the evidence of a use.
  for (const symbol of symbolsIn(large)) lists.get(symbol)?.push(large[0]);
  return lists;
}

/** Its next value may only be a literal or its current value. */
function asControlVariable(variable: StateVariable, literals: Map<Sym, Term[]>): ControlVariable | undefined {
  const { current, next } = variable;
  if (current.parameters.length > 0) return undefined;
  const frame = normalForm(eq(apply(next), apply(current)));
  const values = new Set<Term>();
  const isPlain = (literal: Term): boolean => {
    const value = (
      assignmentIn(literal) ?? (literal.op === 'not' ? assignmentIn(literal.args[0]) : undefined)
    )?.value;
    if (value) values.add(value);
    return value !== undefined || literal === frame;
  };
  if (!literals.get(next)!.every(isPlain) || values.size === 0) return undefined;
  const isOnlyCompared = literals.get(current)!.filter((literal) => !isPlain(literal)).length === 0;
  const finite = valuesOf(current.sort, new Map());
  if (finite) return { ...variable, values: finite, other: undefined, isCovered: true };
  const other = isOnlyCompared ? unnamedValue(current, values) : undefined;
  return { ...variable, values: [...values], other, isCovered: other !== undefined };
}

function unnamedValue({ sort }: Sym, named: ReadonlySet<Term>): Term | undefined {
  if (sort.kind !== 'bitvec' && !isNumeric(sort)) return undefined;
  for (let number = 0n; number <= named.size; number++) {
    const value = sort.kind === 'bitvec' ? bitVec(number, sort.width) : numeral(Rational.of(number), sort);
    if (!named.has(value)) return value;
  }
  return undefined;
}
