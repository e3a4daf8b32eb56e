// A trace as plain data. The library promises these types.
import { select } from '../../logic/build.js';
import { decodedValue } from '../../logic/coding.js';
import type { Rational } from '../../logic/rational.js';
import { describeSort, isEnum } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { evaluator, tableOf, valuesOf, type Universe, type Valuation } from '../../logic/values.js';
import type { Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import { showInfix } from '../../smtlib/infix.js';
import { showTerm } from '../../smtlib/printer.js';
import { TraceExplanation } from './explanation.js';

/**
 * An integer or an unsigned bit-vector is a bigint. A value of an enumeration is its name, and one of an
 * uninterpreted sort is a name such as `Client.0`. Later releases may add kinds.
 */
export type ValueData =
  | boolean
  | bigint
  | string
  | { readonly kind: 'real'; readonly numerator: bigint; readonly denominator: bigint }
  | { readonly kind: 'datatype'; readonly tag: string; readonly fields: NamedValues }
  /** An array or a function, nested for each further argument. `otherwise` is null if every index is listed. */
  | {
      readonly kind: 'map';
      readonly entries: readonly (readonly [index: ValueData, value: ValueData])[];
      readonly otherwise: ValueData | null;
    }
  /** What no table can list, in SMT-LIB. */
  | { readonly kind: 'term'; readonly text: string };

export type NamedValues = Readonly<Record<string, ValueData>>;

export interface StateData {
  readonly variables: NamedValues;
  /** Those of this state, which the step from it reads. */
  readonly inputs: NamedValues;
  /** The rule that leads from this state to the next. Null where the trace ends, and does not loop. */
  readonly rule: string | null;
  /** The values of that rule's existential variables, where evaluation finds them. */
  readonly parameters: NamedValues;
}

export interface TraceData {
  /** How many elements each uninterpreted sort has. */
  readonly sizes: Readonly<Record<string, number>>;
  readonly constants: NamedValues;
  readonly states: readonly StateData[];
  /** For an infinite run that repeats itself: the position of the state that follows the last. */
  readonly loop: number | null;
}

export function traceData(system: TransitionSystem, trace: Trace): TraceData {
  const { universe, rigid, steps } = trace;
  const explanation = new TraceExplanation(system, trace);
  const variables = system.state.map(({ current }) => current);
  const named = (symbols: readonly Sym[], values: Valuation): NamedValues =>
    Object.fromEntries(
      symbols.map((symbol) => [symbol.name, valueData(decodedValue(symbol, values.get(symbol)!), universe)]),
    );
  return {
    sizes: Object.fromEntries([...universe].map(([sort, size]) => [describeSort(sort), size])),
    loop: trace.tail?.kind === 'loop' ? trace.tail.start : null,
    constants: named(system.rigid, rigid),
    states: steps.map(({ values }, step) => {
      const { rule, parameters = [] } = explanation.ruleAt(step) ?? {};
      return {
        variables: named(variables, values),
        inputs: named(system.inputs, values),
        rule: rule?.name ?? null,
        parameters: Object.fromEntries(
          parameters.map(([{ name }, value]) => [name, valueData(value, universe)]),
        ),
      };
    }),
  };
}

function valueData(value: Term, universe: Universe): ValueData {
  const { sort } = value;
  const inner = (part: Term): ValueData => valueData(part, universe);
  if (value.op === 'literal') {
    if (sort.kind !== 'real') return value.value as boolean | bigint;
    const { numerator, denominator } = value.value as Rational;
    return { kind: 'real', numerator, denominator };
  }
  if (value.op === 'element' || (value.op === 'construct' && isEnum(sort))) return showInfix(value);
  if (value.op === 'construct' && sort.kind === 'datatype') {
    const { name, fields } = sort.constructors[value.indices[0]];
    const entries = fields.map((field, position) => [field.name, inner(value.args[position])]);
    return { kind: 'datatype', tag: name, fields: Object.fromEntries(entries) };
  }
  const table = entriesOf(value, universe);
  if (!table) return { kind: 'term', text: showTerm(value) };
  return {
    kind: 'map',
    entries: table.entries.map(([index, content]) => [inner(index), inner(content)]),
    otherwise: table.otherwise ? inner(table.otherwise) : null,
  };
}

/** An array's cells: all of them if its indices can be listed. Undefined for a value that is no table. */
export function entriesOf(
  value: Term,
  universe: Universe,
): { entries: [index: Term, content: Term][]; otherwise?: Term } | undefined {
  if (value.sort.kind !== 'array') return undefined;
  const indices = valuesOf(value.sort.index, universe);
  const evaluate = evaluator(() => undefined, universe);
  if (indices) return { entries: indices.map((index) => [index, evaluate(select(value, index))]) };
  const { cells, base } = tableOf(value);
  return base.op === 'const-array' ? { entries: [...cells].reverse(), otherwise: base.args[0] } : undefined;
}
