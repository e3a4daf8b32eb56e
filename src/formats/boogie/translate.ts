// From the declarations of a file to a checked `Program` with its properties.
import { distinct } from '../../logic/build.js';
import { InputError, type Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { TRUE, apply, constant, type Sym, type Term, type Variable } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import type { Procedure, Program, ProgramNode } from '../../model/program.js';
import type { PropertyName } from '../../model/system.js';
import { declareProcedures, type DeclaredProcedure } from './contracts.js';
import type { ExpressionChecker } from './expressions.js';
import { graphOf, type Graph } from './graph.js';
import { ofKind, type Declaration } from './syntax.js';

/** A program, with what is needed to write about it in the source's terms. */
export interface Translation {
  readonly program: Program;
  readonly properties: readonly PropertyName[];
  readonly checker: ExpressionChecker;
  /** For each of the program's procedures. */
  readonly origins: readonly { readonly declared: DeclaredProcedure; readonly sites: Graph['sites'] }[];
}

export function translate(
  declarations: readonly Declaration[],
  checker: ExpressionChecker,
  entry: string | undefined,
): Translation {
  const { globals, axioms } = declareGlobals(declarations, checker);
  checker.functions.checkAll();
  for (const { condition } of ofKind(declarations, 'axiom'))
    axioms.push(checker.condition(condition, { scope: checker.globals, states: 0 }));
  axioms.push(...checker.functions.axioms);

  const declared = declareProcedures(declarations, checker);
  const implemented = [...declared.values()].filter(({ implementations }) => implementations.length > 0);
  const starts = new Set(startsAmong(implemented, entry, checker.source));
  const checks: { at: number; clause: number }[] = [];
  const surroundings = {
    checker,
    procedures: declared,
    positions: new Map(implemented.map((procedure, position) => [procedure, position])),
    propertyAt: (at: number, clause: number = at): number => checks.push({ at, clause }) - 1,
  };
  const graphs = implemented.map((procedure) => graphOf(procedure, surroundings));

  const inSourceOrder = [...checks.keys()].sort(
    (a, b) => checks[a].at - checks[b].at || checks[a].clause - checks[b].clause,
  );
  const indices = new Map(inSourceOrder.map((check, index) => [check, index]));
  const procedures = implemented.map((procedure, position): Procedure => ({
    name: procedure.declaration.name.text,
    ins: procedure.ins.map(({ term }) => term),
    outs: procedure.outs.map(({ term }) => term),
    modifies: [...procedure.modifies],
    starts: starts.has(procedure),
    nodes: graphs[position].nodes.map((node) => renumbered(node, indices)),
  }));
  return {
    program: {
      globals,
      procedures,
      rigid: rigidSymbols(procedures, axioms),
      axioms: axioms.filter((axiom) => axiom !== TRUE),
    },
    properties: nameProperties(
      inSourceOrder.map((check) => checks[check].at),
      checker.source,
    ),
    checker,
    origins: implemented.map((procedure, position) => ({
      declared: procedure,
      sites: graphs[position].sites,
    })),
  };
}

/** The axioms say that unique constants differ. */
function declareGlobals(
  declarations: readonly Declaration[],
  { types, globals: scope }: ExpressionChecker,
): { globals: Variable[]; axioms: Term[] } {
  const globals: Variable[] = [];
  const uniqueByType = new Map<string, Term[]>();
  for (const declaration of declarations) {
    if (declaration.kind !== 'globals' && declaration.kind !== 'constants') continue;
    for (const { name, type: written } of declaration.names) {
      const type = types.resolve(written);
      if (declaration.kind === 'globals') {
        globals.push(scope.declare(name, type, 'global'));
        continue;
      }
      const term = apply(constant(name.text, type.sort));
      scope.bind(name, { term, type, role: 'constant' });
      if (!uniqueByType.has(type.text)) uniqueByType.set(type.text, []);
      if (declaration.unique) uniqueByType.get(type.text)!.push(term);
    }
  }
  return { globals, axioms: [...uniqueByType.values()].map(distinct) };
}

function startsAmong(
  implemented: readonly DeclaredProcedure[],
  entry: string | undefined,
  source: Source,
): readonly DeclaredProcedure[] {
  const nameOf = ({ declaration }: DeclaredProcedure): string => declaration.name.text;
  if (entry !== undefined) {
    const named = implemented.filter((procedure) => nameOf(procedure) === entry);
    if (named.length > 0) return named;
    throw new InputError(
      'usage',
      `--entry: ${source.file} implements no procedure ${entry}${didYouMean(entry, implemented.map(nameOf))}`,
    );
  }
  const marked = implemented.filter(
    (procedure) => procedure.isMarkedAsEntry || nameOf(procedure) === 'ULTIMATE.start',
  );
  return marked.length > 0 ? marked : implemented;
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

function rigidSymbols(procedures: readonly Procedure[], axioms: readonly Term[]): Sym[] {
  const terms = procedures
    .flatMap(({ nodes }) => nodes)
    .flatMap(({ statement }) =>
      'condition' in statement
        ? [statement.condition]
        : 'values' in statement
          ? statement.values
          : 'args' in statement
            ? statement.args
            : [],
    );
  return [...symbolsIn([...axioms, ...terms])].sort((a, b) => a.id - b.id);
}
