// What guessed summaries are made of: the terms and tests that the rules apply to a relation's arguments.
import { and, build, eq, lt, select } from '../../logic/build.js';
import type { Rational } from '../../logic/rational.js';
import { BOOL, INT, isNumeric } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { apply, int, numberOf, type Sym, type Term } from '../../logic/term.js';
import { isConnective, subterms, symbolsIn } from '../../logic/walk.js';
import { canonicalAtom, isLinearDivision } from '../../logic/inequalities.js';
import type { Relation, RelationRule } from './relations.js';
import {
  MOST_BORROWED_TERMS,
  LARGEST_BORROWED_TERM,
  BORROWING_ROUNDS,
  MOST_MODULI,
  MOST_SHAPE_TESTS,
} from './tuning.js';

/** All over the relation's parameters and rigid symbols. */
export interface SummaryVocabulary {
  /** Each of their valuations is a case of its own. */
  readonly flags: readonly Term[];
  readonly numbers: readonly Term[];
  readonly tests: readonly Term[];
}

export function vocabulariesOf(
  relations: readonly Relation[],
  rigid: readonly Sym[],
): Map<Relation, SummaryVocabulary> {
  const borrowed = new Map(relations.map((relation) => [relation, new Set<Term>()]));
  const rules = relations.flatMap((relation) => relation.rules).reverse();
  for (let round = 0; round < BORROWING_ROUNDS; round++)
    for (const rule of rules) borrow(rule, borrowed, new Set(rigid));
  const constants = rigid
    .filter(({ parameters, sort }) => parameters.length === 0 && isNumeric(sort))
    .map((symbol) => apply(symbol));
  const divisions = subterms(rules.map(({ formula }) => formula)).filter(
    (term) => term.op === 'mod' && isLinearDivision(term),
  );
  const moduli = [...new Set(divisions.map(({ args }) => args[1]))].slice(0, MOST_MODULI);
  return new Map(
    relations.map((relation) => {
      const { parameters } = relation;
      const terms = [...borrowed.get(relation)!];
      const others = parameters.filter(({ sort }) => sort !== BOOL && !isNumeric(sort));
      const equalities = others.flatMap((left, i) =>
        others.slice(i + 1).flatMap((right) => (left.sort === right.sort ? [eq(left, right)] : [])),
      );
      const remainders = parameters.flatMap((parameter) =>
        parameter.sort === INT ? moduli.map((modulus) => build('mod', [parameter, modulus])) : [],
      );
      const vocabulary = {
        flags: parameters.filter(({ sort }) => sort === BOOL),
        numbers: [...new Set([...constants, ...parameters, ...terms, ...remainders])].filter(({ sort }) =>
          isNumeric(sort),
        ),
        tests: [
          ...new Set([
            ...shapeTests(parameters),
            ...terms.filter(({ sort }) => sort === BOOL),
            ...equalities,
          ]),
        ],
      };
      return [relation, vocabulary];
    }),
  );
}

/** The outer two constructors of each value of a datatype, and which other parameters its fields are. */
function shapeTests(parameters: readonly Term[]): Term[] {
  const constructorTests = (value: Term): Term[] =>
    value.sort.kind === 'datatype'
      ? value.sort.constructors.slice(1).map((_, i) => build('is', [value], [i]))
      : [];
  const aboutFields = parameters.flatMap((value) =>
    (value.sort.kind === 'datatype' ? value.sort.constructors : []).flatMap(({ fields }, i) =>
      fields.flatMap((_, j) => {
        const field = build('field', [value], [i, j]);
        const others = parameters.filter((other) => other.sort === field.sort && other !== value);
        // The field of another constructor has no fixed value.
        return [...constructorTests(field), ...others.map((other) => eq(other, field))].map((test) =>
          and(build('is', [value], [i]), test),
        );
      }),
    ),
  );
  return [...parameters.flatMap(constructorTests), ...aboutFields].slice(0, MOST_SHAPE_TESTS);
}

/** The vocabularies with the arrays' cells at this index, in cases by where it lies. Undefined if there is no such array. */
export function withCellsAt(
  index: Term,
  vocabularies: ReadonlyMap<Relation, SummaryVocabulary>,
): Map<Relation, SummaryVocabulary> | undefined {
  const cellsOf = ({ parameters }: Relation): Term[] =>
    parameters
      .filter(
        ({ sort }) => sort.kind === 'array' && sort.index === index.sort && sort.element.kind !== 'array',
      )
      .map((array) => select(array, index));
  if ([...vocabularies.keys()].every((relation) => cellsOf(relation).length === 0)) return undefined;
  const extended = new Map(vocabularies);
  for (const [relation, { flags, numbers, tests }] of vocabularies) {
    const cells = cellsOf(relation);
    if (cells.length === 0) continue;
    const positions = numbers.filter(({ sort, args }) => sort === index.sort && args.length === 0);
    extended.set(relation, {
      flags: [...flags, ...[...positions, int(0)].map((position) => lt(index, position))],
      numbers: [index, ...numbers, ...cells.filter(({ sort }) => isNumeric(sort))],
      tests: [
        ...cells.filter(({ sort }) => sort === BOOL),
        ...positions.map((position) => eq(index, position)),
        ...tests,
      ],
    });
  }
  return extended;
}

/** Offers each atom of the rule the terms of the rule and of the other atoms, where its arguments can express them. */
function borrow(
  rule: RelationRule,
  borrowed: ReadonlyMap<Relation, Set<Term>>,
  rigid: ReadonlySet<Sym>,
): void {
  const atoms = [{ relation: rule.head, args: rule.head.parameters }, ...rule.body];
  const offered = subterms(rule.formula, (term) => !term.hasBinder || isConnective(term)).filter(
    isWorthBorrowing,
  );
  for (const { relation, args } of atoms) {
    const meanings = new Map(
      relation.parameters.map((parameter, i) => [parameter, rule.meanings.get(args[i])!]),
    );
    for (const term of borrowed.get(relation)!) offered.push(substitute(term, meanings));
  }
  for (const { relation, args } of atoms) {
    const known = borrowed.get(relation)!;
    const parameterFor = new Map(
      args.map((argument, i) => [rule.meanings.get(argument)!, relation.parameters[i]]),
    );
    for (const meaning of parameterFor.keys()) if (!meaning.hasSymbol) parameterFor.delete(meaning);
    const isOwn = (symbol: Sym): boolean => rigid.has(symbol) || relation.parameters.includes(apply(symbol));
    for (const term of offered) {
      if (known.size >= MOST_BORROWED_TERMS) break;
      if (term.size > LARGEST_BORROWED_TERM) continue;
      const own = canonicalAtom(substitute(term, parameterFor));
      if (own.hasSymbol && [...symbolsIn(own)].every(isOwn)) known.add(own);
    }
  }
}

function isWorthBorrowing(term: Term): boolean {
  if (term.hasBinder || term.args.length === 0) return false;
  return term.sort === BOOL
    ? !isConnective(term)
    : isNumeric(term.sort) && (term.op === 'select' || term.op === 'apply' || term.op === 'mod');
}

/** The numbers that the rules mention. */
export function constantsOf(relations: readonly Relation[]): Rational[] {
  return subterms(relations.flatMap(({ rules }) => rules.map(({ formula }) => formula))).flatMap(
    (term) => numberOf(term) ?? [],
  );
}
