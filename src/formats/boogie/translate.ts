// From the declarations of a file to a checked `Program` with its properties.
import { distinct } from '../../logic/build.js';
import { apply, constant, type Term, type Variable } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { termsOf, type Procedure, type Program, type ProgramNode } from '../../model/program.js';
import type { PropertyName } from '../../model/system.js';
import type { Source } from '../../support/source.js';
import type { Warning } from '../../support/warning.js';
import type { WhereClauses } from './assignments.js';
import { checkAxiom } from './binders.js';
import { Bodies, type ProcedureBody } from './bodies.js';
import { ProcedureTable } from './contracts.js';
import type { ExpressionChecker } from './expressions.js';
import { graphOf, type ProcedureGraph } from './graph.js';
import { relevantAxioms } from './prune.js';
import { ofKind, type BoogieDeclaration } from './syntax.js';

/** A program, with what is needed to write about it in the source's terms. */
export interface BoogieTranslation {
  readonly program: Program;
  readonly properties: readonly PropertyName[];
  readonly checker: ExpressionChecker;
  /** For each of the program's procedures. */
  readonly origins: readonly (ProcedureBody & Pick<ProcedureGraph, 'sites'>)[];
  /** Whether the user has said where runs start. */
  readonly hasEntry: boolean;
  readonly warnings: readonly Warning[];
}

const NO_START: Warning = {
  code: 'no-start',
  message:
    'every implementation is {:inline} or {:verify false}, so no run starts and every property holds; name one with --entry',
};

interface CheckSite {
  readonly at: number;
  readonly clause: number;
  /** In the order in which the sites were met. */
  readonly number: number;
}

export function translate(
  declarations: readonly BoogieDeclaration[],
  checker: ExpressionChecker,
  entry: string | undefined,
): BoogieTranslation {
  const { globals, unique, wheres } = declareGlobals(declarations, checker);
  checker.functions.checkAll();
  const written = ofKind(declarations, 'axiom').flatMap(({ condition }) => checkAxiom(checker, condition));

  const table = new ProcedureTable(declarations, wheres, checker);
  const bodies = new Bodies(table, entry, checker.source);
  const sites = new Map<string, CheckSite>();
  const propertyAt = (at: number, clause: number = at): number => {
    const key = `${at} ${clause}`;
    if (!sites.has(key)) sites.set(key, { at, clause, number: sites.size });
    return sites.get(key)!.number;
  };
  const surroundings = { checker, procedures: table, bodyOf: bodies.calledBy.bind(bodies), propertyAt };
  // Calls add to the list as it is read.
  const graphs: ProcedureGraph[] = [];
  for (const body of bodies.list) graphs.push(graphOf(body, surroundings));

  const inSourceOrder = [...sites.values()].sort((a, b) => a.at - b.at || a.clause - b.clause);
  const indices = new Map(inSourceOrder.map(({ number }, index) => [number, index]));
  const procedures = bodies.list.map(({ declared, starts }, position): Procedure => ({
    name: declared.name,
    ins: declared.ins.map(({ term }) => term),
    outs: declared.outs.map(({ term }) => term),
    modifies: [...declared.modifies],
    starts,
    nodes: graphs[position].nodes.map((node) => renumbered(node, indices)),
  }));
  const { equations } = checker.functions;
  // The symbols of pruned axioms stay, since stored certificates give them values.
  const symbols = symbolsIn([
    ...unique.map(distinct),
    ...written,
    ...equations.values(),
    ...termsIn(procedures),
  ]);
  return {
    program: {
      globals,
      procedures,
      rigid: [...symbols].sort((a, b) => a.id - b.id),
      axioms: relevantAxioms({ unique, written, equations }, termsIn(reachableAmong(procedures))),
    },
    properties: nameProperties(
      inSourceOrder.map(({ at }) => at),
      checker.source,
    ),
    checker,
    origins: bodies.list.map((body, position) => ({ ...body, sites: graphs[position].sites })),
    hasEntry: bodies.hasEntry,
    warnings: [
      ...table.warnings,
      ...(procedures.length > 0 && !procedures.some(({ starts }) => starts) ? [NO_START] : []),
    ],
  };
}

function declareGlobals(
  declarations: readonly BoogieDeclaration[],
  checker: ExpressionChecker,
): { globals: Variable[]; unique: Term[][]; wheres: WhereClauses } {
  const { types, sorts, globals: scope } = checker;
  const globals: Variable[] = [];
  const uniqueByType = new Map<string, Term[]>();
  for (const declaration of declarations) {
    if (declaration.kind !== 'global' && declaration.kind !== 'constant') continue;
    const { name } = declaration;
    const type = types.resolve(declaration.type);
    if (declaration.kind === 'global') {
      globals.push(scope.declare(name, type, 'global'));
      continue;
    }
    const term = apply(constant(name.text, sorts.of(type)));
    scope.bind(name, { term, type, role: 'constant' });
    if (!uniqueByType.has(type.text)) uniqueByType.set(type.text, []);
    if (declaration.unique) uniqueByType.get(type.text)!.push(term);
  }
  const wheres = new Map<Variable, Term>();
  ofKind(declarations, 'global').forEach(
    ({ where }, i) => where && wheres.set(globals[i], checker.condition(where, { scope, states: 1 })),
  );
  return { globals, unique: [...uniqueByType.values()], wheres };
}

function renumbered(node: ProgramNode, indices: ReadonlyMap<number, number>): ProgramNode {
  const { statement } = node;
  return statement.kind === 'check'
    ? { ...node, statement: { ...statement, property: indices.get(statement.property)! } }
    : node;
}

/** `line12`, and `line12.2` for the second of that line. */
function nameProperties(offsets: readonly number[], source: Source): PropertyName[] {
  const counts = new Map<number, number>();
  return offsets.map((offset, index) => {
    const location = source.locate(offset);
    const count = (counts.get(location.line) ?? 0) + 1;
    counts.set(location.line, count);
    return {
      index,
      name: `line${location.line}${count > 1 ? `.${count}` : ''}`,
      kind: 'invariant',
      location,
    };
  });
}

function reachableAmong(procedures: readonly Procedure[]): Procedure[] {
  const reachable = new Set(procedures.filter(({ starts }) => starts));
  for (const { nodes } of reachable)
    for (const { statement } of nodes)
      if (statement.kind === 'call') reachable.add(procedures[statement.callee]);
  return [...reachable];
}

function termsIn(procedures: readonly Procedure[]): Term[] {
  return procedures.flatMap(({ nodes }) => nodes.flatMap(({ statement }) => termsOf(statement)));
}
