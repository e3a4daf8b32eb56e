// The part of Ivy that protocol models use; docs/formats/ivy.md says what it means.
import { modelOfSystem } from '../../model/model.js';
import { firstOrderAnswers, type FirstOrderDialect } from '../first-order/answers.js';
import { formulaGrouper } from '../first-order/precedence.js';
import { applicationText } from '../first-order/print.js';
import { FirstOrderReading, firstOrderReader } from '../first-order/reading.js';
import { firstOrderSystem } from '../first-order/system.js';
import type { Document, Reader } from '../format.js';
import { parseSource } from '../peggy.js';
import { IvyNamespaces } from './namespaces.js';
import { ORDER_LIBRARY } from './order.js';
import { parse } from './parser.js';
import { IVY_PRECEDENCE, type IvyDeclaration, type IvyVersion } from './syntax.js';
import { IvyTranslation } from './translation.js';
import { IvyVocabulary } from './vocabulary.js';

export const read: Reader = firstOrderReader(documentOf);

function documentOf(reading: FirstOrderReading): Document {
  const { source } = reading;
  const version = versionOf(reading);
  const group = formulaGrouper(source, IVY_PRECEDENCE[version], (first, second, at) => {
    if (first.endsWith('->') && (first === '->' || second === '->'))
      reading.warn(
        'arrow-grouping',
        `Ivy 1.7 reads \`a ${first} b ${second} c\` as \`(a ${first} b) ${second} c\`; add parentheses`,
        at,
      );
  });
  const parsed = (text: string, includedAt?: number): IvyDeclaration[] =>
    parseSource(source, (_, options) => parse(text, Object.assign(options, { group, includedAt })));
  const vocabulary = new IvyVocabulary(
    reading,
    new IvyNamespaces(reading, parsed(source.text), (at) => parsed(ORDER_LIBRARY, at)),
  );
  const { parts } = new IvyTranslation(vocabulary, version);
  const system = firstOrderSystem(reading, parts);
  return {
    model: modelOfSystem(system),
    dialect: version,
    declaredAt(symbol) {
      const at = vocabulary.places.get(symbol);
      return at === undefined ? undefined : source.locate(at);
    },
    ...firstOrderAnswers(system, parts.claims, dialectOf(vocabulary, version)),
  };
}

/** The versions group formulas and export actions differently, so a file has to name its own. */
function versionOf(reading: FirstOrderReading): IvyVersion {
  const found = /^[ \t]*#[ \t]*lang[ \t]+ivy[ \t]*(\S*)/m.exec(reading.source.text);
  if (!found) return reading.fail('syntax', 'an Ivy file starts with `#lang ivy1.7` or `#lang ivy1.6`', 0);
  const [, version] = found;
  if (version === '1.6' || version === '1.7') return version;
  return reading.fail(
    'unsupported',
    `\`#lang ivy${version}\` is not supported: only 1.6 and 1.7 are`,
    found.index,
  );
}

function dialectOf({ sorts, places, operators }: IvyVocabulary, version: IvyVersion): FirstOrderDialect {
  const typeNames = new Map([...sorts].reverse().map(([name, sort]) => [sort, name]));
  return {
    extension: '.ivy',
    keyword: version === '1.6' ? 'conjecture' : 'invariant',
    not: '~',
    reserved: [],
    sort: (sort) => typeNames.get(sort) ?? 'int',
    application(symbol, args) {
      const operator = operators.get(symbol);
      if (!operator) return places.has(symbol) ? applicationText(symbol.name, args) : undefined;
      if (args.length > 0) return `(${args.join(` ${operator} `)})`;
      return version === '1.6' ? operator : `(${operator}:${typeNames.get(symbol.sort)})`;
    },
    conditional: (condition, then, otherwise) => `${then} if ${condition} else ${otherwise}`,
    quantifier: (kind, bindings, body) =>
      bindings.includes('.') ? `${kind} (${bindings}) ${body}` : `${kind} ${bindings}. ${body}`,
    run: (steps, { name }) => [...steps.map(({ call }) => `> ${call}`), `# ${name} fails`],
  };
}
