// Which procedures the program has, and where its runs start. One of the source's becomes several if it is
// polymorphic, or if what may be assumed on entry depends on how it is entered.
import type { Variable } from '../../logic/term.js';
import { InputError, type Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { flagOf } from './attributes.js';
import type {
  ContractClause,
  DeclaredProcedure,
  Implementation,
  ProcedureSignature,
  ProcedureTable,
} from './contracts.js';
import { opaqueType } from './types.js';

export interface ProcedureBody {
  readonly declared: DeclaredProcedure;
  readonly starts: boolean;
  readonly assumptions: readonly ContractClause[];
  readonly implementations: readonly Implementation[];
}

export class Bodies {
  readonly list: ProcedureBody[] = [];
  readonly hasEntry: boolean;
  private readonly positions = new Map<string, number>();

  constructor(table: ProcedureTable, entry: string | undefined, source: Source) {
    const signatures = [...table.signatures.values()];
    const marked = markedAmong(
      signatures.filter(({ implementations }) => implementations.length > 0),
      entry,
      source,
    );
    this.hasEntry = marked.size > 0;
    for (const signature of signatures) {
      const declared = table.instanceOf(signature.declaration.name, signature.typeParameters.map(opaqueType));
      const started = declared.implementations.filter(({ isVerified }) =>
        this.hasEntry ? marked.has(signature) : isVerified,
      );
      if (started.length > 0)
        this.add({ declared, starts: true, assumptions: assumedAtStart(declared), implementations: started });
      if (started.length < declared.implementations.length) this.calledBy(declared, true);
    }
  }

  /** A call may assume only the preconditions that it has checked: any other would end the caller's run. */
  calledBy(declared: DeclaredProcedure, isChecked: boolean): number | undefined {
    const { implementations, requires, outs, isInlined } = declared;
    if (implementations.length === 0) return undefined;
    const assumptions = [
      ...whereClausesOf(declared, isInlined ? [] : outs.map(({ term }) => term)),
      ...requires.filter(({ free }) => isChecked && !free),
    ];
    return this.add({ declared, starts: false, assumptions, implementations });
  }

  private add(body: ProcedureBody): number {
    const key = `${body.declared.name} ${body.implementations.length} ${body.assumptions.map(({ assumed }) => assumed.id).join()}`;
    if (!this.positions.has(key)) this.positions.set(key, this.list.push(body) - 1);
    return this.positions.get(key)!;
  }
}

function assumedAtStart(declared: DeclaredProcedure): ContractClause[] {
  return [...whereClausesOf(declared, [...declared.wheres.keys()]), ...declared.requires];
}

function whereClausesOf(
  { wheres, declaration }: DeclaredProcedure,
  variables: readonly Variable[],
): ContractClause[] {
  return variables
    .flatMap((own) => wheres.get(own) ?? [])
    .map((term) => ({ checked: term, assumed: term, free: true, at: declaration.name.at }));
}

function markedAmong(
  implemented: readonly ProcedureSignature[],
  entry: string | undefined,
  source: Source,
): Set<ProcedureSignature> {
  const nameOf = ({ declaration }: ProcedureSignature): string => declaration.name.text;
  const isMarked = (procedure: ProcedureSignature): boolean =>
    entry === undefined
      ? nameOf(procedure) === 'ULTIMATE.start' ||
        [procedure.declaration, ...procedure.implementations].some((part) => flagOf(part, 'entrypoint'))
      : nameOf(procedure) === entry;
  const marked = new Set(implemented.filter(isMarked));
  if (marked.size > 0 || entry === undefined) return marked;
  throw new InputError(
    'usage',
    `--entry: ${source.file} implements no procedure ${entry}${didYouMean(entry, implemented.map(nameOf))}`,
  );
}
