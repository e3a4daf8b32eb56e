// The language of mypyvy; docs/formats/mypyvy.md says what it means.
import { definitionsBy } from '../../logic/definitions.js';
import { BOOL } from '../../logic/sort.js';
import type { Sym } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import { counted } from '../../support/counted.js';
import { firstOrderAnswers, type FirstOrderDialect } from '../first-order/answers.js';
import { formulaGrouper } from '../first-order/precedence.js';
import { applicationText, printFormula } from '../first-order/print.js';
import { FirstOrderReading, firstOrderReader } from '../first-order/reading.js';
import {
  firstOrderSystem,
  type FirstOrderClaim,
  type FirstOrderParts,
  type FirstOrderStep,
  type PlacedFormula,
} from '../first-order/system.js';
import type { Document, Reader } from '../format.js';
import { parseSource } from '../peggy.js';
import { parse } from './parser.js';
import { MYPYVY_PRECEDENCE, type MypyvyDeclaration, type MypyvyDefinition } from './syntax.js';
import { MypyvyVocabulary } from './vocabulary.js';

export const read: Reader = firstOrderReader(documentOf);

function documentOf(reading: FirstOrderReading): Document {
  const group = formulaGrouper(reading.source, MYPYVY_PRECEDENCE);
  const file = parseSource(reading.source, parse, { group });
  const vocabulary = new MypyvyVocabulary(reading, file);
  const parts = partsOf(reading, vocabulary, file);
  const system = firstOrderSystem(reading, parts);
  const queries = file.filter((item) => item.kind === 'query');
  if (queries.length > 0) {
    const others = queries.length > 1 ? ` and ${counted(queries.length - 1, 'more block')} like it` : '';
    reading.warn(
      'skipped-query',
      `not checked, and no part of the system: this \`${queries[0].name}\`${others}`,
      queries[0].at,
    );
  }
  return {
    model: modelOfSystem(system),
    dialect: vocabulary.convention,
    declaredAt(symbol) {
      const declaration = vocabulary.declarations.get(symbol);
      return declaration && reading.source.locate(declaration.at);
    },
    ...firstOrderAnswers(system, parts.claims, dialectOf(vocabulary)),
  };
}

function partsOf(
  reading: FirstOrderReading,
  vocabulary: MypyvyVocabulary,
  file: readonly MypyvyDeclaration[],
): FirstOrderParts {
  const { state, symbols, declarations } = vocabulary;
  const [init, constraints, claims]: [PlacedFormula[], PlacedFormula[], FirstOrderClaim[]] = [[], [], []];
  const derived = new Map<Sym, Set<Sym> | undefined>();
  const transitions: MypyvyDefinition[] = [];
  for (const item of file) {
    if ('modifies' in item) {
      vocabulary.expansionOf(item);
      if (item.kind === 'transition') transitions.push(item);
      continue;
    }
    if (!('formula' in item) || !item.formula) continue;
    const placed = { formula: vocabulary.oneState(item.formula, item.at), at: item.at };
    if (item.kind === 'init') init.push(placed);
    else if (item.kind === 'safety' || item.kind === 'invariant')
      claims.push({ ...placed, keyword: item.kind, label: item.label });
    else constraints.push(placed);
    if (item.kind === 'axiom') {
      const mutable = [...symbolsIn(placed.formula)].find((symbol) => state.has(symbol));
      if (mutable)
        reading.fail(
          'sort',
          `an axiom can mention only immutable symbols, and ${mutable.name} is mutable`,
          item.at,
        );
    }
    if (item.kind === 'derived') {
      const symbol = symbols.get(item.name)!;
      const definition = definitionsBy(placed.formula).find((one) => one.symbol === symbol);
      const read = definition && symbolsIn(definition.body);
      // A formula that leads back to its own relation may leave that a choice.
      const isEarlier = (other: Sym): boolean =>
        declarations.get(other)!.kind !== 'derived' || derived.has(other);
      derived.set(symbol, read && [...read].every(isEarlier) ? read : undefined);
    }
  }
  return {
    state: [...state.values()],
    rigid: [...symbols.values()].filter((symbol) => !state.has(symbol)),
    inputs: [],
    init,
    constraints,
    derived,
    steps: transitions.map((transition) => stepOf(reading, vocabulary, transition)),
    claims,
  };
}

function stepOf(
  reading: FirstOrderReading,
  vocabulary: MypyvyVocabulary,
  transition: MypyvyDefinition,
): FirstOrderStep {
  const { name, at } = transition;
  const { parameters, body } = vocabulary.expansionOf(transition);
  const modified = transition.modifies.map((use) => {
    const symbol = vocabulary.symbolNamed(use);
    if (!vocabulary.state.has(symbol))
      reading.fail('sort', `${use.name} is immutable, so nothing modifies it`, use.at);
    if (!vocabulary.convention && symbolsIn(body).has(symbol))
      reading.fail(
        'unsupported',
        `this file has neither new() nor old(), so ${use.name} could be its value before ${name} or after it`,
        use.at,
      );
    return symbol;
  });
  return {
    name,
    at,
    parameters,
    modified,
    body: vocabulary.convention === 'old' ? vocabulary.exchanged(body) : body,
  };
}

function dialectOf(vocabulary: MypyvyVocabulary): FirstOrderDialect {
  const dialect: FirstOrderDialect = {
    extension: '.pyv',
    keyword: 'invariant',
    not: '!',
    reserved: vocabulary.names.filter((name) => !/[a-z]/.test(name)),
    sort: (sort) => ('name' in sort ? sort.name : sort === BOOL ? 'bool' : 'int'),
    application: (symbol, args) =>
      vocabulary.declarations.has(symbol) ? applicationText(symbol.name, args) : undefined,
    conditional: (condition, then, otherwise) => `if ${condition} then ${then} else ${otherwise}`,
    quantifier: (kind, bindings, body) => `${kind} ${bindings}. ${body}`,
    run(steps, { formula, name }) {
      const claim = printFormula(formula, dialect);
      return [
        'sat trace {',
        ...steps.map((step) => `  ${step.name}${step.call === step.name ? '' : `  # ${step.call}`}`),
        `  ${claim ? `assert !(${claim})  ` : ''}# ${name} fails`,
        '}',
      ];
    },
  };
  return dialect;
}
