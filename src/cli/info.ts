import { enginesFor } from '../engines/table.js';
import { systemFor } from '../formats/system-for.js';
import type { Input } from '../formats/table.js';
import { describeSort } from '../logic/sort.js';
import type { Sym } from '../logic/term.js';
import { featuresOfModel, type Features } from '../model/features.js';
import { isLinear } from '../model/horn.js';
import type { Arguments } from './options.js';
import { componentGraph, dotOf } from './component-graph.js';
import { readOneModel } from './inputs.js';
import { EXIT, print, printable } from './output.js';
import { firstFew, wrapped } from './lines.js';
import { inputOf } from '../api/models.js';

const THEORIES: readonly [keyof Features, string][] = [
  ['integers', 'integers'],
  ['reals', 'reals'],
  ['nonlinear', 'non-linear arithmetic'],
  ['bitVectors', 'bit-vectors'],
  ['arrays', 'arrays'],
  ['uninterpretedSorts', 'uninterpreted sorts'],
  ['functions', 'functions'],
  ['enumerations', 'enumerations'],
  ['datatypes', 'datatypes'],
  ['quantifiers', 'quantifiers'],
];
const MOST_LISTED = 40;

type Description = Record<string, string | readonly string[] | undefined>;

export async function run(args: Arguments): Promise<number> {
  const input = inputOf(await readOneModel(args));
  if (args.dot) print(dotOf(componentGraph(systemFor(input.model, 'the graph'))));
  else if (args.json)
    print(
      JSON.stringify({
        ...describe(input),
        properties: input.model.properties.map(({ index, name, kind }) => ({ index, name, kind })),
      }),
    );
  else print(Object.entries(describe(input)).flatMap(linesFor).map(printable).join('\n'));
  return EXIT.safe;
}

function describe({ model, format, dialect }: Input): Description {
  const { system, horn, properties } = model;
  const features = featuresOfModel(model);
  const theories = THEORIES.filter(([feature]) => features[feature]).map(([, name]) => name);
  return {
    format,
    dialect,
    theories: theories.length > 0 ? theories : ['Booleans'],
    predicates: horn?.predicates.map(signatureOf),
    clauses: horn && `${horn.clauses.length}, ${isLinear(horn) ? 'linear' : 'non-linear'}`,
    variables: system?.state.map(({ current }) => signatureOf(current)),
    inputs: system?.inputs.map(signatureOf),
    rigid: system?.rigid.map(signatureOf),
    components: system && componentGraph(system).components.map(({ name }) => name),
    properties: properties.map(
      ({ index, name, kind }) =>
        `${index} ${name}${kind === 'invariant' ? '' : ` (${kind}${kind === 'foreign' ? ', not checked' : ''})`}`,
    ),
    engines: enginesFor(model),
  };
}

function signatureOf({ name, parameters, sort }: Sym): string {
  const domain = parameters.map((parameter) => describeSort(parameter)).join(', ');
  return `${name}${domain && `(${domain})`}: ${describeSort(sort)}`;
}

function linesFor([title, value]: [string, Description[string]]): string[] {
  if (value === undefined) return [];
  if (typeof value === 'string') return [`${title}: ${value}`];
  if (value.length === 0) return [`${title}: none`];
  const count = title === 'theories' || title === 'engines' ? '' : ` (${value.length})`;
  return wrapped(`${title}${count}: `, firstFew(value, MOST_LISTED));
}
