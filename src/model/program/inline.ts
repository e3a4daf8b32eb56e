// The summarisation clauses of a program without recursion, made linear: each predicate is copied for each
// chain of calls that leads to it, and the copy also holds what those callers keep.
import { BOOL } from '../../logic/sort.js';
import { Sym, apply, type Application, type Term, type Variable } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { encodeHorn, type EncodedHorn } from '../horn-encoding.js';
import type { HornClause, HornSystem } from '../horn.js';
import { auxiliary, type Program } from '../program.js';
import type { PropertyName } from '../system.js';
import type { Point, Summarisation } from './summarise.js';
import { MOST_ADDED_COPIES, MOST_KEPT_VALUES } from './tuning.js';

/** One procedure under one chain of calls. */
export interface InlinedProcedure {
  readonly procedure: number;
  /** The calling instance's position, and the original predicate of the call. Absent where runs start. */
  readonly caller?: { readonly instance: number; readonly site: Sym };
  /** What the callers keep. These are the first parameters of every copy. */
  readonly stack: readonly Variable[];
  /** By original predicate. The copy of a call is also the entry of the instance that it calls. */
  readonly predicates: Map<Sym, Sym>;
  /** The position of each original clause's copy, whose variables are the original's and then the stack. */
  readonly clauses: Map<number, number>;
  /** By original predicate of the call. */
  readonly callees: Map<Sym, number>;
}

export interface Inlining {
  /** The linear clauses, with their transition system. */
  readonly linear: EncodedHorn;
  readonly instances: readonly InlinedProcedure[];
}

/** Undefined if the program is recursive, or the result would be too large. */
export function inline(
  program: Program,
  horn: HornSystem,
  summarisation: Summarisation,
  properties: readonly PropertyName[],
): Inlining | undefined {
  const { points, owners, inputs } = summarisation;
  const predicatesOf = new Map<number, Sym[]>([...inputs.keys()].map((procedure) => [procedure, []]));
  const clausesOf = new Map<number, number[]>([...inputs.keys()].map((procedure) => [procedure, []]));
  for (const [predicate, { procedure }] of points) predicatesOf.get(procedure)!.push(predicate);
  owners.forEach((procedure, clause) => clausesOf.get(procedure)!.push(clause));

  const instances = instancesOf(program, summarisation, predicatesOf);
  if (!instances) return undefined;

  const names = new UniqueNames(horn.rigid.map(({ name }) => name));
  const argumentNames = copyPredicates(instances, predicatesOf, summarisation, names);
  const clauses: HornClause[] = [];
  for (const instance of instances) {
    for (const position of clausesOf.get(instance.procedure)!) {
      const copy = copyClause(horn.clauses[position], instance, instances, summarisation);
      if (copy) instance.clauses.set(position, clauses.push(copy) - 1);
    }
  }
  const linear = { ...horn, predicates: [...argumentNames.keys()], clauses };
  return { linear: encodeHorn(linear, properties, argumentNames), instances };
}

/** Fills in each instance's `predicates`. Gives the names of each copy's arguments. */
function copyPredicates(
  instances: readonly InlinedProcedure[],
  predicatesOf: ReadonlyMap<number, Sym[]>,
  summarisation: Summarisation,
  names: UniqueNames,
): Map<Sym, string[]> {
  const { points, inputs } = summarisation;
  const argumentNames = new Map<Sym, string[]>();
  const stackNames: string[][] = [];
  for (const { procedure, caller, stack, predicates } of instances) {
    const below = caller
      ? [
          ...stackNames[caller.instance],
          ...keptAt(points.get(caller.site)!, summarisation).map(({ name }) => name),
        ]
      : [];
    stackNames.push(below);
    for (const original of predicatesOf.get(procedure)!) {
      const point = points.get(original)!;
      if (point.kind === 'entry' || (point.kind === 'exit' && !caller)) continue;
      const copy = new Sym(
        names.take(original.name),
        [...stack.map(({ sort }) => sort), ...original.parameters],
        BOOL,
      );
      const own =
        point.kind === 'call'
          ? [...keptAt(point, summarisation), ...inputs.get(point.callee!)!]
          : point.parameters;
      predicates.set(original, copy);
      argumentNames.set(copy, [...below, ...own.map(({ name }) => name)]);
    }
  }
  return argumentNames;
}

/** The parameters of a call's predicate that the callee does not see. */
function keptAt({ parameters, callee }: Point, { inputs }: Summarisation): Variable[] {
  return parameters.slice(0, parameters.length - inputs.get(callee!)!.length);
}

/** The predicate that holds on entry to a called instance, over its stack and these inputs. */
export function entryAtom(
  { caller, stack }: InlinedProcedure,
  instances: readonly InlinedProcedure[],
  inputs: readonly Term[],
): Application | undefined {
  return caller && apply(instances[caller.instance].predicates.get(caller.site)!, [...stack, ...inputs]);
}

function instancesOf(
  program: Program,
  summarisation: Summarisation,
  predicatesOf: ReadonlyMap<number, Sym[]>,
): InlinedProcedure[] | undefined {
  const instances: InlinedProcedure[] = [];
  const open = (procedure: number, stack: Variable[], caller?: InlinedProcedure['caller']): number =>
    instances.push({
      procedure,
      caller,
      stack,
      predicates: new Map(),
      clauses: new Map(),
      callees: new Map(),
    }) - 1;
  const isActive = (procedure: number, top: InlinedProcedure): boolean => {
    let instance = top;
    while (instance.procedure !== procedure && instance.caller)
      instance = instances[instance.caller.instance];
    return instance.procedure === procedure;
  };

  for (const [procedure, { starts }] of program.procedures.entries()) if (starts) open(procedure, []);
  let [copies, keptValues] = [0, 0];
  for (const [position, instance] of instances.entries()) {
    for (const site of predicatesOf.get(instance.procedure)!) {
      keptValues += instance.stack.length;
      if (++copies > summarisation.points.size + MOST_ADDED_COPIES || keptValues > MOST_KEPT_VALUES)
        return undefined;
      const point = summarisation.points.get(site)!;
      if (point.callee === undefined) continue;
      if (isActive(point.callee, instance)) return undefined;
      const kept = keptAt(point, summarisation).map((own, i) =>
        auxiliary(`caller${instance.stack.length + i}`, own),
      );
      instance.callees.set(
        site,
        open(point.callee, [...instance.stack, ...kept], { instance: position, site }),
      );
    }
  }
  return instances;
}

/** Undefined for the clauses that inlining does without: those into an entry, or into an exit with no caller. */
function copyClause(
  clause: HornClause,
  instance: InlinedProcedure,
  instances: readonly InlinedProcedure[],
  summarisation: Summarisation,
): HornClause | undefined {
  const { stack, predicates } = instance;
  if (clause.head && !predicates.has(clause.head.symbol)) return undefined;
  const copyOf = ({ symbol, args }: Application): Application =>
    apply(predicates.get(symbol)!, [...stack, ...args]);
  const [source, summary] = clause.body;
  let body: Application | undefined;
  if (summary) {
    const exit = instances[instance.callees.get(source.symbol)!].predicates.get(summary.symbol)!;
    body = apply(exit, [
      ...stack,
      ...keptAt(summarisation.points.get(source.symbol)!, summarisation),
      ...summary.args,
    ]);
  } else if (source && predicates.has(source.symbol)) body = copyOf(source);
  else body = entryAtom(instance, instances, summarisation.inputs.get(instance.procedure)!);
  return {
    ...clause,
    variables: [...clause.variables, ...stack],
    body: body ? [body] : [],
    head: clause.head && copyOf(clause.head),
  };
}
