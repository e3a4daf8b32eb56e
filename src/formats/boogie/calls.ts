// A call: its checks, then the callee's body or contract, then what may be assumed afterwards.
import { fold } from '../../logic/build.js';
import { substitute } from '../../logic/substitute.js';
import type { Term, Variable } from '../../logic/term.js';
import { auxiliary, oldOf, type Statement as Action } from '../../model/program.js';
import { checkArguments } from './arguments.js';
import type { TypedVariable } from './assignments.js';
import { mismatch, type TypeChecker, type ExpressionPlace } from './type-checker.js';
import type { DeclaredProcedure, ProcedureTable } from './contracts.js';
import type { OfKind, BoogieStatement } from './syntax.js';
import { textOfTypes } from './types.js';

export interface CallSurroundings {
  readonly checker: TypeChecker;
  readonly procedures: ProcedureTable;
  /** The position in the program of what a call runs. Undefined for a procedure with no body. */
  bodyOf(callee: DeclaredProcedure, isChecked: boolean): number | undefined;
  /** The index of the property that is written at these offsets. */
  propertyAt(at: number, clause?: number): number;
}

export function actionsOfCall(
  statement: OfKind<BoogieStatement, 'call'>,
  targets: readonly TypedVariable[],
  place: ExpressionPlace,
  { checker, procedures, bodyOf, propertyAt }: CallSurroundings,
): Action[] {
  const name = statement.callee;
  const signature = procedures.lookUp(name);
  const results = signature.results.map((type, i) => [type, targets.at(i)?.type] as const);
  const { args, typeArguments } = checkArguments(checker, name, signature, statement.args, results, place);
  const callee = procedures.instanceOf(name, typeArguments);
  const [found, returned] = [targets, callee.outs].map((list) => textOfTypes(list.map(({ type }) => type)));
  if (found !== returned)
    throw mismatch(checker, `${name.text} returns (${returned}), but the call takes (${found})`, name);

  // Boogie checks the preconditions of an inlined procedure even at a `free call`.
  const isChecked = !statement.free || callee.isInlined;
  const given = new Map<Term, Term>(callee.ins.map(({ term }, i) => [term, args[i]]));
  const checks = callee.requires
    .filter(({ free }) => isChecked && !free)
    .map(({ checked, at }): Action => ({
      kind: 'check',
      condition: substitute(checked, given, fold),
      property: propertyAt(statement.at, at),
    }));
  return [
    ...checks,
    ...transfer(
      callee,
      bodyOf(callee, isChecked),
      args,
      targets.map(({ term }) => term),
    ),
  ];
}

function transfer(
  callee: DeclaredProcedure,
  body: number | undefined,
  args: Term[],
  targets: Variable[],
): Action[] {
  const run = (results: Variable[]): Action =>
    body === undefined
      ? { kind: 'havoc', targets: [...callee.modifies, ...results] }
      : { kind: 'call', callee: body, args, targets: results };
  const outs = callee.outs.map(({ term }) => term);
  const assumed = [
    ...[...callee.modifies, ...outs].flatMap((changed) => callee.wheres.get(changed) ?? []),
    ...callee.ensures.filter(({ free }) => free || body === undefined).map((clause) => clause.assumed),
  ];
  if (assumed.length === 0 || callee.isInlined) return [run(targets)];

  // The postconditions speak of the state before the call, and of results that are not yet assigned.
  const earlier = [...callee.ins.map(({ term }) => term), ...[...callee.modifies].map(oldOf)];
  const copies = new Map<Term, Variable>([...earlier, ...outs].map((own) => [own, auxiliary('callee', own)]));
  const results = outs.map((out) => copies.get(out)!);
  return [
    {
      kind: 'assign',
      targets: earlier.map((own) => copies.get(own)!),
      values: [...args, ...callee.modifies],
    },
    run(results),
    ...assumed.map((term): Action => ({ kind: 'assume', condition: substitute(term, copies) })),
    { kind: 'assign', targets, values: results },
  ];
}
