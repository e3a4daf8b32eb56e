// What a witness of Horn clauses claims of a model.
import type { ClauseClaim } from '../certify/certificate.js';
import { certifiedClauses } from '../formats/horn/certificate.js';
import { readClauseCertificate } from '../formats/horn/read-certificate.js';
import type { Input } from '../formats/table.js';
import type { DescribedDerivation } from '../model/described-derivation.js';
import type { HornClause } from '../model/horn.js';
import type { Source } from '../support/source.js';

export interface NamedClauseClaim extends ClauseClaim {
  /** All that the certificate proves, or the one that it refutes. */
  readonly properties: readonly number[];
}

export function readClauseClaim({ model }: Input, source: Source): NamedClauseClaim {
  if (!model.horn)
    throw source.error('annotation', 'this is a witness of Horn clauses, and the model has none', 0);
  const horn = certifiedClauses(model);
  const { property: named, evidence } = readClauseCertificate(source, horn);
  const all = model.properties.map(({ index }) => index);
  if (named !== undefined && !all.includes(named))
    throw source.error(
      'annotation',
      `the model has no property ${named}`,
      source.text.lastIndexOf(':property'),
    );
  const only = named ?? (evidence.kind === 'solution' ? undefined : refutedProperty(horn.clauses, evidence));
  const properties = only === undefined ? all : [only];
  const [property] = properties;
  // A program's queries are clauses that lead to one last query, which has no property of its own.
  const clauses = horn.clauses
    .filter((clause) => clause.property === undefined || properties.includes(clause.property))
    .map((clause) => (clause.head ? clause : { ...clause, property: clause.property ?? property }));
  return {
    model: {
      kind: 'horn',
      properties: model.properties
        .filter(({ index }) => properties.includes(index))
        .map(({ index, name, kind }) => ({ index, name, kind })),
      horn: { ...horn, clauses },
    },
    certificate: { property, evidence },
    properties,
  };
}

function refutedProperty(clauses: readonly HornClause[], { steps }: DescribedDerivation): number | undefined {
  const properties = new Map(
    clauses.flatMap(({ name, property }) => (property === undefined ? [] : [[name, property]])),
  );
  return steps.map(({ clause }) => properties.get(clause)).findLast((property) => property !== undefined);
}
